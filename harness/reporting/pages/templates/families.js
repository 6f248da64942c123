// The tables of one split. Counts are text, as they outgrow JavaScript's numbers.

const ARROWS = { ArrowUp: [-1, 0], ArrowDown: [1, 0], ArrowLeft: [0, -1], ArrowRight: [0, 1] };

const MOST_DIGITS_SHOWN = 18;

function readable(count) {
  if (count.length <= MOST_DIGITS_SHOWN) return BigInt(count).toLocaleString("en");
  const exponent = [...String(count.length - 1)].map((digit) => "⁰¹²³⁴⁵⁶⁷⁸⁹"[digit]).join("");
  return `${count[0]}.${count.slice(1, 4)}…·10${exponent}`;
}

function drawPairs(split, choose) {
  const table = byId("pairs");
  table.replaceChildren();
  const header = element(element(table, "thead"), "tr");
  element(header, "th", `${split.B[0].id.split("-")[0]}-`);
  split.B.forEach((family) => element(header, "th", family.id.split("-")[1], { scope: "col", title: family.id }));
  const body = element(table, "tbody");
  for (const a of split.A) {
    const row = element(body, "tr");
    element(row, "th", a.id, { scope: "row" });
    for (const b of split.B) {
      const cell = element(row, "td");
      if (a.tiles_with.includes(b.id)) {
        const attributes = { type: "button", "aria-label": `${a.id} with ${b.id}`, "data-pair": `${a.id}/${b.id}` };
        element(cell, "button", "●", attributes).onclick = () => choose(a, b);
      }
    }
  }
}

function drawFamilies(split) {
  const table = byId("families");
  table.replaceChildren();
  const header = element(element(table, "thead"), "tr");
  for (const name of ["family", "onsets", "translation classes", "affine classes"]) element(header, "th", name);
  const body = element(table, "tbody");
  for (const family of [...split.A, ...split.B]) {
    const row = element(body, "tr", "", { "data-family": family.id });
    element(row, "td", family.id);
    element(row, "td", family.onsets.length);
    element(row, "td", readable(family.classes), { title: family.classes });
    element(row, "td", family.affine ? readable(family.affine) : "not computed");
  }
}

function markPair(a, b) {
  for (const button of byId("pairs").querySelectorAll("button")) {
    const chosen = button.dataset.pair.split("/").every((id) => id === a.id || id === b.id);
    button.setAttribute("aria-pressed", chosen);
    button.tabIndex = chosen ? 0 : -1;
  }
  for (const row of byId("families").tBodies[0].rows) {
    row.classList.toggle("chosen", [a.id, b.id].includes(row.dataset.family));
  }
}

// Left and right go through the dots row by row, and up and down column by column. So each key reaches every dot.
function moveAmongPairs(event) {
  if (!ARROWS[event.key]) return;
  event.preventDefault();
  const [down, right] = ARROWS[event.key];
  const dots = [...byId("pairs").querySelectorAll("button")];
  if (down) dots.sort((a, b) => a.parentElement.cellIndex - b.parentElement.cellIndex);
  const next = dots[dots.indexOf(event.target) + down + right];
  next?.click();
  next?.focus();
}

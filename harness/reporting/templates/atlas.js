"use strict";
// The atlas: choosing a period, a split and a pair of families. Counts are text, as they outgrow JavaScript's numbers.

const byId = (id) => document.getElementById(id);
const periods = JSON.parse(byId("census").textContent);
const ARROWS = { ArrowUp: [-1, 0], ArrowDown: [1, 0], ArrowLeft: [0, -1], ArrowRight: [0, 1] };
let period, split, pair;

function element(parent, name, text = "", attributes = {}) {
  const child = parent.appendChild(document.createElementNS(parent.namespaceURI, name));
  child.textContent = text;
  for (const [key, value] of Object.entries(attributes)) child.setAttribute(key, value);
  return child;
}

function readable(count) {
  if (count.length <= 18) return BigInt(count).toLocaleString("en");
  const exponent = [...String(count.length - 1)].map((digit) => "⁰¹²³⁴⁵⁶⁷⁸⁹"[digit]).join("");
  return `${count[0]}.${count.slice(1, 4)}…·10${exponent}`;
}

function showPeriod(index) {
  period = periods[index];
  byId("period").selectedIndex = index;
  byId("totals").textContent = period.open.length
    ? `Z_${period.n} is INCOMPLETE, so it has no totals. These splits are open: ${period.open.join(", ")}.`
    : `Z_${period.n} has ${readable(period.rhythms)} Vuza rhythms up to translation, which form ` +
      `${readable(period.canons)} canons.`;
  byId("split").replaceChildren();
  for (const { name, A, B } of period.splits) {
    element(byId("split"), "option", `${name}, with ${A[0].onsets.length} and ${B[0].onsets.length} onsets`);
  }
  byId("split").disabled = byId("chosen-split").hidden = !period.splits.length;
  stop();
  if (period.splits.length) showSplit(0);
}

function showSplit(index) {
  split = period.splits[index];
  byId("split").selectedIndex = index;
  drawPairs();
  drawFamilies();
  byId("pairs").querySelector("button").click();
}

function drawPairs() {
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
        element(cell, "button", "●", attributes).onclick = () => showPair(a, b);
      }
    }
  }
}

function drawFamilies() {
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

function showPair(a, b) {
  pair = [a, b];
  for (const button of byId("pairs").querySelectorAll("button")) {
    const chosen = button.dataset.pair.split("/").every((id) => id === a.id || id === b.id);
    button.setAttribute("aria-pressed", chosen);
    button.tabIndex = chosen ? 0 : -1;
  }
  for (const row of byId("families").tBodies[0].rows) {
    row.classList.toggle("chosen", [a.id, b.id].includes(row.dataset.family));
  }
  byId("canon-title").textContent = `A canon of Z_${period.n}: A from ${a.id}, and B from ${b.id}`;
  byId("inner").value = a.onsets.join(" ");
  byId("outer").value = b.onsets.join(" ");
  byId("status").textContent = "";
  history.replaceState(null, "", `#${period.n}/${a.id}/${b.id}`);
  showCanon(period.n, a.onsets, b.onsets);
}

// An arrow leads to the next dot in its direction, past the empty cells.
function moveAmongPairs(event) {
  const step = ARROWS[event.key];
  if (!step) return;
  event.preventDefault();
  const rows = byId("pairs").rows;
  let cell = event.target.closest("td");
  while ((cell = rows[cell.parentElement.rowIndex + step[0]]?.cells[cell.cellIndex + step[1]])) {
    const button = cell.querySelector("button");
    if (button) {
      button.click();
      button.focus();
      return;
    }
  }
}

async function copy(field, name) {
  try {
    await navigator.clipboard.writeText(field.value);
    byId("status").textContent = `The onsets of ${name} are copied.`;
  } catch {
    field.select();
    byId("status").textContent = "The browser allows no copying here. The onsets are selected: press Ctrl+C.";
  }
}

// An address such as report.html#144/2.9.16-1/3.4.8-2 opens that canon.
function showAddress() {
  const [n, ...ids] = location.hash.slice(1).split("/");
  const named = periods.findIndex((entry) => String(entry.n) === n);
  showPeriod(named >= 0 ? named : Math.max(0, periods.findIndex((entry) => entry.splits.length)));
  period.splits.forEach(({ A, B }, index) => {
    const [a, b] = ids.map((id) => [...A, ...B].find((family) => family.id === id));
    if (a && b && a.tiles_with.includes(b.id)) {
      showSplit(index);
      showPair(a, b);
    }
  });
}

for (const { n, open } of periods) element(byId("period"), "option", open.length ? `${n} (incomplete)` : n);
byId("period").onchange = (event) => showPeriod(event.target.selectedIndex);
byId("split").onchange = (event) => showSplit(event.target.selectedIndex);
byId("pairs").onkeydown = moveAmongPairs;
byId("swap").onclick = () => showPair(pair[1], pair[0]);
byId("play").onclick = () => (playing ? stop() : play());
byId("copy-inner").onclick = () => copy(byId("inner"), "A");
byId("copy-outer").onclick = () => copy(byId("outer"), "B");
window.onhashchange = showAddress;
showAddress();

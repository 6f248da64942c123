"use strict";
// Sorting and filtering the tables. The page holds only their first rows, so all of them are taken from its data.

const report = JSON.parse(document.getElementById("report-data").textContent);
const byName = new Intl.Collator("en", { numeric: true }).compare;
const cellOf = ([text, size = null, search = null, isWrong = false]) => ({ text, size, search, isWrong });

// A cell is also found by the statuses of its runs, as a timeout shows only as its limit.
function wordsOf(cell) {
  const runs = cell.search === null ? [] : report.searches[cell.search][2];
  const statuses = new Set(runs.map((run) => report.texts[run[report.columns.indexOf("status")]]));
  return [cell.text, ...statuses].join(" ").toLowerCase();
}

function add(parent, name, text = "", properties = {}) {
  return Object.assign(parent.appendChild(document.createElement(name)), { textContent: text }, properties);
}

// Cells without a number come last, in either direction.
function sorted(rows, column, direction) {
  const keyed = rows.map((row) => ({ row, ...row[column] }));
  keyed.sort((a, b) => {
    if (a.size === null && b.size === null) return direction * byName(a.text, b.text);
    if (a.size === null || b.size === null) return a.size === null ? 1 : -1;
    return direction * (a.size - b.size);
  });
  return keyed.map(({ row }) => row);
}

function drawRows(body, rows) {
  body.replaceChildren();
  for (const cells of rows) {
    const row = add(body, "tr");
    for (const { text, search, isWrong } of cells) {
      const own = add(row, "td", search === null ? text : "");
      if (isWrong) own.className = "wrong";
      if (text.length > 22) own.classList.add("long");
      if (search !== null) add(own, "button", text, { type: "button", onclick: () => showRuns(search) });
    }
  }
}

function makeExplorable(section, all) {
  const [table, controls] = [section.querySelector("table"), section.querySelector(".explore")];
  const [filter, tally, more] = ["input", "output", "button"].map((name) => controls.querySelector(name));
  let [ordered, most] = [all, report.step];

  function show(count = most) {
    const words = filter.value.toLowerCase().split(/\s+/).filter(Boolean);
    const fits = (row) => words.every((word) => row.some((cell) => wordsOf(cell).includes(word)));
    const rows = ordered.filter(fits);
    drawRows(table.tBodies[0], rows.slice(0, count));
    tally.value = `${Math.min(count, rows.length)} of ${rows.length} ${words.length ? "matching rows" : "rows"}`;
    more.hidden = rows.length <= count;
  }

  function showFromTheTop() {
    show();
    table.parentElement.scrollTop = 0;
  }

  const heads = [...table.tHead.rows[0].cells];
  heads.forEach((head, column) => {
    const name = head.textContent;
    head.replaceChildren();
    add(head, "button", name, { type: "button" }).onclick = () => {
      const direction = head.ariaSort === "ascending" ? -1 : 1;
      heads.forEach((other) => other.removeAttribute("aria-sort"));
      head.setAttribute("aria-sort", direction > 0 ? "ascending" : "descending");
      ordered = sorted(all, column, direction);
      showFromTheTop();
    };
  });
  filter.oninput = showFromTheTop;
  window.addEventListener("beforeprint", () => show(Infinity));
  window.addEventListener("afterprint", () => show());
  more.onclick = () => {
    most += 5 * report.step;
    show();
  };
  controls.hidden = all.length < 8;
  show();
}

document.querySelectorAll("section.table").forEach((section, place) => {
  makeExplorable(section, report.tables[place].map((row) => row.map(cellOf)));
});

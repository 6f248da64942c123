// The dialog that shows the runs behind a cell, or a figure at its full size.

const viewer = document.getElementById("viewer");
const MOST_RUNS_SHOWN = 1000;

function openViewer(title) {
  viewer.querySelector("h2").textContent = title;
  const content = viewer.querySelector("div");
  content.replaceChildren();
  viewer.showModal();
  return content;
}

// A column that is the same for all runs is said once, and one that is empty is left out.
function showRuns(place) {
  const [instance, method, coded] = report.searches[place];
  const runs = coded.slice(0, MOST_RUNS_SHOWN).map((run) => run.map((text) => report.texts[text]));
  const content = openViewer(`${method} on ${instance}: ${coded.length} run${coded.length === 1 ? "" : "s"}`);
  const isLong = (name) => name === "options" || name === "message";
  const columns = [];
  report.columns.forEach((name, column) => {
    const values = new Set(runs.map((run) => run[column]));
    if (values.size > 1 || (!isLong(name) && !values.has(""))) columns.push(column);
    else if (runs.length && !values.has("")) add(content, "p", `${name}: ${runs[0][column]}`, { className: "note" });
  });
  const table = add(content, "table");
  const header = add(add(table, "thead"), "tr");
  columns.forEach((column) => add(header, "th", report.columns[column]));
  drawRows(add(table, "tbody"), runs.map((run) => columns.map((column) => cellOf([run[column]]))));
  if (coded.length > runs.length) add(content, "p", `These are the first ${runs.length}. All are in runs.csv.`);
  for (const run of runs.filter((own) => own.at(-1))) {
    const details = add(content, "details");
    add(details, "summary", `The log of seed ${run[0]}, repeat ${run[1]}`);
    add(details, "pre", run.at(-1));
  }
}

for (const button of document.querySelectorAll("figure button")) {
  const { src, alt } = button.querySelector("img");
  button.onclick = () => add(openViewer(alt), "img", "", { src, alt });
}
// An `onclick` that returned false would cancel the click, and with it the button Close.
viewer.addEventListener("click", (event) => event.target === viewer && viewer.close());

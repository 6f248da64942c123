"""report.html: one file that needs nothing else."""

import base64
from collections import Counter
from dataclasses import dataclass, replace
from typing import Any

from harness.analysis.census import censuses
from harness.analysis.checked_runs import CheckedRuns
from harness.formats.cells import Cell, Content
from harness.formats.table import Table
from harness.reporting.findings import findings_of
from harness.reporting.machine import machine_sentence
from harness.reporting.pages.atlas import atlas_values
from harness.reporting.pages.single_runs import options_text, single_runs
from harness.reporting.pages.templating import filled, script_of
from harness.reporting.plots.kinds import PLOTS
from harness.spec.schema import PlotSpec
from vuza.render.export import as_png_and_pdf

ROWS_AT_A_TIME = 200
"""A browser is slow with many more. The script sorts and filters all of them, and shows further ones on request."""


@dataclass(frozen=True)
class Picture:
    title: str
    caption: str
    png: bytes
    pdf: bytes = b""

    @property
    def encoded(self) -> str:
        return base64.b64encode(self.png).decode()


def picture_of(results: CheckedRuns, plot: PlotSpec) -> Picture | None:
    """None if the runs give the plot nothing to show."""
    kind = PLOTS[plot.kind]
    if (figure := kind.draw(results.measured_by(plot.measure), plot)) is None:
        return None
    return Picture(plot.title or kind.title, kind.caption(figure), **as_png_and_pdf(figure))


def page(results: CheckedRuns, tables: list[Table], pictures: list[Picture]) -> bytes:
    sentences, unfinished = findings_of(results), _unfinished(results)
    shown = [table.without_empty_columns().without_notes_in(sentences) for table in [*tables, unfinished]]
    shown_searches = dict.fromkeys(cell.search for table in shown for row in table.cells for cell in row if cell.search)
    searches = {search: place for place, search in enumerate(shown_searches)}
    script, script_hash = script_of(["tables.js", "viewer.js"])
    cells = [[[_data(cell, searches) for cell in row] for row in table.cells] for table in shown if table.rows]
    return filled(
        "page.html",
        **atlas_values(censuses(results)),
        spec=results.spec,
        sentences=sentences,
        faults=results.findings,
        warnings=results.warnings(),
        statuses=Counter(run.status for run in results.runs),
        tables=[replace(table, contents=table.cells[:ROWS_AT_A_TIME]) for table in shown],
        data={"tables": cells, "step": ROWS_AT_A_TIME} | single_runs(results, searches),
        pictures=pictures,
        manifest=results.stored.manifest,
        machine=machine_sentence(results),
        options_text=options_text,
        report_script=script,
        report_script_hash=script_hash,
    )


def _data(cell: Cell, searches: dict[tuple[str, str], int]) -> list[Any]:
    """A cell's text, its size, the place of its runs, and whether it is wrong. What it lacks at the end is left off."""
    data = [cell.marked, cell.size, searches[cell.search] if cell.search else None, cell.is_wrong or None]
    while data[-1] is None:
        data.pop()
    return data


def _unfinished(results: CheckedRuns) -> Table:
    rows: list[list[Content]] = []
    for run in results.runs:
        if run.status != "ok":
            status = Cell(remark=run.status, search=(run.instance, run.method))
            rows.append([run.instance, run.method, run.seed, run.repeat, status, run.message])
    return Table("Runs that did not finish", ["instance", "method", "seed", "repeat", "status", "message"], rows)

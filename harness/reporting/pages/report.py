"""report.html: one file that needs nothing else."""

import base64
from collections import Counter
from dataclasses import dataclass, replace
from typing import Any

from harness.analysis.census import censuses
from harness.analysis.checked_runs import CheckedRuns
from harness.formats.csv_text import cell_text
from harness.formats.table import Table
from harness.reporting.findings import findings_of
from harness.reporting.machine import machine_sentence
from harness.reporting.pages.atlas import atlas_values
from harness.reporting.pages.single_runs import options_text, single_runs
from harness.reporting.pages.templating import filled, script_of

ROWS_AT_A_TIME = 200
"""A browser is slow with many more. The script sorts and filters all of them, and shows further ones on request."""


@dataclass(frozen=True)
class Picture:
    title: str
    caption: str
    png: bytes

    @property
    def encoded(self) -> str:
        return base64.b64encode(self.png).decode()


def page(results: CheckedRuns, tables: list[Table], pictures: list[Picture]) -> bytes:
    sentences, unfinished = findings_of(results), _unfinished(results)
    shown = [table.without_empty_columns().without_notes_in(sentences) for table in [*tables, unfinished]]
    searches = {
        search: place for place, search in enumerate(dict.fromkeys(s for t in shown for s in t.searches.values()))
    }
    script, script_hash = script_of(["tables.js", "viewer.js"])
    return filled(
        "page.html",
        **atlas_values(censuses(results)),
        spec=results.spec,
        sentences=sentences,
        faults=results.findings,
        warnings=results.warnings(),
        statuses=Counter(run.status for run in results.runs),
        tables=[replace(table, rows=table.rows[:ROWS_AT_A_TIME]) for table in shown],
        data={"tables": [_data(table, searches) for table in shown if table.rows], "step": ROWS_AT_A_TIME}
        | single_runs(results, searches),
        pictures=pictures,
        manifest=results.stored.manifest,
        machine=machine_sentence(results),
        options_text=options_text,
        report_script=script,
        report_script_hash=script_hash,
    )


def _data(table: Table, searches: dict[tuple[str, str], int]) -> list[list[Any]]:
    """Each cell as its text, or as its text and the place of its runs."""
    return [
        [[cell, searches[table.searches[i, j]]] if (i, j) in table.searches else cell for j, cell in enumerate(row)]
        for i, row in enumerate(table.marked_rows)
    ]


def _unfinished(results: CheckedRuns) -> Table:
    runs = [run for run in results.runs if run.status != "ok"]
    rows = [[run.instance, run.method, cell_text(run.seed), str(run.repeat), run.status, run.message] for run in runs]
    searches = {(place, 4): (run.instance, run.method) for place, run in enumerate(runs)}
    header = ["instance", "method", "seed", "repeat", "status", "message"]
    return Table("Runs that did not finish", header, rows, searches=searches)

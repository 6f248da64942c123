"""report.html: one file that needs nothing else."""

import base64
from collections import Counter

from harness.analysis.census import censuses
from harness.analysis.checked_runs import CheckedRuns
from harness.formats.csv_text import cell_text
from harness.formats.table import Table
from harness.reporting.pages.atlas import atlas_values
from harness.reporting.pages.templating import filled


def page(results: CheckedRuns, tables: list[Table], pictures: list[tuple[str, bytes]]) -> bytes:
    """The HTML of the report. `pictures` are PNG files with their titles."""
    unfinished = [
        [run.instance, run.method, cell_text(run.seed), str(run.repeat), run.status, run.message]
        for run in results.runs
        if run.status != "ok"
    ]
    header = ["instance", "method", "seed", "repeat", "status", "message"]
    return filled(
        "page.html",
        **atlas_values(censuses(results)),
        spec=results.spec,
        findings=results.findings,
        warnings=results.warnings(),
        statuses=Counter(run.status for run in results.runs),
        matching=sum(run.check == "match" for run in results.runs),
        agreeing=sum(run.agreement == "agree" for run in results.runs),
        tables=tables,
        pictures=[(title, base64.b64encode(png).decode()) for title, png in pictures],
        unfinished=Table("Runs that did not finish", header, unfinished),
        manifest=results.stored.manifest,
    )

"""Making every table and plot that a folder's spec asks for, and writing them into the folder."""

from harness.analysis.checked_runs import CheckedRuns
from harness.formats.table import Table
from harness.reporting.outputs import wanted_plots
from harness.reporting.tables.files import table_files, tables_of
from harness.reporting.written import PAGE, is_up_to_date, write_outputs


def build(results: CheckedRuns) -> dict[str, Table]:
    """Write tables/, plots/ and report.html, unless they are up to date.

    Returns the tables, by the stem of their files.
    """
    folder, tables = results.stored.path, tables_of(results)
    if not is_up_to_date(folder, results.methods):
        write_outputs(folder, results.methods, table_files(results, tables) | _plots_and_page(results, tables))
    return tables


def _plots_and_page(results: CheckedRuns, tables: dict[str, Table]) -> dict[str, bytes]:
    from harness.reporting.pages.report import page, picture_of  # Matplotlib and Jinja are slow to load

    files, pictures = dict[str, bytes](), []
    for stem, plot in wanted_plots(results.spec).items():
        if picture := picture_of(results, plot):
            files |= {f"plots/{stem}.png": picture.png, f"plots/{stem}.pdf": picture.pdf}
            pictures.append(picture)
    return files | {PAGE: page(results, [table for table in tables.values() if table.rows], pictures)}

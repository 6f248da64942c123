"""Making every table and plot that a folder's spec asks for, and writing them into the folder."""

from harness.analysis.checked_runs import CheckedRuns
from harness.formats.table import Table
from harness.reporting.outputs import wanted_plots
from harness.reporting.tables.files import table_files, tables_of
from harness.reporting.written import PAGE, adopt_unrecorded_outputs, is_up_to_date, write_outputs


def build(results: CheckedRuns) -> dict[str, Table]:
    """Write tables/, plots/ and report.html, unless they are up to date.

    Returns the tables, by the stem of their files.
    """
    folder, tables = results.stored.path, tables_of(results)
    if not is_up_to_date(folder, results.methods):
        adopt_unrecorded_outputs(folder)
        write_outputs(folder, results.methods, table_files(results, tables) | _plots_and_page(results, tables))
    return tables


def _plots_and_page(results: CheckedRuns, tables: dict[str, Table]) -> dict[str, bytes]:
    from harness.reporting.pages.report import Picture, page  # Matplotlib and Jinja are slow to load
    from harness.reporting.plots.kinds import PLOTS
    from vuza.render.export import as_png_and_pdf

    files, pictures = dict[str, bytes](), []
    for stem, plot in wanted_plots(results.spec).items():
        kind = PLOTS[plot.kind]
        if (figure := kind.draw(results.measured_by(plot.measure), plot)) is not None:
            files |= {f"plots/{stem}.{suffix}": content for suffix, content in as_png_and_pdf(figure).items()}
            pictures.append(Picture(plot.title or kind.title, kind.caption(figure), files[f"plots/{stem}.png"]))
    return files | {PAGE: page(results, [table for table in tables.values() if table.rows], pictures)}

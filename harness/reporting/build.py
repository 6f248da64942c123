"""Making every table and plot that a folder's spec asks for, and writing them into the folder."""

from dataclasses import replace

from harness.analysis.checked_runs import CheckedRuns
from harness.formats.table import Table
from harness.reporting.machine import machine_sentence
from harness.reporting.outputs import wanted_plots, wanted_tables
from harness.reporting.pages.report import page
from harness.reporting.plots import times
from harness.reporting.plots.canons import canons_plot
from harness.reporting.plots.ladders import ladders_plot
from harness.reporting.plots.profile import profile
from harness.reporting.plots.seeds import seeds_plot
from harness.reporting.plots.tail import tail
from harness.reporting.plots.wins import wins_plot
from harness.reporting.tables.kinds import KINDS
from harness.reporting.tables.pairs import beside_the_paper
from harness.reporting.tables.periods import splits_table
from harness.reporting.written import adopt_unrecorded_outputs, write_outputs
from vuza.disk import replace_file
from vuza.render.export import as_png_and_pdf

PLOTS = {
    "scatter": (times.scatter, "Method against method"),
    "cactus": (times.cactus, "Instances solved within a given time"),
    "tail": (tail, "The tail effect"),
    "scaling": (times.scaling, "Time against the number of classes"),
    "wins": (wins_plot, "Where each method wins"),
    "seeds": (seeds_plot, "The spread over seeds and over repeats"),
    "canons": (canons_plot, "The number of Vuza canons"),
    "profile": (profile, "Performance profile"),
    "ladders": (ladders_plot, "From the printed times to ours"),
}


def build(results: CheckedRuns) -> dict[str, Table]:
    """Write tables/, plots/ and report.html. Returns the tables, by the stem of their files."""
    folder, tables = results.stored.path, tables_of(results)
    files, pictures = table_files(results, tables), []
    for stem, plot in wanted_plots(results.spec).items():
        draw, title = PLOTS[plot.kind]
        if (figure := draw(results, plot)) is not None:
            files |= {f"plots/{stem}.{suffix}": content for suffix, content in as_png_and_pdf(figure).items()}
            pictures.append((plot.title or title, files[f"plots/{stem}.png"]))
    adopt_unrecorded_outputs(folder)
    write_outputs(folder, files)
    replace_file(folder / "report.html", page(results, [table for table in tables.values() if table.rows], pictures))
    return tables


def table_files(results: CheckedRuns, tables: dict[str, Table] | None = None) -> dict[str, bytes]:
    """The content of each file under tables/."""
    files, warnings = dict[str, bytes](), results.warnings()
    for stem, table in (tables or tables_of(results)).items():
        cited = replace(table, notes=table.notes + warnings)  # a file travels without the report
        contents = {"csv": table.csv(), "numbers.csv": table.numbers(), "md": cited.markdown().encode()}
        contents["tex"] = cited.latex(f"{results.spec.name}-{stem}").encode()
        files |= {f"tables/{stem}.{suffix}": content for suffix, content in contents.items()}
    files["tables/machine.txt"] = f"{machine_sentence(results)}\n".encode()
    if results.spec.has_census:
        files["tables/splits.csv"] = splits_table(results).csv()
    return files


def tables_of(results: CheckedRuns) -> dict[str, Table]:
    """The tables that the spec asks for, by the stem of their files."""
    found: dict[str, Table] = {}
    for stem, wanted in wanted_tables(results.spec).items():
        tables = {stem: KINDS[wanted.kind](results, wanted)}
        if wanted.kind == "pairs":  # no name of a spec's gives a stem with a dot
            tables = {f"{stem}.short": beside_the_paper(results, wanted), **tables}
        first = next(iter(tables))
        tables[first] = replace(tables[first], title=wanted.title or tables[first].title)
        found |= tables
    return found

"""Making every table and plot that a folder's spec asks for, and writing them into the folder."""

from collections.abc import Sequence
from dataclasses import replace
from typing import TypeVar

from harness.formats.table import Table
from harness.reporting import census, plots, table_kinds, tail_plot, wins
from harness.reporting.checked_runs import CheckedRuns
from harness.reporting.page import page
from harness.reporting.pair_tables import beside_the_paper
from harness.reporting.seeds_plot import seeds_plot
from harness.spec.schema import PlotSpec, Spec, TableSpec
from harness.store.solutions import file_stem
from vuza.disk import replace_file
from vuza.render.export import as_png_and_pdf

PLOTS = {
    "scatter": (plots.scatter, "Method against method"),
    "cactus": (plots.cactus, "Instances solved within a given time"),
    "tail": (tail_plot.tail, "The tail effect"),
    "scaling": (plots.scaling, "Time against the number of classes"),
    "wins": (wins.wins_plot, "Where each method wins"),
    "seeds": (seeds_plot, "The spread over seeds and over repeats"),
    "canons": (census.canons_plot, "The number of Vuza canons"),
}
_DEFAULT_PLOTS = [PlotSpec(kind="scatter"), PlotSpec(kind="cactus"), PlotSpec(kind="tail")]

Kind = TypeVar("Kind", TableSpec, PlotSpec)


def build(results: CheckedRuns) -> dict[str, Table]:
    """Write tables/, plots/ and report.html. Returns the tables, by the stem of their files."""
    folder, tables, warnings = results.stored.path, tables_of(results), results.warnings()
    (folder / "tables").mkdir(exist_ok=True)
    for stem, table in tables.items():
        cited = replace(table, notes=table.notes + warnings)  # a file travels without the report
        for suffix, content in ("csv", table.csv()), ("md", cited.markdown().encode()), ("tex", cited.latex().encode()):
            replace_file(folder / "tables" / f"{stem}.{suffix}", content)

    if results.spec.has_census:
        replace_file(folder / "tables" / "splits.csv", census.splits_table(results).csv())

    pictures = []
    (folder / "plots").mkdir(exist_ok=True)
    for stem, plot in wanted_plots(results.spec).items():
        draw, title = PLOTS[plot.kind]
        figure = draw(results, plot)
        if figure is None:
            for suffix in ("png", "pdf"):
                (folder / "plots" / f"{stem}.{suffix}").unlink(missing_ok=True)
            continue
        files = as_png_and_pdf(figure)
        for suffix, content in files.items():
            replace_file(folder / "plots" / f"{stem}.{suffix}", content)
        pictures.append((plot.title or title, files["png"]))
    replace_file(folder / "report.html", page(results, [table for table in tables.values() if table.rows], pictures))
    return tables


def tables_of(results: CheckedRuns) -> dict[str, Table]:
    """The tables that the spec asks for, by the stem of their files."""
    found: dict[str, Table] = {}
    for stem, wanted in wanted_tables(results.spec).items():
        tables = {stem: table_kinds.KINDS[wanted.kind](results, wanted)}
        if wanted.kind == "pairs":  # no name of a spec's gives a stem with a dot
            tables = {f"{stem}.short": beside_the_paper(results, wanted), **tables}
        first = next(iter(tables))
        tables[first] = replace(tables[first], title=wanted.title or tables[first].title)
        found |= tables
    return found


def wanted_tables(spec: Spec) -> dict[str, TableSpec]:
    return _named(spec.tables or [TableSpec(kind="periods" if spec.has_census else "summary")])


def wanted_plots(spec: Spec) -> dict[str, PlotSpec]:
    if spec.plots is not None:
        return _named(spec.plots)
    if spec.has_census:
        return _named([PlotSpec(kind="canons")])
    return _named([*_DEFAULT_PLOTS, PlotSpec(kind="seeds")] if spec.seeds else _DEFAULT_PLOTS)


def _named(outputs: Sequence[Kind]) -> dict[str, Kind]:
    named: dict[str, Kind] = {}
    for output in outputs:
        stem = file_stem(output.name or output.kind)
        while stem.lower() in map(str.lower, named):
            stem += "_"
        named[stem] = output
    return named

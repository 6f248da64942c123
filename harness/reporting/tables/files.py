"""The tables that a spec asks for, and their files. Nothing here loads Matplotlib."""

from dataclasses import replace

from harness.analysis.checked_runs import CheckedRuns
from harness.analysis.measures import TIME
from harness.formats.table import Table
from harness.reporting.machine import machine_sentence
from harness.reporting.outputs import wanted_tables
from harness.reporting.tables.kinds import KINDS
from harness.reporting.tables.pairs import beside_the_paper
from harness.reporting.tables.periods import splits_table
from harness.spec.schema import TableSpec


def table_files(results: CheckedRuns, tables: dict[str, Table] | None = None) -> dict[str, bytes]:
    """The content of each file under tables/. Those for LaTeX lack the runs under Gurobi's bundled licence."""
    files, cited = dict[str, bytes](), _with_warnings(tables or tables_of(results), results.warnings())
    for_papers = cited
    if results.on_bundled_gurobi:
        public = results.without(results.on_bundled_gurobi)
        for_papers = _with_warnings(tables_of(public), public.warnings())
    for stem, table in cited.items():
        contents = {"csv": table.csv(), "numbers.csv": table.numbers(), "md": table.markdown().encode()}
        contents["tex"] = for_papers[stem].latex(f"{results.spec.name}-{stem}").encode()
        files |= {f"tables/{stem}.{suffix}": content for suffix, content in contents.items()}
    files["tables/machine.txt"] = f"{machine_sentence(results)}\n".encode()
    if results.spec.has_census:
        files["tables/splits.csv"] = splits_table(results).csv()
    return files


def _with_warnings(tables: dict[str, Table], warnings: list[str]) -> dict[str, Table]:
    """A file travels without the report."""
    return {stem: replace(table, notes=table.notes + warnings) for stem, table in tables.items()}


def tables_of(results: CheckedRuns, specs: dict[str, TableSpec] | None = None) -> dict[str, Table]:
    """These tables, or those that the spec asks for, by the stem of their files."""
    found: dict[str, Table] = {}
    for stem, wanted in (specs or wanted_tables(results.spec)).items():
        view = results.measured_by(wanted.measure)
        table = KINDS[wanted.kind](view, wanted)
        tables = {
            stem: table if view.measure is TIME else replace(table, title=f"{table.title}, by {view.measure.noun}")
        }
        if wanted.kind == "pairs":  # no name of a spec's gives a stem with a dot
            tables = {f"{stem}.short": beside_the_paper(results, wanted), **tables}
        first = next(iter(tables))
        tables[first] = replace(tables[first], title=wanted.title or tables[first].title)
        found |= tables
    return found

"""The tables and plots that a spec asks for, and the names of their files."""

from collections.abc import Iterator, Sequence
from typing import TypeVar

from harness.spec.schema import PlotSpec, Spec, TableSpec
from harness.store.solutions import file_stem

_DEFAULT_PLOTS = [PlotSpec(kind="scatter"), PlotSpec(kind="cactus"), PlotSpec(kind="tail")]

Kind = TypeVar("Kind", TableSpec, PlotSpec)


def file_names(spec: Spec) -> Iterator[str]:
    """Every file under tables/ and plots/ that a report of this spec can have."""
    for stem, table in wanted_tables(spec).items():
        for name in [stem, f"{stem}.short"] if table.kind == "pairs" else [stem]:
            yield from (f"tables/{name}.{suffix}" for suffix in ("csv", "numbers.csv", "md", "tex"))
    if spec.has_census:
        yield "tables/splits.csv"
    for stem in wanted_plots(spec):
        yield from (f"plots/{stem}.{suffix}" for suffix in ("png", "pdf"))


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

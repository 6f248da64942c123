"""The tables and plots that a spec asks for, and the names of their files."""

from collections.abc import Sequence
from typing import TypeVar

from harness.spec.schema import PlotSpec, Spec, TableSpec
from harness.store.solutions import file_stem

_DEFAULT_PLOTS = [PlotSpec(kind="scatter"), PlotSpec(kind="cactus"), PlotSpec(kind="tail")]

Kind = TypeVar("Kind", TableSpec, PlotSpec)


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

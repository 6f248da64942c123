"""Tables on the tail effect."""

import numpy as np
import pandas as pd

from harness.analysis.algorithms import algorithms_of
from harness.analysis.checked_runs import CheckedRuns
from harness.analysis.growth import tails
from harness.analysis.laws import Law, growth_of, predictions
from harness.formats.cells import Cell, Content, figure, range_of
from harness.formats.table import Table
from harness.spec.schema import TableSpec

_MEASURES = {
    "solve_s": "in the solver (s)",
    "loading_s": "loading or presolve (s)",
    "ours_s": "outside the solver (s)",
    "conflicts": "conflicts",
    "nodes": "nodes",
    "simplex_iterations": "simplex iterations",
}


_MOST_NAMED = 4
_LAWS: dict[Law, str] = {
    "linear": "the time per solve grows more like a line than exponentially",
    "exponential": "the time per solve grows exponentially",
    "flat": "the time per solve does not grow",
    "undecided": "these runs do not settle the law of the growth",
}


def growth(results: CheckedRuns, spec: TableSpec) -> Table:
    """How much longer the later classes take, and how well a line and an exponential predict them."""
    header = ["instance", "method", "solves", "cuts", "first half", "second half", "final proof"]
    rows: list[list[Content]] = []
    for tail in tails(results):
        ratios: list[Content] = [one.ratio for one in predictions(tail)] if tail.can_be_fitted else [None, None]
        proof = "cut short" if tail.proof is None else tail.proof
        start: list[Content] = [tail.instance, tail.label, len(tail.solves), int(tail.cuts[-1]), *tail.halves, proof]
        rows.append([*start, *ratios])
    note = (
        "Times are the solver's own, in seconds. The halves are those of the classes found. In a whole run with one "
        "solve a class, a line and an exponential are fitted to the logarithms of the first half. The last two columns "
        "give the times that they predict from 50% to 90% of the run, over the true ones: 1 is a hit."
    )
    return Table("Growth of the time per solve", [*header, "line predicts", "exponential predicts"], rows, [note])


def tail_in_words(results: CheckedRuns) -> list[str]:
    """How much longer the second half takes each method, and by which law the time of the first method grows."""
    algorithms, whole = algorithms_of(results), [tail for tail in tails(results) if tail.can_be_judged]
    by_method = {tail.method: [own for own in whole if own.method == tail.method] for tail in whole}
    if not by_method:
        return ["No run is whole and long enough to show whether its later classes take longer."]
    rises = [
        f"{range_of([tail.rise for tail in own])} times the first for {algorithms[method]}"
        for method, own in list(by_method.items())[:_MOST_NAMED]
    ]
    sentences = [f"The second half of the classes takes the solver {'; '.join(rises)}."]
    for method, own in by_method.items():
        if found := growth_of(own):
            return [*sentences, f"For {algorithms[method].words}, {_LAWS[found.law]}. {found.evidence}"]
    return sentences


def effort(results: CheckedRuns, spec: TableSpec) -> Table:
    """What a solve costs in each quarter of a run, in time and in the solver's own units."""
    rows: list[list[Content]] = []
    for tail in tails(results):
        finished = tail.proof is not None
        solves = tail.solves.iloc[:-1] if finished else tail.solves
        quarters = np.array_split(np.arange(len(solves)), 4)
        for column, name in _MEASURES.items():
            if solves[column].notna().any():
                cells = [_cell(solves[column].iloc[quarter].median(), column) for quarter in quarters]
                last = _cell(tail.solves[column].iloc[-1], column) if finished else "cut short"
                rows.append([tail.instance, tail.label, len(tail.solves), name, *cells, last])
    header = ["instance", "method", "solves", "measure", "1st quarter", "2nd", "3rd", "4th", "last proof"]
    note = (
        "Medians over the solves of each quarter. Loading is a part of the solver's time, and is sampled at every "
        "fifth solve. Outside the solver we read the solution, and make and add the cuts."
    )
    return Table("The cost of a solve", header, rows, [note])


def _cell(value: float, column: str) -> Cell:
    return Cell() if pd.isna(value) else Cell(value, style=figure if column.endswith("_s") else "{:.0f}".format)

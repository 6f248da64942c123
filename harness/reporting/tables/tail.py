"""Tables on the tail effect."""

from dataclasses import replace

import numpy as np
import pandas as pd

from harness.analysis.checked_runs import CheckedRuns
from harness.analysis.growth import better_fit, tails
from harness.formats.cells import Cell, Content, figure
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


def growth(results: CheckedRuns, spec: TableSpec) -> Table:
    """Which of linear and exponential growth fits the times to the next class better."""
    header = ["instance", "method", "solves", "cuts", "first half", "second half", "final proof"]
    rows = []
    for tail in tails(results):
        fits, half = tail.fits(), len(tail.seconds) // 2
        row: list[Content] = [tail.instance, tail.label, len(tail.solves), int(tail.cuts[-1])]
        row += [tail.seconds[:half].sum(), tail.seconds[half:].sum(), "cut short" if tail.proof is None else tail.proof]
        row += [fits[name].r_squared if fits else None for name in ("linear", "exponential")]
        early = replace(tail, seconds=tail.seconds[: len(tail.seconds) * 9 // 10]).fits()
        margin = " against ".join(f"{r:.3f}" for r in sorted((fit.r_squared for fit in early.values()), reverse=True))
        rows.append([*row, better_fit(fits), f"{better_fit(early)}, {margin}" if early else ""])
    note = (
        "Times are the solver's own, in seconds. The halves are those of the classes found. Both fits have two "
        "parameters, minimise squared seconds, and omit the final proof."
    )
    header += ["R² linear", "R² exponential", "better fit", "better fit without the last tenth"]
    return Table("Growth of the time per solve", header, rows, [note])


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

"""Cutting a series of numbers into stretches of constant level.

This is the model of asv's step detection (Friedrich, Kempe, Liebscher and Winkler, 2008): minimise the sum of absolute
deviations from each stretch's median, plus a price for each cut. Absolute deviations let an outlier cost little.

asv sets the price by an information criterion, as it has to decide from the series alone. Here a cut is only a
candidate that fresh measurements must confirm, so the price follows from the smallest step of interest. The library
ruptures has the same model, but its stretches need two points, so it cannot see a step at the newest commit.
"""

from collections.abc import Sequence
from itertools import pairwise
from statistics import median

import numpy as np


def cuts_in(values: Sequence[float], price: float) -> list[int]:
    """The places at which a new stretch begins, by dynamic programming over the beginning of the last stretch.

    >>> cuts_in([1.0, 1.1, 0.9, 2.0, 2.1, 1.9, 4.0], price=0.5)
    [3, 6]
    """
    series = np.asarray(values, dtype=float)
    best: list[tuple[float, list[int]]] = [(-price, [])]  # for each prefix, its cost and where its stretches begin
    starts = [0]
    for end in range(1, len(series) + 1):
        costs = {start: best[start][0] + _deviation(series[start:end]) for start in starts}
        start = min(costs, key=costs.__getitem__)
        best.append((costs[start] + price, [*best[start][1], start]))
        starts = [start for start in starts if costs[start] <= best[end][0]] + [end]  # the others can never win again
    return best[-1][1][1:]


def jumps_in(values: Sequence[float], price: float) -> dict[int, float]:
    """For each cut, by how much the level after it exceeds the level before it.

    >>> jumps_in([1, 1, 3, 3, 3, 2], price=0.5)
    {2: 2.0, 5: -1}
    """
    cuts = cuts_in(values, price)
    levels = [median(values[start:end]) for start, end in pairwise([0, *cuts, len(values)]) if end > start]
    return {cut: after - before for cut, (before, after) in zip(cuts, pairwise(levels), strict=True)}


def _deviation(stretch: np.ndarray) -> float:
    return float(np.abs(stretch - np.median(stretch)).sum())

"""By what factor a cost has changed, within which interval, and the one rule for when that is worse.

The intervals for times come from ranks, which a few wild times do not move. They are those of Hodges and Lehmann
(1963): the ratios that Mann and Whitney's test for two samples, or Wilcoxon's for pairs, does not reject. Each end is
wrong with a chance of at most `level`.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cache
from math import inf, sqrt
from statistics import NormalDist
from typing import Literal

import numpy as np
from numpy.typing import NDArray

Judgement = Literal["worse", "no worse", "cannot tell"]
_MOST_FOR_EXACT = 100  # beyond this, the normal approximation reaches every level that we admit
_MOST_VALUES = 1000  # of a longer sample, evenly spaced quantiles are used
_SHORTEST = 1e-9


@dataclass(frozen=True)
class Change:
    """The new cost over the old one, and an interval for that ratio."""

    ratio: float
    low: float = 0.0
    high: float = inf
    p: float | None = None
    """If the interval comes from a test: the chance of so large a rise where there is none."""

    def judged(self, limit: float) -> Judgement:
        """It is worse if the rise is both certain and large, and no worse if a large rise is ruled out.

        >>> [Change(*numbers).judged(1.3) for numbers in [(1.4, 1.1, 1.9), (1.1, 0.9, 1.2), (1.4, 0.9, 1.9)]]
        ['worse', 'no worse', 'cannot tell']
        """
        if self.low > 1 and self.ratio > limit:
            return "worse"
        return "no worse" if self.high <= limit else "cannot tell"

    def is_clear_of(self, limit: float) -> bool:
        """Whether the whole interval is on one side of the limit, so that more runs would tell nothing new."""
        return self.low > limit or self.high <= limit

    @property
    def reversed(self) -> "Change":
        return Change(quotient(1, self.ratio), quotient(1, self.high), quotient(1, self.low))


def between_extremes(ratio: float, old: Sequence[float], new: Sequence[float]) -> Change:
    """The change whose interval holds the ratio of any new value to any old one.

    >>> between_extremes(2, [1, 2], [3, 4])
    Change(ratio=2, low=1.5, high=4.0, p=None)
    """
    return Change(ratio, quotient(min(new), max(old)) if max(old) < inf else 0.0, quotient(max(new), min(old)))


def quotient(new: float, old: float) -> float:
    return new / old if old else inf


def of_samples(ratio: float, old: Sequence[float], new: Sequence[float], level: float) -> Change:
    """The interval around the ratio of two independent samples. A run that did not finish is infinite.

    >>> of_samples(2.0, [1, 1, 1], [2, 2, 4], level=0.05)
    Change(ratio=2.0, low=2.0, high=4.0, p=0.05)
    """
    before, after = _thinned(old), _thinned(new)
    with np.errstate(invalid="ignore"):
        ratios = np.divide.outer(after, before).ravel()
    least, most = (np.sort(np.where(np.isnan(ratios), unknown, ratios)) for unknown in (0, inf))
    return _change(ratio, least, most, _two_sample_chances(*sorted([len(before), len(after)])), level)


def of_pairs(pairs: Sequence[tuple[float, float]], level: float) -> Change:
    """The ratio and its interval, from pairs of an old and a new value that were measured side by side.

    >>> of_pairs([(1, 2), (5, 10), (3, 24)], level=0.125)
    Change(ratio=3.0, low=2.0, high=8.0, p=0.125)
    """
    ratios = _thinned([max(new, _SHORTEST) / max(old, _SHORTEST) for old, new in pairs])
    means = np.sort(np.sqrt(np.multiply.outer(ratios, ratios)[np.triu_indices(len(ratios))]))
    return _change(float(np.median(means)), means, means, _signed_rank_chances(len(ratios)), level)


def least_p(old: Sequence[float], repeats: int) -> float:
    """The p-value that even the greatest slowdown would get. Nothing ranks above a repeat that timed out before."""
    return of_samples(1, old, [inf] * repeats, 0.5).p or 0


def _change(ratio: float, least: NDArray, most: NDArray, chances: NDArray, level: float) -> Change:
    """`chances[k]` is the chance that at most k of the sorted ratios lie below the true one. A tie counts as below."""
    p = float(f"{chances[np.searchsorted(least, 1, side='right')]:.12g}")
    cut_off = int(np.searchsorted(chances, level * (1 + 1e-9), side="right"))
    if not cut_off:
        return Change(ratio, p=p)
    return Change(ratio, min(ratio, float(least[cut_off - 1])), max(ratio, float(most[-cut_off])), p)


def _thinned(values: Sequence[float]) -> NDArray:
    ordered = np.maximum(np.sort(np.asarray(values, dtype=float)), _SHORTEST)
    return ordered[np.linspace(0, len(ordered) - 1, min(len(ordered), _MOST_VALUES)).round().astype(int)]


@cache
def _signed_rank_chances(pairs: int) -> NDArray:
    most = pairs * (pairs + 1) // 2
    if pairs > _MOST_FOR_EXACT:
        return _normal_chances(most, most * (2 * pairs + 1) / 12)
    ways = np.zeros(most + 1)
    ways[0] = 1
    for rank in range(1, pairs + 1):
        ways[rank:] = ways[rank:] + ways[:-rank]
    return np.cumsum(ways) / ways.sum()


@cache
def _two_sample_chances(fewer: int, more: int) -> NDArray:
    """The number of ways to get each value of U is a coefficient of a Gaussian binomial coefficient."""
    most = fewer * more
    if fewer > _MOST_FOR_EXACT:
        return _normal_chances(most, most * (fewer + more + 1) / 12)
    ways = np.zeros(most + 1, dtype=object)
    ways[0] = 1
    for i in range(1, fewer + 1):  # multiply by (1 - q^(more + i)) / (1 - q^i)
        ways[more + i :] = ways[more + i :] - ways[: -(more + i)]
        for start in range(i):
            ways[start::i] = np.cumsum(ways[start::i])
    return (np.cumsum(ways) / ways.sum()).astype(float)


def _normal_chances(most: int, variance: float) -> NDArray:
    return np.vectorize(NormalDist(most / 2, sqrt(variance)).cdf)(np.arange(most + 1) + 0.5)

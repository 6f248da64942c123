"""Which of many changes in time are significant, with one chance of a false alarm for all of them together.

Seven runs a side give no p-value below 1/3432, so an even share of 0.01 among 116 searches would convict none. But a
search that has changed much also has widely spread values, when the two sides are thrown together. That spread does
not depend on which value belongs to which side, so for an unchanged search it tells nothing about the outcome of its
rank test. Therefore it may set the shares: the widest spread gets the most, and a test that succeeds hands its share
on. This is Holm's procedure with weights, which come from the order of the spreads alone.

Two folders are measured at different times, and the machine drifts between them. A steady search shows even a small
drift as certain, and then a slow spell is enough to take it beyond the limit. So a change must be certain beyond the
one that is typical of all searches. That counts up to the square root of the limit, as the code may have slowed all.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from math import comb, sqrt
from statistics import median_low
from typing import TypeVar

import numpy as np

from harness.analysis import costs
from harness.analysis.change import of_pairs, of_samples
from harness.analysis.thresholds import Budget, Thresholds
from harness.analysis.verdicts import Judged, Verdict

Key = TypeVar("Key")

_SHORTEST, _LONGEST = 1e-9, 1e9
_ROUNDING = 1 + 1e-9


@dataclass(frozen=True)
class Test:
    spread: float
    p: float
    """That of a rise or of a fall, whichever is less."""
    least_p: float
    """What so many runs can reach at best."""


def significant(tests: Mapping[Key, Test], alpha: float) -> set[Key]:
    """The tests that succeed. In each direction, the chance that an unchanged search is among them is at most alpha.

    >>> quiet = {number: Test(spread=0.1, p=1 / 3432, least_p=1 / 3432) for number in range(115)}
    >>> "slow" in significant(quiet | {"slow": Test(1.4, 0.002, 1 / 3432)}, 0.01)
    True
    >>> significant({"wide": Test(2, 0.5, 1 / 128), "narrow": Test(1, 1 / 128, 1 / 128)}, 0.01)
    set()
    """
    least_p = min((test.least_p for test in tests.values()), default=1)
    waiting = sorted(tests, key=lambda key: -tests[key].spread)
    while found := {
        key
        for key, share in zip(waiting, _shares(len(waiting), alpha / least_p), strict=False)
        if tests[key].p <= alpha * share * _ROUNDING
    }:
        waiting = [key for key in waiting if key not in found]
    return tests.keys() - waiting


def _shares(tests: int, most_parts: float) -> list[float]:
    """Shares that fall as 1, 1/2, 1/3 and add up to 1, for as many tests as could succeed with theirs."""
    count, total = 1, 1.0
    while count < tests and (count + 1) * (total + 1 / (count + 1)) <= most_parts:
        count, total = count + 1, total + 1 / (count + 1)
    return [1 / (rank * total) for rank in range(1, count + 1)]


def with_one_alpha(judged: Sequence[Judged], thresholds: Thresholds) -> list[Judged]:
    """Take back each verdict on a time that chance could explain among so many."""
    family = {
        place: one
        for place, one in enumerate(judged)
        if one.verdict.change and not one.measure.is_exact and one.verdict.kind != "too few repeats"
    }
    if len(family) < 2:
        return list(judged)
    certain = _in_rounds(family, thresholds) if isinstance(thresholds, Budget) else _in_folders(family, thresholds)
    uncertain = family.keys() - certain
    return [_taken_back(one) if place in uncertain else one for place, one in enumerate(judged)]


def _in_rounds(family: Mapping[int, Judged], budget: Budget) -> set[int]:
    """Only the first look has every search. The later ones have those that stayed open, and so need even shares."""
    pairs = {place: costs.pairs_of(one.measure, one.old.timing, one.now.timing) for place, one in family.items()}
    first, level = min(budget.looks.items())
    certain = significant({place: _of_pairs(own[:first]) for place, own in pairs.items()}, level)
    for place, own in pairs.items():
        rounds, level = budget.latest_look(len(own))
        if rounds > first and _of_pairs(own[:rounds]).p <= level / len(family):
            certain.add(place)
    return certain


def _in_folders(family: Mapping[int, Judged], thresholds: Thresholds) -> set[int]:
    most = sqrt(min(thresholds.limit(one.measure) for one in family.values()))
    drift = min(max(median_low(one.ratio for one in family.values()), 1 / most), most)
    return significant({place: _of_samples(one, drift) for place, one in family.items()}, thresholds.alpha)


def _of_samples(one: Judged, drift: float) -> Test:
    old, new = (costs.ranked(one.measure, side.timing) for side in (one.old, one.now))
    logs, tail = np.log(np.clip(old + new, _SHORTEST, _LONGEST)), min(len(old), len(new)) / len(old + new) / 2
    rise, fall = ([max(drift, 1) * time for time in old], new), (new, [min(drift, 1) * time for time in old])
    p = min(of_samples(1, *sides, 0.5).p or 0 for sides in (rise, fall))
    spread = np.quantile(logs, 1 - tail) - np.quantile(logs, tail)
    return Test(float(spread), p, max(_SHORTEST**2, 1 / comb(len(old + new), len(old))))


def _of_pairs(pairs: Sequence[tuple[float, float]]) -> Test:
    logs = np.log(np.clip(pairs, _SHORTEST, _LONGEST))
    p = min(of_pairs(own, 0.5).p or 0 for own in (pairs, [(new, old) for old, new in pairs]))
    return Test(float(np.median(np.abs(logs[:, 1] - logs[:, 0]))), p, max(_SHORTEST**2, 2.0 ** -len(pairs)))


def _taken_back(one: Judged) -> Judged:
    change = one.verdict.change
    if one.verdict.kind == "slower":
        return replace(
            one, verdict=Verdict("by chance", "slower, but that may be chance", "", change, may_be_worse=True)
        )
    if one.verdict.kind == "faster":
        return replace(one, verdict=Verdict("same", "no worse", change=change))
    return one

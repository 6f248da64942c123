"""Probing: what follows if a voice enters on a given beat. A solver would find that out again at every solve."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from vuza.methods.csa.model import Row

Beats = NDArray[np.bool_]

_MOST_BEATS = 600
"""The work goes with the cube of the number of free beats."""


@dataclass(frozen=True)
class Probed:
    """What holds in every solution."""

    free: Beats
    """No other beat is an entry."""
    certain: frozenset[int]
    """These are entries."""
    equal_to: dict[int, int]
    """The key is an entry exactly if the value is. No value is a key."""

    def simplified(self, rows: Iterable[Row]) -> list[Row]:
        """The rows without the variables that follow from others, and without those that then say nothing new."""
        kept = {}
        for row in rows:
            terms, constant = defaultdict[int, int](int), 0
            for variable, coefficient in zip(row.variables, row.coefficients, strict=True):
                if variable in self.certain:
                    constant += coefficient
                elif variable >= len(self.free) or self.free[variable]:
                    terms[self.equal_to.get(variable, variable)] += coefficient
            left = {variable: coefficient for variable, coefficient in sorted(terms.items()) if coefficient}
            lower, upper = row.lower - constant, row.upper - constant
            least, most = sum(min(c, 0) for c in left.values()), sum(max(c, 0) for c in left.values())
            if least < lower or most > upper:
                simpler = Row(list(left), list(left.values()), lower, upper)
                kept[tuple(left.items()), lower, upper] = simpler if left else row
        return list(kept.values())


def probe(free: Beats, allowed: Beats, choices: Sequence[Sequence[int]]) -> Probed | None:
    """Try each free beat as an entry beside 0. Returns None if that shows that there is no solution.

    Two entries differ by an `allowed` difference, and each of the `choices` holds an entry.
    """
    if not all(choices):
        return None
    beats = np.flatnonzero(free)
    if len(beats) > _MOST_BEATS:
        return Probed(free, frozenset([0]), {})
    place = np.cumsum(free) - 1
    holds = np.zeros((len(choices), len(beats)), dtype=np.float32)
    for row, choice in zip(holds, choices, strict=True):
        row[place[list(choice)]] = 1
    clashes = (~allowed[beats[:, None] - beats]).astype(np.float32)
    live = np.ones(len(beats), dtype=np.bool_)
    while True:
        follows, fails = _consequences(live, holds, clashes)
        if fails[0]:
            return None
        if not (fails & live).any():
            break
        live &= ~fails
    still_free = np.zeros_like(free)
    still_free[beats[live]] = True
    first_equal = (follows & follows.T & live).argmax(axis=1)
    equal_to = {int(beats[i]): int(beats[first_equal[i]]) for i in np.flatnonzero(live & ~follows[0])}
    return Probed(still_free, frozenset(beats[follows[0]].tolist()), {x: y for x, y in equal_to.items() if x != y})


def _consequences(live: Beats, holds: NDArray[np.float32], clashes: NDArray[np.float32]) -> tuple[Beats, Beats]:
    """For each beat, the entries that it and 0 force, and whether they end in a contradiction."""
    entries = np.eye(len(live), dtype=np.bool_)
    entries[:, 0] = True
    while True:
        possible = live & (entries @ clashes == 0)
        candidates = possible @ holds.T
        fails = (candidates == 0).any(axis=1) | (entries & ~possible).any(axis=1)
        forced = possible & ((candidates == 1) @ holds > 0) & ~fails[:, None]
        if not (forced & ~entries).any():
            return entries, fails
        entries |= forced

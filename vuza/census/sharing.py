"""The ways in which two sides may use the free gcds that are not yet settled: a small SAT problem.

A *sharing* is a pair of masks: the gcds that the first side uses, and those that the second does. They are disjoint.
"""

from collections.abc import Iterator

import numpy as np

from vuza.census.masks import Mask
from vuza.jit import kernel
from vuza.jit.words import ZERO, Words, lowest, popcount

Sharing = tuple[Mask, Mask]

# A clause is a row of four masks: for each side the gcds that trigger it, and then those that satisfy it.
_WHEN, _THEN = 0, 2
_USED, _BARRED = 0, 2
_ALL_MET, _CONFLICT = -1, -2


def one_sided(side: int, gcds: Mask) -> Sharing:
    return (0, gcds) if side else (gcds, 0)


class Sharings:
    def __init__(self) -> None:
        self._clauses = np.zeros((0, 4), dtype=np.uint64)

    def require(self, one_of: Sharing, when: Sharing = (0, 0)) -> None:
        """One side must use one of its gcds in `one_of`: always, or if one side uses one of its gcds in `when`."""
        self._clauses = np.vstack([self._clauses, np.array([*when, *one_of], dtype=np.uint64)])

    def __iter__(self) -> Iterator[Sharing]:
        """Sharings that meet every clause, until none is left. The caller rules each one out by a new clause.

        This is the search of Davis, Putnam, Logemann and Loveland. Clauses are only ever added, so a branch that
        has failed stays failed, and the search never starts again.
        """
        branches = [np.zeros(4, dtype=np.uint64)]
        while branches:
            state = branches[-1]
            choice = _next_choice(self._clauses, state)
            if choice == _ALL_MET:
                yield int(state[_USED]), int(state[_USED + 1])
            elif choice == _CONFLICT:
                branches.pop()
            else:
                side, gcd, taken = choice // 64, np.uint64(1 << choice % 64), state.copy()
                taken[_USED + side] |= gcd
                taken[_BARRED + 1 - side] |= gcd
                state[_BARRED + side] |= gcd
                branches.append(taken)


@kernel
def _next_choice(clauses: Words, state: Words) -> int:
    """Choose a side and a gcd, as 64 * side + gcd, from the open clause with the fewest options.

    It also bars each choice that would leave some clause without an option.
    """
    fewest, choice = 129, _ALL_MET
    for i in range(len(clauses)):
        if clauses[i, _THEN] & state[_USED] or clauses[i, _THEN + 1] & state[_USED + 1]:
            continue
        first, second = clauses[i, _THEN] & ~state[_BARRED], clauses[i, _THEN + 1] & ~state[_BARRED + 1]
        options = popcount(first) + popcount(second)
        when_first, when_second = clauses[i, _WHEN], clauses[i, _WHEN + 1]
        if when_first | when_second == ZERO or when_first & state[_USED] or when_second & state[_USED + 1]:
            if options == 0:
                return _CONFLICT
            if options < fewest:
                fewest, choice = options, lowest(first) if first else 64 + lowest(second)
        elif options == 0:
            state[_BARRED] |= when_first
            state[_BARRED + 1] |= when_second
    return choice

"""The ways in which two sides may use the free gcds that are not yet settled: a small SAT problem.

A *sharing* is a pair of masks: the gcds that the first side uses, and those that the second does. They are disjoint.
"""

from collections.abc import Iterator

import numpy as np

from vuza.census.masks import Mask
from vuza.jit import helper, kernel
from vuza.jit.words import ONE, ZERO, Ints, Words, lowest, popcount, u64

Sharing = tuple[Mask, Mask]

# A clause is a row of four masks: for each side the gcds that trigger it, and then those that satisfy it.
_WHEN, _THEN = 0, 2
# So is a branch of the search: for each side the gcds that it uses, and then those that it must not.
_USED, _BARRED = 0, 2
# For each branch: how many clauses are still open in it, and how many of all the clauses it has seen.
_OPEN, _SEEN = range(2)
_ALL_MET, _CONFLICT = -1, -2
_MOST_BRANCHES = 65  # each uses one more gcd than the one before


def one_sided(side: int, gcds: Mask) -> Sharing:
    return (0, gcds) if side else (gcds, 0)


class Sharings:
    """A growing set of clauses, and the search for sharings that meet them all."""

    def __init__(self) -> None:
        self._clauses, self._count = np.zeros((16, 4), dtype=np.uint64), 0
        self._open = np.zeros((_MOST_BRANCHES, 16), dtype=np.int32)

    def require(self, one_of: Sharing, when: Sharing = (0, 0)) -> None:
        """One side must use one of its gcds in `one_of`: always, or if one side uses one of its gcds in `when`."""
        if self._count == len(self._clauses):
            self._clauses = np.vstack([self._clauses, self._clauses])
            self._open = np.hstack([self._open, self._open])
        self._clauses[self._count] = *when, *one_of
        self._count += 1

    def __iter__(self) -> Iterator[Sharing]:
        """Sharings that meet every clause, until none is left. The caller rules each one out by a new clause.

        This is the search of Davis, Putnam, Logemann and Loveland. Clauses are only ever added, so a branch that
        has failed stays failed, and the search never starts again.
        """
        branches, sizes = np.zeros((_MOST_BRANCHES, 4), dtype=np.uint64), np.zeros((_MOST_BRANCHES, 2), dtype=np.int32)
        depth = 0
        while (depth := _next_sharing(self._clauses[: self._count], self._open, sizes, branches, depth)) >= 0:
            yield int(branches[depth, _USED]), int(branches[depth, _USED + 1])


@kernel
def _next_sharing(clauses: Words, open_clauses: Ints, sizes: Ints, branches: Words, depth: int) -> int:
    """Go on from the branch at this depth. Returns the depth of one that meets every clause, or -1."""
    while depth >= 0:
        branch, own = branches[depth], open_clauses[depth]
        for i in range(sizes[depth, _SEEN], len(clauses)):
            own[sizes[depth, _OPEN]] = i
            sizes[depth, _OPEN] += 1
        sizes[depth, _SEEN] = len(clauses)
        choice, sizes[depth, _OPEN] = _next_choice(clauses, own[: sizes[depth, _OPEN]], branch)
        if choice == _ALL_MET:
            break
        if choice == _CONFLICT:
            depth -= 1
            continue
        side, gcd = choice // 64, ONE << u64(choice % 64)
        depth += 1
        for i in range(4):
            branches[depth, i] = branch[i]
        branches[depth, _USED + side] |= gcd
        branches[depth, _BARRED + 1 - side] |= gcd
        branch[_BARRED + side] |= gcd
        sizes[depth, _OPEN], sizes[depth, _SEEN] = sizes[depth - 1, _OPEN], len(clauses)
        for i in range(sizes[depth, _OPEN]):
            open_clauses[depth, i] = own[i]
    return depth


@helper
def _next_choice(clauses: Words, open_clauses: Ints, branch: Words) -> tuple[int, int]:
    """Choose a side and a gcd, as 64 * side + gcd, from the triggered clause with the fewest options.

    It also bars each choice that would leave some clause without an option. The clauses that can still matter move to
    the front of `open_clauses`, and their number is returned too.
    """
    fewest, choice, kept = 129, _ALL_MET, 0
    for i in open_clauses:
        if clauses[i, _THEN] & branch[_USED] or clauses[i, _THEN + 1] & branch[_USED + 1]:
            continue
        first, second = clauses[i, _THEN] & ~branch[_BARRED], clauses[i, _THEN + 1] & ~branch[_BARRED + 1]
        options = popcount(first) + popcount(second)
        when_first, when_second = clauses[i, _WHEN], clauses[i, _WHEN + 1]
        if when_first | when_second == ZERO or when_first & branch[_USED] or when_second & branch[_USED + 1]:
            if options == 0:
                return _CONFLICT, 0
            if options < fewest:
                fewest, choice = options, lowest(first) if first else 64 + lowest(second)
        elif options == 0:
            branch[_BARRED] |= when_first
            branch[_BARRED + 1] |= when_second
            continue
        elif not (when_first & ~branch[_BARRED] or when_second & ~branch[_BARRED + 1]):
            continue
        open_clauses[kept] = i
        kept += 1
    return choice, kept

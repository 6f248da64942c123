"""Drawing from the complements that avoid some gcds, and have a gcd from each of some *required* sets.

By inclusion and exclusion, the number of those that finish a partial cover is a sum with signs. Each of its *terms*
counts the covers that also avoid some of the required sets. While few covers would do, each entry is chosen by that
sum. Once a fair share would, whole covers are drawn until one does. Either way all that do are equally likely.
"""

from collections import Counter
from collections.abc import Sequence
from random import Random
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from vuza.algebra.arithmetic import primes
from vuza.algebra.gcds import Gcds, breaking_period, differences_with, forbidden_gcds, gcds_of
from vuza.algebra.rhythm import Rhythm
from vuza.counting.count import Counts, Known
from vuza.counting.covers import Covers
from vuza.errors import VerificationError
from vuza.sampling.pieces import Piece, Pieces

_MOST_TRIES = 24  # on average, in each of the two places where draws are rejected


class _Term(NamedTuple):
    sign: int
    forbidden: NDArray[np.bool_]
    covers: Covers
    live: NDArray[np.bool_]

    def after(self, placed: list[int]) -> "_Term | None":
        """The term that is left once these entries are placed. None if they have a gcd that it avoids."""
        live = self.live
        for x in placed:
            if not live[x]:
                return None
            live = live & ~np.roll(self.forbidden, x)
        return self._replace(live=live)


class RandomSets:
    """The aperiodic complements without the gcds to `avoid`, and with one of each of the `others`.

    `classes` is the number of their translation classes, which must not be 0.
    """

    def __init__(self, rhythm: Rhythm, classes: int, avoid: Gcds = frozenset(), others: Sequence[Gcds] = ()) -> None:
        n, forbidden = rhythm.n, forbidden_gcds(rhythm.n, rhythm.onsets) | avoid
        aperiodic = [breaking_period(n, p, forbidden) for p in primes(n) if n // p not in forbidden]
        required = {gcds - forbidden for gcds in [*aperiodic, *others]}
        self._n, self._size = n, n // len(rhythm)
        self._required = sorted((gcds for gcds in required if not any(g < gcds for g in required)), key=sorted)
        self._pieces = Pieces(rhythm.onsets, differences_with(n, forbidden | {n}))
        self._rare, signs = _rare_ones(rhythm, forbidden, self._required, classes * n)
        self._terms = []
        for gcds, sign in signs.items():
            differences = differences_with(n, gcds | {n})
            self._terms.append(_Term(sign, differences, Covers(rhythm.onsets, differences), np.ones(n, dtype=bool)))

    def draw(self, chance: Random) -> list[int]:
        """Draw a set that holds 0. Each class has as many of these as any other."""
        while True:
            chosen, pieces = self._steered(chance)
            while True:
                onsets = chosen + self._pieces.finished(pieces, chance)
                gcds = gcds_of(self._n, onsets) if self._required else frozenset()
                if all(gcds & rare for rare in self._rare):
                    break
            if all(gcds & required for required in self._required):
                return onsets

    def _steered(self, chance: Random) -> tuple[list[int], list[Piece]]:
        """Some entries, and the pieces that they leave, such that a fair share of the covers has the rare gcds."""
        placed, pieces = self._pieces.start()
        if not self._rare:
            return placed, pieces
        chosen, terms = placed, _after(self._terms, placed)
        good, every = self._ways(terms, chosen)
        while good * _MOST_TRIES < every:
            shape, entries = piece = pieces.pop(max(range(len(pieces)), key=lambda i: pieces[i][0].needed))
            options = self._pieces.branched(shape).options if shape.needed > 1 else range(len(entries))
            lot, counted = chance.randrange(good), {}
            for option in options:
                entry = int(entries[option])
                orbit = np.gcd(np.array(chosen) - entry, self._n).tobytes()  # of the trees' maps that fix the chosen
                if orbit not in counted:
                    counted[orbit] = self._ways(_after(terms, [entry]), [*chosen, entry])
                good, every = counted[orbit]
                if (lot := lot - good) < 0:
                    break
            else:
                raise VerificationError("the counts of a draw's branches do not add up")
            placed, left = self._pieces.after(piece, option) if shape.needed > 1 else ([entry], [])
            chosen, terms, pieces = chosen + placed, _after(terms, placed), pieces + left
        return chosen, pieces

    def _ways(self, terms: list[_Term], chosen: list[int]) -> tuple[int, int]:
        """The number of ways to finish the cover with the rare gcds, and the number without that condition.

        The first term avoids none of them.
        """
        ways = [term.covers.ways(np.flatnonzero(term.live), self._size - len(chosen)) for term in terms]
        return sum(term.sign * count for term, count in zip(terms, ways, strict=True)), ways[0]


def _after(terms: list[_Term], placed: list[int]) -> list[_Term]:
    return [later for term in terms if (later := term.after(placed))]


def _rare_ones(
    rhythm: Rhythm, forbidden: Gcds, required: list[Gcds], wanted: int
) -> tuple[list[Gcds], dict[Gcds, int]]:
    """Required sets such that a fair share of the complements that have them has all; and their terms, with signs.

    Each one may double the terms, so the one that rules out the most comes first.
    """
    known: Known = {}

    def total(signs: dict[Gcds, int]) -> int:
        return sum(sign * Counts(rhythm, gcds, known).complements(rhythm.n) for gcds, sign in signs.items())

    def requiring(signs: dict[Gcds, int], gcds: Gcds) -> dict[Gcds, int]:
        more = Counter(signs)
        for avoided, sign in signs.items():
            more[avoided | gcds] -= sign
        return {avoided: sign for avoided, sign in more.items() if sign}

    rare: list[Gcds] = []
    signs = {forbidden: 1}
    while (left := total(signs)) > _MOST_TRIES * wanted and len(rare) < len(required):
        rare.append(
            min((gcds for gcds in required if gcds not in rare), key=lambda gcds: total(requiring(signs, gcds)))
        )
        signs = requiring(signs, rare[-1])
    if left < wanted or (len(rare) == len(required) and left != wanted):
        raise VerificationError(f"there are {left} sets to draw from, where {wanted} were expected")
    return rare, signs

"""Why a rhythm does not tile, in words that can be checked by hand or with a few lines of code."""

import numpy as np
from numpy.typing import NDArray

from vuza.algebra.cyclotomic import facts_of
from vuza.algebra.gcds import differences_with, forbidden_gcds, gcds_of
from vuza.algebra.necessity import proof_of_t2
from vuza.algebra.rhythm import Rhythm

_MOST_CASES, _MOST_WORK = 40, 400_000_000


def why_it_does_not_tile(rhythm: Rhythm) -> str:
    """The reason for a rhythm that satisfies (T1), and of which a search has found no complement."""
    n, forbidden = rhythm.n, forbidden_gcds(rhythm.n, rhythm.onsets) - {rhythm.n}
    if cases := _Cases(rhythm, ~differences_with(n, forbidden)).all():
        of = "A" if forbidden == gcds_of(n, rhythm.onsets) else "rA, for an r coprime to |A| (Tijdeman)"
        rule = f"no two entries differ by a number whose gcd with {n} is that of a difference in {of} (Sands)"
        return f"if a voice enters at 0, {cases}. For {rule}: {', '.join(map(str, sorted(forbidden)))}"
    if (missing := facts_of(rhythm).missing) and (proof := proof_of_t2(n, len(rhythm))):
        return f"(T2) fails for want of Phi_{missing[0]}, and {proof}"
    return f"a complete search finds no complement, and we find no proof of fewer than {_MOST_CASES} cases"


class _Cases:
    """A short search that always goes on at the beat with the fewest entries left to strike it."""

    def __init__(self, rhythm: Rhythm, allowed: NDArray[np.bool_]) -> None:
        self._rhythm, self._allowed = rhythm, allowed
        self._left = min(_MOST_CASES, _MOST_WORK // (rhythm.n * len(rhythm)))

    def all(self) -> str:
        """Empty if there are too many."""
        return self._after([0], self._allowed)

    def _after(self, placed: list[int], live: NDArray[np.bool_]) -> str:
        n, self._left = self._rhythm.n, self._left - 1
        if self._left < 0:
            return ""
        twice, strikers = np.tile(live, 2), np.zeros(n, dtype=np.int32)
        for a in self._rhythm:
            strikers += twice[n - a : 2 * n - a]
        strikers[np.add.outer(placed, self._rhythm.onsets) % n] = n
        beat, cases = int(strikers.argmin()), []
        for entry in sorted(b for a in self._rhythm if live[b := (beat - a) % n]):
            if not (case := self._after([*placed, entry], live & np.roll(self._allowed, entry))):
                return ""
            cases.append(f"{entry} (then {case})")
        return f"beat {beat} needs an entry at {' or at '.join(cases)}" if cases else f"none can strike beat {beat}"

"""Exact counts, without listing."""

from collections.abc import Callable, Iterator
from math import gcd, inf

import numpy as np

from vuza.algebra.arithmetic import divisors, moebius_terms, totient, units
from vuza.algebra.gcds import Gcds, forbidden_gcds
from vuza.algebra.rhythm import Rhythm
from vuza.counting.covers import Covers
from vuza.counting.problem import Problem


class Unfinished(Exception):
    """A count has used the nodes that it was given. Asking again goes on from there."""


Known = dict[tuple[int, int, Gcds], int | Covers]
"""Finished and unfinished counts, by n, |A| and the forbidden gcds. Given a rhythm, nothing else matters (Sands)."""


class Counts:
    """The counts for one rhythm. `nodes` is the work done so far.

    Only complements without the gcds in `avoid` count. A search that needs more than `most_nodes` raises `Unfinished`.
    `tick` is called often, and may raise to give up.
    """

    def __init__(
        self,
        rhythm: Rhythm,
        avoid: Gcds = frozenset(),
        known: Known | None = None,
        most_nodes: float = inf,
        tick: Callable[[], None] = lambda: None,
    ) -> None:
        self._whole = Problem(rhythm.n, rhythm.onsets, forbidden_gcds(rhythm.n, rhythm.onsets) | avoid)
        self._known, self._most_nodes = {} if known is None else known, most_nodes
        self.nodes, self._tick = 0, tick

    def complements(self, period: int) -> int:
        """T(d): how many complements the shift by d leaves as they are. T(n) counts them all."""
        folded = self._whole.with_period(period)
        core, power = folded.reduced() if folded else (None, 1)
        if core is None or core.n == 1:
            return int(core is not None)
        key = (core.n, len(core.onsets), core.forbidden)
        found = self._known[key] if key in self._known else core.covers()
        if isinstance(found, Covers):
            self._known[key] = found
            found = self._known[key] = self._finished(found)
        return found**power

    def translation_classes(self, periodic: bool = False) -> int:
        """Moebius inversion leaves the aperiodic complements, n in each class. Burnside's lemma counts all classes."""
        n = self._whole.n
        terms = [(d, totient(n // d)) for d in divisors(n)] if periodic else moebius_terms(n)
        return _exactly(sum(weight * self.complements(d) for d, weight in terms), n)

    def affine_classes(self, periodic: bool = False) -> int:
        """The same inversion, on the numbers of affine orbits."""
        n = self._whole.n
        return sum(sign * self._affine_orbits(d) for d, sign in ([(n, 1)] if periodic else moebius_terms(n)))

    def _affine_orbits(self, d: int) -> int:
        """Burnside's lemma on all complements in Z_d, with one count for each kind of map x -> ux + t."""
        folded = self._whole.with_period(d)
        if folded is None or not self.complements(d):
            return 0
        total = 0
        for u, generators in _cyclic_subgroups(d):
            # Conjugating by translations leaves t modulo e, and by units leaves only gcd(t, e).
            e = gcd(u - 1, d)
            for t in divisors(e):
                fixed = self.complements(t) if u == 1 else self._finished(folded.covers((u * np.arange(d) + t) % d))
                total += generators * (d // e) * totient(e // t) * fixed
        return _exactly(total, d * totient(d))

    def _finished(self, covers: Covers) -> int:
        before = covers.nodes
        count = covers.count(self._most_nodes, self._tick)
        self.nodes += covers.nodes - before
        if count is None:
            raise Unfinished
        return count


def _cyclic_subgroups(n: int) -> Iterator[tuple[int, int]]:
    """A generator of each cyclic group of units, and how many generators that group has."""
    seen: set[int] = set()
    for u in units(n):
        if u not in seen:
            powers = [u]
            while powers[-1] != 1:
                powers.append(powers[-1] * u % n)
            generators = [power for k, power in enumerate(powers, start=1) if gcd(k, len(powers)) == 1]
            seen.update(generators)
            yield u, len(generators)


def _exactly(total: int, divisor: int) -> int:
    count, remainder = divmod(total, divisor)
    if remainder:
        raise ArithmeticError(f"a count of orbits is not a whole number: remainder {remainder} of {divisor}")
    return count

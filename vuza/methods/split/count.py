"""Exact counts, without listing."""

from collections.abc import Iterator
from math import gcd

from vuza.algebra.arithmetic import divisors, moebius_terms, units
from vuza.algebra.rhythm import Rhythm
from vuza.methods.split.cosets import core_of, quotient
from vuza.methods.split.covers import Covers


class Counts:
    """The counts for one rhythm. `nodes` is the work done so far."""

    def __init__(self, rhythm: Rhythm) -> None:
        self._rhythm = rhythm
        self._totals: dict[tuple[int, tuple[int, ...]], int] = {}
        self.nodes = 0

    def complements(self, period: int) -> int:
        """T(d): how many complements the shift by d leaves as they are. T(n) counts them all."""
        folded = quotient(self._rhythm.onsets, period)
        if folded is None:
            return 0
        core = core_of(period, folded)
        key = (core.modulus, core.onsets)
        if key not in self._totals:
            covers = Covers(*key)
            self._totals[key] = covers.total()
            self.nodes += covers.nodes
        return self._totals[key] ** core.cosets

    def translation_classes(self) -> int:
        """Moebius inversion leaves the aperiodic complements, and each class has n of them."""
        n = self._rhythm.n
        return _exactly(sum(sign * self.complements(d) for d, sign in moebius_terms(n)), n)

    def affine_classes(self) -> int:
        """The same inversion, on the numbers of affine orbits."""
        return sum(sign * self._affine_orbits(d) for d, sign in moebius_terms(self._rhythm.n))

    def _affine_orbits(self, d: int) -> int:
        """Burnside's lemma on all complements in Z_d, with one count for each kind of map x -> ux + t."""
        folded, fixed = quotient(self._rhythm.onsets, d), self.complements(d)
        if folded is None or not fixed:
            return 0
        covers, total = Covers(d, folded), 0
        for u, generators in _cyclic_subgroups(d):
            # Conjugating by translations leaves t modulo e, and by units leaves only gcd(t, e).
            e = gcd(u - 1, d)
            for t in divisors(e):
                fixed = self.complements(t) if u == 1 else covers.invariant(u, t)
                total += generators * (d // e) * len(units(e // t)) * fixed
        self.nodes += covers.nodes
        return _exactly(total, d * len(units(d)))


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

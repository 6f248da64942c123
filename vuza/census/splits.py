"""The splits of a period: the ways to give each prime power of n to one side of a tiling."""

from collections.abc import Collection
from dataclasses import dataclass
from functools import cached_property
from itertools import combinations
from math import prod

from vuza.algebra.arithmetic import divisors, full_power, prime_powers, primes
from vuza.algebra.constructions import coven_meyerowitz_tile
from vuza.algebra.gcds import Gcds, breaking_period, gcds_of
from vuza.algebra.rhythm import Rhythm
from vuza.census.masks import Mask


@dataclass(frozen=True)
class Side:
    """The tiles of Z_n with this S. Given (T2), they are the complements of the other side's standard tile."""

    n: int
    S: tuple[int, ...]
    periodic: bool = False
    """Whether periodic tiles are let in."""

    @cached_property
    def other(self) -> "Side":
        return Side(self.n, tuple(s for s in prime_powers(self.n) if s not in self.S), self.periodic)

    @property
    def name(self) -> str:
        return ".".join(map(str, self.S))

    @cached_property
    def size(self) -> int:
        return prod(primes(s)[0] for s in self.S)

    @cached_property
    def standard(self) -> Rhythm:
        return coven_meyerowitz_tile(self.S, self.n)

    @cached_property
    def own(self) -> Gcds:
        """The gcds of the standard tile, which the other side never has."""
        return gcds_of(self.n, self.standard.onsets)

    @cached_property
    def free(self) -> tuple[int, ...]:
        """The gcds that either side may have, though never both in one tiling."""
        return tuple(d for d in divisors(self.n)[:-1] if d not in self.own and d not in self.other.own)

    @cached_property
    def everything(self) -> Mask:
        return self.mask(self.free)

    @cached_property
    def required(self) -> tuple[Mask, ...]:
        """The sets of gcds that make a tile aperiodic: it is aperiodic exactly if it has a gcd from each of them."""
        possible = [] if self.periodic else [p for p in primes(self.n) if full_power(self.n, p) in self.S]
        return tuple(self.mask(breaking_period(self.n, p, self.other.own)) for p in possible)

    def mask(self, gcds: Collection[int]) -> Mask:
        """The free gcds among these, as the bits of an integer."""
        return sum(1 << i for i, d in enumerate(self.free) if d in gcds)

    def gcds(self, mask: Mask) -> Gcds:
        return frozenset(d for i, d in enumerate(self.free) if mask >> i & 1)

    def __str__(self) -> str:
        return " | ".join("{" + ",".join(map(str, side.S)) + "}" for side in (self, self.other))


def splits_of(n: int, periodic: bool = False) -> list[Side]:
    """One side of each split: the smaller one, or of two equals that with the lesser S.

    >>> [str(side) for side in splits_of(12)]
    ['{} | {2,3,4}', '{2} | {3,4}', '{4} | {2,3}', '{3} | {2,4}']
    """
    powers = prime_powers(n)
    sides = [Side(n, chosen, periodic) for count in range(len(powers) + 1) for chosen in combinations(powers, count)]
    return sorted((side for side in sides if _rank(side) < _rank(side.other)), key=_rank)


def split_with(n: int, powers: Collection[int]) -> Side:
    """The split that gives one side these prime powers, as `splits_of` lists it."""
    side = Side(n, tuple(sorted(powers)))
    return min(side, side.other, key=_rank)


def _rank(side: Side) -> tuple[int, tuple[int, ...]]:
    return side.size, side.S

"""What follows from n alone: the splits, their standard tiles, and the gcds that are free.

Here "the gcds of A" are the gcds with n of its non-zero differences. Sets with |A||B| = n tile Z_n exactly if they
have no gcd in common (Sands).
"""

from collections.abc import Iterable
from dataclasses import dataclass
from functools import cache, cached_property
from itertools import combinations
from math import gcd

from vuza_check.errors import require

Gcds = frozenset[int]


@cache
def divisors(n: int) -> list[int]:
    return [d for d in range(1, n + 1) if n % d == 0]


@cache
def primes(n: int) -> list[int]:
    return [p for p in divisors(n) if len(divisors(p)) == 2]


def prime_powers(n: int) -> list[int]:
    return [d for d in divisors(n) if len(primes(d)) == 1]


def gcds_of(n: int, onsets: Iterable[int]) -> Gcds:
    return frozenset(gcd(difference, n) for difference in {a - b for a, b in combinations(onsets, 2)})


@dataclass(frozen=True)
class Side:
    """The tiles of Z_n whose polynomial has the factor Phi_s for just the prime powers s in S."""

    n: int
    S: frozenset[int]

    @cached_property
    def other(self) -> "Side":
        return Side(self.n, frozenset(prime_powers(self.n)) - self.S)

    @cached_property
    def standard(self) -> list[int]:
        """The tile of Coven and Meyerowitz. By (T2), it tiles with every tile of the other side."""
        tile = [0]
        for s in self.S:
            (p,) = primes(s)
            step = s // p * max(t for t in divisors(self.n) if t % p)
            tile = [(a + k * step) % self.n for a in tile for k in range(p)]
        return sorted(tile)

    @cached_property
    def own(self) -> Gcds:
        """The gcds of the standard tile. The other side never has one of them."""
        return gcds_of(self.n, self.standard)

    @cached_property
    def free(self) -> Gcds:
        return frozenset(divisors(self.n)[:-1]) - self.own - self.other.own

    @cached_property
    def required(self) -> list[Gcds]:
        """The required sets of gcds: an aperiodic tile has a gcd from each of them.

        Let p^e be the full power of p in n, and let B have b but not b + n/p. Then another voice of the other side's
        standard tile strikes that beat: b + n/p = b' + a. So b' - b = n/p - a, where a is not 0. If p^e is in S, the
        difference n/p - a is not 0 either, as the standard tile lacks the gcd n/p. The sets below are the free gcds of
        these differences. (If p^e is not in S, no tile of this side has the period n/p.)

        No such difference has one of this side's own gcds, so taking the free ones loses nothing. A gcd is a side's own
        just if each prime q divides it either fully, or exactly k - 1 times with q^k in that side's S. As a is not 0,
        some q divides it exactly k - 1 times with q^k in the other side's S. That q^k is not p^e, so it divides n/p.
        Hence q also divides n/p - a exactly k - 1 times, and q^k is not in our S.
        """
        steps = [self.n // p for p in primes(self.n) if self.n // p not in self.other.own]
        return [self.free & {gcd(step - a, self.n) for a in self.other.standard[1:]} for step in steps]

    def among_free(self, gcds: Iterable[int]) -> Gcds:
        """Read a list of gcds from the certificate, which must all be free."""
        require(self.free >= set(gcds), f"{sorted(gcds)} are not all free gcds")
        return frozenset(gcds)

    def __str__(self) -> str:
        return "{" + ",".join(map(str, sorted(self.S))) + "}"


def splits(n: int) -> set[frozenset[frozenset[int]]]:
    """Each way to share out the prime powers, as an unordered pair. Every tiling belongs to one, by (T1)."""
    powers = frozenset(prime_powers(n))
    subsets = [frozenset(chosen) for size in range(1, len(powers) + 1) for chosen in combinations(powers, size)]
    return {frozenset({subset, powers - subset}) for subset in subsets}

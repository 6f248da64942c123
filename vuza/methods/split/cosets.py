"""Reducing a rhythm to the subgroup that it generates, and to quotients."""

from dataclasses import dataclass
from math import gcd

from vuza.algebra.arithmetic import primes


@dataclass(frozen=True)
class Core:
    """A = a + g A' in Z_(g m). A complement of A is any choice of a complement of A' for each coset."""

    cosets: int
    """g"""
    modulus: int
    """m"""
    onsets: tuple[int, ...]
    """A', which contains 0 and generates Z_m."""


def core_of(n: int, onsets: tuple[int, ...]) -> Core:
    """Reduce a rhythm to the subgroup that its differences generate.

    >>> core_of(72, (1, 9, 17, 19, 27, 35))
    Core(cosets=2, modulus=36, onsets=(0, 4, 8, 9, 13, 17))
    """
    g = gcd(n, *(a - onsets[0] for a in onsets))
    return Core(g, n // g, tuple((a - onsets[0]) // g for a in onsets))


def free_part(n: int, size: int) -> int:
    """The greatest divisor r of n that is coprime to |A|. If A tiles with B, so does rA (Tijdeman)."""
    for p in primes(size):
        while n % p == 0:
            n //= p
    return n


def quotient(onsets: tuple[int, ...], d: int) -> tuple[int, ...] | None:
    """A modulo d, whose complements are those of A with period d. None if it plainly has none."""
    size = len(onsets)
    if d % size:
        return None
    bound = d // free_part(d, size)  # rA collides modulo d just if A collides modulo d / r
    return tuple(sorted(a % d for a in onsets)) if len({a % bound for a in onsets}) == size else None

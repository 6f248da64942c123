"""Rhythms from the classical constructions."""

from collections.abc import Iterable, Iterator
from math import gcd, lcm

from vuza.algebra.arithmetic import divisors, prime_powers, primes
from vuza.algebra.cyclotomic import facts_of
from vuza.algebra.rhythm import Rhythm, checked_n
from vuza.errors import InputError


def is_vuza_period(n: int) -> bool:
    """Tell whether a cycle of n beats holds a Vuza canon: a tiling by two aperiodic rhythms.

    Parameters
    ----------
    n : int
        The number of beats in the cycle.

    Returns
    -------
    bool

    Raises
    ------
    InputError
        If n is not a whole number from 1 to 2,000,000.

    Examples
    --------
    >>> [n for n in range(1, 150) if is_vuza_period(n)]
    [72, 108, 120, 144]
    """
    return any(_parameters(checked_n(n)))


def vuza_rhythms(n: int) -> list[Rhythm]:
    """Construct the standard Vuza rhythms of a period: aperiodic rhythms that have an aperiodic complement.

    There is one for each way to write n = p1 n1 p2 n2 n3, with all five above 1 and p1 n1 coprime to p2 n2. It is
    n3 p1 n1 {0, ..., n2 - 1} + n3 p2 n2 {0, ..., n1 - 1}. Most Vuza rhythms are not of this form; `census_of` has all.

    Parameters
    ----------
    n : int
        The number of beats in the cycle.

    Returns
    -------
    list of Rhythm
        The rhythms, the smallest first. The list is empty unless n is a Vuza period.

    Raises
    ------
    InputError
        If n is not a whole number from 1 to 2,000,000.

    Examples
    --------
    >>> vuza_rhythms(72)
    [Rhythm(n=72, onsets=(0, 8, 16, 18, 26, 34))]
    """
    return [rhythm for _, rhythm in named_vuza_rhythms(n)]


def named_vuza_rhythms(n: int) -> Iterator[tuple[tuple[int, ...], Rhythm]]:
    """Each standard rhythm with its (p1, n1, p2, n2, n3)."""
    for p1, n1, p2, n2, n3 in sorted(_parameters(checked_n(n)), key=lambda p: (p[1] * p[3], p[4], p)):
        yield (p1, n1, p2, n2, n3), Rhythm(n, (n3 * (p1 * n1 * i + p2 * n2 * j) for i in range(n2) for j in range(n1)))


def coven_meyerowitz_tile(powers: Iterable[int], n: int | None = None) -> Rhythm:
    """Construct Coven and Meyerowitz's standard tile for a set S of prime powers.

    Its polynomial is the product of Phi_s(x^t) over s in S, where Phi_s is the s-th cyclotomic polynomial and t is the
    greatest divisor of n that is coprime to s.

    Parameters
    ----------
    powers : collection of int
        The set S. Each member is a power of a prime, and divides n.
    n : int, optional
        The number of beats in the cycle. By default it is the least common multiple of the powers.

    Returns
    -------
    Rhythm

    Raises
    ------
    InputError
        If one of the powers is no prime power that divides n.

    Examples
    --------
    >>> coven_meyerowitz_tile([3, 4], 12)
    Rhythm(n=12, onsets=(0, 2, 4, 6, 8, 10))
    """
    chosen = sorted({checked_n(s) for s in powers})
    n = checked_n(lcm(*chosen) if n is None else n)
    onsets = [0]
    for s in chosen:
        if s not in prime_powers(n):
            raise InputError(f"{s} is not a prime power that divides {n}")
        (p,) = primes(s)
        step = s // p * max(t for t in divisors(n) if t % p)
        onsets = [(a + k * step) % n for a in onsets for k in range(p)]
    return Rhythm(n, onsets)


def standard_complement_of(rhythm: Rhythm) -> Rhythm | None:
    """The standard tile of the prime powers of n that the rhythm lacks. None unless (T1) and (T2) hold."""
    facts = facts_of(rhythm)
    return coven_meyerowitz_tile(set(prime_powers(rhythm.n)) - set(facts.S), rhythm.n) if facts.tiles else None


def _parameters(n: int) -> Iterator[tuple[int, int, int, int, int]]:
    for first in divisors(n):
        for second in divisors(n // first)[:-1]:
            if first < second and gcd(first, second) == 1:
                for n1 in divisors(first)[1:-1]:
                    for n2 in divisors(second)[1:-1]:
                        yield first // n1, n1, second // n2, n2, n // (first * second)

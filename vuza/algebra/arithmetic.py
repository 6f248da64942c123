"""Divisors, primes and units of the period. Periods are small enough for trial division."""

from functools import lru_cache
from itertools import combinations
from math import gcd, isqrt, prod


@lru_cache(maxsize=4096)
def primes(n: int) -> tuple[int, ...]:
    """The primes that divide n, in increasing order.

    >>> primes(180)
    (2, 3, 5)
    """
    found, p = [], 2
    while p * p <= n:
        if n % p == 0:
            found.append(p)
            n //= full_power(n, p)
        p += 1
    return (*found, n) if n > 1 else tuple(found)


def full_power(n: int, p: int) -> int:
    """The greatest power of p that divides n."""
    return p * full_power(n // p, p) if n % p == 0 else 1


@lru_cache(maxsize=4096)
def divisors(n: int) -> tuple[int, ...]:
    """The divisors of n, in increasing order."""
    small = [d for d in range(1, isqrt(n) + 1) if n % d == 0]
    return tuple(sorted({*small, *(n // d for d in small)}))


def prime_powers(n: int) -> tuple[int, ...]:
    """The divisors of n that are powers of one prime.

    >>> prime_powers(72)
    (2, 3, 4, 8, 9)
    """
    return tuple(d for d in divisors(n) if len(primes(d)) == 1)


def units(n: int) -> list[int]:
    """The units of Z_n, starting with 1."""
    return [u for u in range(1, max(n, 2)) if gcd(u, n) == 1]


def totient(n: int) -> int:
    """The number of units of Z_n.

    >>> totient(1), totient(72)
    (1, 24)
    """
    return n // prod(primes(n)) * prod(p - 1 for p in primes(n))


def moebius_terms(n: int) -> list[tuple[int, int]]:
    """The pairs (d, mu(n / d)) over the divisors d of n for which mu does not vanish.

    >>> moebius_terms(12)
    [(12, 1), (6, -1), (4, -1), (2, 1)]
    """
    factors = primes(n)
    return [
        (n // prod(chosen), (-1) ** size) for size in range(len(factors) + 1) for chosen in combinations(factors, size)
    ]


def exact_quotient(total: int, divisor: int) -> int:
    """Divide a total into a number of orbits. A remainder would show a wrong count, so it raises an error."""
    count, remainder = divmod(total, divisor)
    if remainder:
        raise ArithmeticError(f"a count of orbits is not a whole number: remainder {remainder} of {divisor}")
    return count

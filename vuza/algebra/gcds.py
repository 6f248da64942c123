"""Div(A): the gcds with n of the non-zero differences in A.

Sets with |A||B| = n tile Z_n exactly if Div(A) and Div(B) are disjoint (Sands).
"""

from collections.abc import Iterable, Sequence

import numpy as np
from numpy.typing import NDArray

from vuza.algebra.arithmetic import divisors, full_power, primes

Gcds = frozenset[int]

_MOST_PAIRS_LISTED = 1 << 16


def gcds_of(n: int, onsets: Sequence[int]) -> Gcds:
    """Div(A): the set of the gcds with n of the non-zero differences between the onsets.

    >>> sorted(gcds_of(72, [0, 8, 16, 18, 26, 34]))
    [2, 8, 18]
    """
    beats = np.asarray(onsets, dtype=np.int64)
    if len(beats) ** 2 <= _MOST_PAIRS_LISTED:
        occurs = np.zeros(n, dtype=bool)
        occurs[beats[:, None] - beats] = True
        return frozenset(np.gcd(np.flatnonzero(occurs), n).tolist()) - {n}
    pairs: dict[int, int] = {}  # how many differences have each gcd
    for d in reversed(divisors(n)):
        congruent = int((np.bincount(beats % d) ** 2).sum())
        pairs[d] = congruent - sum(count for multiple, count in pairs.items() if multiple % d == 0)
    return frozenset(d for d, count in pairs.items() if count) - {n}


def forbidden_gcds(n: int, onsets: Sequence[int]) -> Gcds:
    """The gcds that no complement has: those of rA, for r coprime to |A|, which tiles as A does (Tijdeman).

    The set holds n itself if the onsets of some rA collide. Then A has no complement.
    """
    forbidden = set(gcds_of(n, onsets))
    coprime = [p for p in primes(n) if len(onsets) % p]
    for d in divisors(n):
        if d in forbidden:
            forbidden.update(d * p for p in coprime if n % (d * p) == 0)
    return frozenset(forbidden)


def breaking_period(n: int, p: int, partner: Gcds) -> Gcds:
    """The gcds that rule out the period n/p.

    A complement of a set with the gcds `partner` lacks the period n/p exactly if it has one of these gcds.

    They are the partner's gcds with the full power of p, divided by p, and the reverse. For let b be in B and
    b + n/p not. Then b + n/p + a = b' + a' with a != a', and b' - b = a - a' + n/p. Adding n/p can change only
    the power of p in a gcd, and only between the full one and the next. Conversely, a set of period n/p that has one
    of two such gcds has the other too. The partner must lack n/p, or no complement has that period.

    >>> sorted(breaking_period(72, 2, frozenset({2, 8, 18})))
    [4]
    """
    full = full_power(n, p)
    lower = {d // p for d in partner if d % full == 0}
    return frozenset(lower | {d * p for d in partner if full_power(d, p) * p == full})


def differences_with(n: int, gcds: Iterable[int]) -> NDArray[np.bool_]:
    """For each residue, whether its gcd with n is one of these. That of 0 is n."""
    chosen, marked = set(gcds), np.empty(n, dtype=bool)
    for d in divisors(n):
        marked[::d] = d in chosen
    return marked

"""The cyclotomic factors of a rhythm's polynomial, and the Coven-Meyerowitz conditions."""

from dataclasses import dataclass
from itertools import product
from math import prod

import numpy as np
from numpy.typing import NDArray

from vuza.algebra.arithmetic import divisors, prime_powers, primes
from vuza.algebra.classes import Block
from vuza.algebra.necessity import proof_of_t2
from vuza.algebra.rhythm import Rhythm


@dataclass(frozen=True)
class CyclotomicFacts:
    """The cyclotomic factors of a rhythm's polynomial A(x), and what they imply. `cyclotomic_facts` gives them.

    Attributes
    ----------
    R : tuple of int
        The divisors d > 1 of n for which the cyclotomic polynomial Phi_d divides A(x).
    S : tuple of int
        The prime powers in R.
    t1 : bool
        The condition (T1): the number of onsets is the product of the primes under the members of S.
    t2 : bool
        The condition (T2): R holds every product of members of S that are powers of distinct primes.
    missing : tuple of int
        The products that (T2) asks for and R lacks.
    tiles : bool or None
        Whether the rhythm tiles Z_n. It is None if (T2) fails where no theorem or proof of ours shows it necessary.

    Examples
    --------
    >>> import vuza
    >>> vuza.cyclotomic_facts([0, 2], 4)
    CyclotomicFacts(R=(4,), S=(4,), t1=True, t2=True, missing=(), tiles=True)
    """

    R: tuple[int, ...]
    S: tuple[int, ...]
    t1: bool
    t2: bool
    missing: tuple[int, ...]
    tiles: bool | None


def facts_of(rhythm: Rhythm) -> CyclotomicFacts:
    """Compute R_A, S_A, (T1) and (T2) in exact integer arithmetic.

    >>> facts_of(Rhythm(72, [0, 8, 16, 18, 26, 34]))
    CyclotomicFacts(R=(3, 4, 6, 12, 24, 36), S=(3, 4), t1=True, t2=True, missing=(), tiles=True)
    """
    (factors,) = factors_of_each(rhythm.n, np.array([rhythm.onsets]))
    powers = tuple(d for d in factors if len(primes(d)) == 1)
    choices = [[1, *(s for s in powers if s % p == 0)] for p in primes(rhythm.n)]
    missing = tuple(sorted({prod(choice) for choice in product(*choices)} - {1, *factors}))
    t1 = prod(primes(s)[0] for s in powers) == len(rhythm)
    undecided = t1 and missing and not proof_of_t2(rhythm.n, len(rhythm))
    return CyclotomicFacts(factors, powers, t1, not missing, missing, None if undecided else t1 and not missing)


def prime_power_factors(rhythm: Rhythm) -> tuple[int, ...]:
    """The set S of a rhythm alone, which is quicker to find than all its facts."""
    row = np.array([rhythm.onsets], dtype=np.int64)
    return tuple(s for s in prime_powers(rhythm.n) if have_factor(row, s)[0])


def factors_of_each(n: int, rows: Block) -> list[tuple[int, ...]]:
    """For each row of onsets, its set R: the divisors d > 1 of n for which Phi_d divides its polynomial."""
    candidates, wide = np.array(divisors(n)[1:], dtype=np.int64), rows.astype(np.int64)
    divides = np.array([have_factor(wide, d) for d in candidates.tolist()], dtype=bool).reshape(-1, len(rows))
    return [tuple(candidates[own].tolist()) for own in divides.T]


def have_factor(rows: NDArray[np.int64], d: int) -> NDArray[np.bool_]:
    """For each row, whether Phi_d divides A(x), in O(d) steps for each prime of d.

    The product of 1 - x^(d/p) over the primes p of d vanishes at exactly the d-th roots of unity that
    are not primitive. So A(x) times it is 0 modulo x^d - 1 if and only if A vanishes at the primitive ones.
    """
    places = rows % d + d * np.arange(len(rows))[:, None]
    coefficients = np.bincount(places.ravel(), minlength=d * len(rows)).reshape(len(rows), d)
    for p in primes(d):
        coefficients = coefficients - np.roll(coefficients, d // p, axis=1)
    return np.count_nonzero(coefficients, axis=1) == 0

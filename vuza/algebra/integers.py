"""Whether a finite set tiles the integers, by the conditions of Coven and Meyerowitz."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise, product
from math import lcm, prod

import numpy as np

from vuza.algebra.arithmetic import prime_powers, primes, totient
from vuza.algebra.constructions import coven_meyerowitz_tile
from vuza.algebra.cyclotomic import have_factor
from vuza.algebra.rhythm import MAX_N, Rhythm
from vuza.errors import InputError, TooLargeError

PREPRINTS = "unrefereed preprints (arXiv 2609.22280 and 2609.14026)"


@dataclass(frozen=True)
class IntegerTiling:
    """Whether a finite set tiles the integers. `tiles_integers` gives this, and it is true in a condition if so.

    Attributes
    ----------
    onsets : tuple of int
        The set, sorted.
    S : tuple of int
        All the prime powers s for which the cyclotomic polynomial Phi_s divides the set's polynomial.
    t1, t2 : bool
        Whether Coven and Meyerowitz's conditions (T1) and (T2) hold.

    Examples
    --------
    >>> import vuza
    >>> vuza.tiles_integers([0, 1, 3]).conclusion
    'it does not tile Z, as (T1) fails'
    """

    onsets: tuple[int, ...]
    S: tuple[int, ...]
    t1: bool
    t2: bool

    @property
    def tiles(self) -> bool:
        """Whether translates of the set cover all the integers exactly once."""
        return self.t1 and self.t2

    def __bool__(self) -> bool:
        return self.tiles

    @property
    def rests_on_preprints(self) -> bool:
        """Whether the answer is "no" only because (T2) is necessary, where no refereed work proves that."""
        return self.t1 and not self.t2 and len(primes(len(self.onsets))) > 2

    @property
    def least_period(self) -> int | None:
        """The least period of any tiling by the set, which divides all the others. None if the set does not tile."""
        return lcm(*self.S) if self.tiles else None

    @cached_property
    def complement(self) -> Rhythm | None:
        """One period of a complement that has the least period. None if the set does not tile."""
        if (n := self.least_period) is None:
            return None
        if n > MAX_N:
            raise TooLargeError(f"the set tiles Z, but its least period {n:,} is above the limit of {MAX_N:,}")
        return coven_meyerowitz_tile(set(prime_powers(n)) - set(self.S), n)

    @property
    def conclusion(self) -> str:
        """The answer and its reason, as a sentence."""
        if self.tiles:
            return f"it tiles Z with least period {self.least_period}, as (T1) and (T2) hold"
        if not self.t1:
            return "it does not tile Z, as (T1) fails"
        if self.rests_on_preprints:
            return f"it does not tile Z, as (T2) fails; for a size with three primes or more, this rests on {PREPRINTS}"
        return "it does not tile Z, as (T2) fails and the size has at most two prime factors"


def tiling_of(onsets: list[int]) -> IntegerTiling:
    """Test (T1) and (T2) for a set of integers, over all prime powers.

    >>> tiling_of([0, 1, 8, 9]).least_period
    16
    """
    ordered = sorted(onsets)
    if not ordered:
        raise InputError("a rhythm needs at least one onset")
    if len(set(ordered)) < len(ordered):
        raise InputError(f"onset {next(a for a, b in pairwise(ordered) if a == b)} is given twice")
    if (degree := ordered[-1] - ordered[0]) > MAX_N:
        raise TooLargeError(f"the set spans {degree:,} beats, above the limit of {MAX_N:,}")
    row = np.array([[onset - ordered[0] for onset in ordered]])

    def divides(d: int) -> bool:
        return totient(d) <= degree and bool(have_factor(row, d)[0])

    # Phi_(p^k)(1) = p, so only the primes of |A| come into question.
    by_prime = {p: [s for s in _powers(p, 2 * degree) if divides(s)] for p in primes(len(ordered))}
    t1 = prod(p ** len(powers) for p, powers in by_prime.items()) == len(ordered)
    products = (prod(choice) for choice in product(*([1, *powers] for powers in by_prime.values())))
    t2 = all(d == 1 or (d <= 8 * degree and divides(d)) for d in products)  # here phi(d) > d / 8
    return IntegerTiling(tuple(ordered), tuple(sorted(s for powers in by_prime.values() for s in powers)), t1, t2)


def _powers(p: int, most: int) -> Iterator[int]:
    power = p
    while power <= most:
        yield power
        power *= p

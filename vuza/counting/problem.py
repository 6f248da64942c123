"""A question for the counter, and the smaller questions that it comes down to."""

from dataclasses import dataclass
from math import gcd

import numpy as np

from vuza.algebra.arithmetic import primes
from vuza.algebra.gcds import Gcds, breaking_period, differences_with
from vuza.counting.covers import Covers


@dataclass(frozen=True)
class Problem:
    """The complements of a rhythm in Z_n that have none of the gcds. These include the rhythm's own."""

    n: int
    onsets: tuple[int, ...]
    forbidden: Gcds

    def with_period(self, d: int) -> "Problem | None":
        """The same question in Z_d, whose answers are the complements with period d. None if there are none."""
        forbidden = frozenset(gcd(f, d) for f in self.forbidden)
        if d in forbidden or d % len(self.onsets):
            return None
        return Problem(d, tuple(a % d for a in self.onsets), forbidden)

    def reduced(self) -> "tuple[Problem | None, int]":
        """A problem without cosets or a forced period, and the power of its count that is this one's."""
        n, g = self.n, gcd(self.n, *self.forbidden)
        if n // g % len(self.onsets):  # each coset is tiled by itself
            return None, 1
        if g > 1:
            onsets = tuple((a - self.onsets[0]) % n // g for a in self.onsets)
            core, power = Problem(n // g, onsets, frozenset(f // g for f in self.forbidden)).reduced()
            return core, g * power
        for p in primes(n):
            if n // p not in self.forbidden and breaking_period(n, p, self.forbidden) <= self.forbidden:
                quotient = self.with_period(n // p)
                return quotient.reduced() if quotient else (None, 1)
        return self, 1

    def covers(self, image: np.ndarray | None = None) -> Covers:
        return Covers(self.onsets, differences_with(self.n, self.forbidden | {self.n}), image)

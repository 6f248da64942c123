"""A question for the counter, and the smaller questions that it comes down to."""

from collections import Counter
from dataclasses import dataclass
from math import gcd

import numpy as np
from numpy.typing import NDArray

from vuza.algebra.arithmetic import divisors, primes
from vuza.algebra.gcds import Gcds, breaking_period, differences_with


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

    @property
    def key(self) -> tuple[int, int, Gcds]:
        """What identifies the problem. Problems with the same key have the same answers (Sands)."""
        return self.n, len(self.onsets), self.forbidden

    @property
    def cosets(self) -> int:
        """The g such that no gcd between different classes modulo g is forbidden. Each class is tiled by itself."""
        return gcd(self.n, *self.forbidden)

    def in_one_coset(self, g: int) -> "Problem | None":
        """The question within one class modulo g, if the voices or the whole complement must stay in one."""
        fullest, size = Counter(a % g for a in self.onsets).most_common(1)[0]
        if self.n // g % size or len(self.onsets) not in (size, g * size):
            return None
        onsets = [a for a in self.onsets if a % g == fullest]
        shrunk = tuple((a - onsets[0]) % self.n // g for a in onsets)
        return Problem(self.n // g, shrunk, frozenset(f // g for f in self.forbidden if f % g == 0))

    def forced_period(self) -> int | None:
        """An n/p that is a period of every complement, if the forbidden gcds force one."""
        for p in primes(self.n):
            if self.n // p not in self.forbidden and breaking_period(self.n, p, self.forbidden) <= self.forbidden:
                return self.n // p
        return None

    def confining_prime(self) -> int | None:
        """A prime p such that every complement lies in one class modulo p, if there is one."""
        allowed = gcd(*(d for d in divisors(self.n) if d not in self.forbidden))
        return primes(allowed)[0] if allowed > 1 else None

    def reduced(self) -> "tuple[Problem | None, int]":
        """A problem without cosets or a forced period, and the power of its count that is this one's."""
        if (g := self.cosets) > 1:
            smaller = self.in_one_coset(g)
        elif period := self.forced_period():
            smaller = self.with_period(period)
        else:
            return None if self.n % len(self.onsets) else self, 1
        core, power = smaller.reduced() if smaller else (None, 1)
        return core, g * power

    @property
    def forbidden_differences(self) -> NDArray[np.bool_]:
        return differences_with(self.n, self.forbidden | {self.n})

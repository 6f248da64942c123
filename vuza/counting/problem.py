"""A question for the counter, and the smaller questions that it comes down to."""

from collections import Counter
from dataclasses import dataclass
from math import gcd
from typing import NamedTuple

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

    def confined(self, p: int) -> "Problem | None":
        """The question within one class modulo a confining prime. None unless each class has as many onsets."""
        smaller = self.in_one_coset(p)
        return smaller if smaller and len(smaller.onsets) * p == len(self.onsets) else None

    def lifting_prime(self) -> int | None:
        """A prime p such that any entry may move by n/p, whatever the others do, if there is one."""
        for p in primes(self.n):
            m = self.n // p
            if m in self.forbidden and all((d in self.forbidden) == (gcd(d, m) in self.forbidden) for d in self._gcds):
                return p
        return None

    def before_lifting(self, p: int) -> "Problem | None":
        """The question modulo n/p, for a lifting prime p. None if it has no answers.

        Modulo n/p, no two entries may differ as two onsets do. That leaves too few unless the onsets fold p to one.
        """
        m = self.n // p
        onsets = tuple(sorted({a % m for a in self.onsets}))
        if len(onsets) * p != len(self.onsets):
            return None
        return Problem(m, onsets, frozenset(gcd(f, m) for f in self.forbidden) - {m})

    def reduced(self) -> "Reduction":
        """The problem that is left when none of the rules above applies any more."""
        if self.n % len(self.onsets):
            return Reduction(None)
        if (g := self.cosets) > 1:
            core, power, factor = _reduced(self.in_one_coset(g))
            return Reduction(core, g * power, factor**g)
        if period := self.forced_period():
            return _reduced(self.with_period(period))
        if p := self.confining_prime():
            core, power, factor = _reduced(self.confined(p))
            return Reduction(core, power, p * factor)
        if p := self.lifting_prime():
            core, power, factor = _reduced(self.before_lifting(p))
            return Reduction(core, power, p ** (self.n // len(self.onsets)) * factor)
        return Reduction(self)

    @property
    def _gcds(self) -> tuple[int, ...]:
        return divisors(self.n)[:-1]

    @property
    def forbidden_differences(self) -> NDArray[np.bool_]:
        return differences_with(self.n, self.forbidden | {self.n})


class Reduction(NamedTuple):
    """A count as `factor` times a power of the count of a smaller problem, the core. With no core, the count is 0."""

    core: Problem | None
    power: int = 1
    factor: int = 1


def _reduced(problem: Problem | None) -> Reduction:
    return problem.reduced() if problem else Reduction(None)

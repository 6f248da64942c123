"""Counting affine orbits by Burnside's lemma: the mean number of complements that a map x -> ux + t fixes.

That number depends only on the group that u generates and on gcd(t, u - 1, n). A map passes down through the reductions
of a problem, so most of these counts are products of far smaller ones, which many problems share.
"""

from collections.abc import Callable, Hashable
from functools import lru_cache
from math import gcd
from typing import Any

from vuza.algebra.arithmetic import divisors, exact_quotient, totient, units
from vuza.counting.covers import Covers
from vuza.counting.problem import Problem

Fixed = Callable[[int, int], int]
"""Given u and t, the complements of one problem that the map fixes."""


class AffineOrbits:
    """Counts the affine orbits of the complements of a problem.

    `count_all` counts the complements of a problem, and `finish` runs a search. What is found goes into `known`.
    """

    def __init__(
        self, count_all: Callable[[Problem | None], int], finish: Callable[[Covers], int], known: dict[Hashable, Any]
    ) -> None:
        self._count_all, self._finish, self._known = count_all, finish, known

    def of(self, problem: Problem | None) -> int:
        """The number of affine orbits of all the complements of a problem, periodic or not."""
        if problem is None or not self._count_all(problem):
            return 0
        if (key := ("orbits", problem.key)) not in self._known:
            n, fixed, total = problem.n, self._fixed(problem), 0
            for u, generators in _cyclic_groups(n)[1].items():
                e = gcd(u - 1, n)
                total += sum(generators * (n // e) * totient(e // t) * fixed(u, t) for t in divisors(e))
            self._known[key] = exact_quotient(total, n * totient(n))
        return self._known[key]

    def _fixed(self, problem: Problem | None) -> Fixed:
        if problem is None:
            return lambda u, t: 0
        n, counted = problem.n, self._reduced(problem)
        least_generator, known = _cyclic_groups(n)[0], self._known.setdefault(("fixed", problem.key), {})

        def fixed(u: int, t: int) -> int:
            u, t = least_generator[u % n], gcd(t, u - 1, n)
            if (u, t) not in known:
                known[u, t] = counted(u, t) if u > 1 else self._count_all(problem.with_period(t))
            return known[u, t]

        return fixed

    def _reduced(self, problem: Problem) -> Fixed:
        if (g := problem.cosets) > 1:
            return _coset_by_coset(problem.n, g, self._fixed(problem.in_one_coset(g)))
        if period := problem.forced_period():
            return self._fixed(problem.with_period(period))
        if p := problem.confining_prime():
            within = self._fixed(problem.confined(p))
            return lambda u, t: sum(within(u, (u * j + t) // p) for j in range(p) if (u * j + t) % p == j)
        forbidden = problem.forbidden_differences
        return lambda u, t: self._finish(Covers(problem.onsets, forbidden, (u, t)))


def _coset_by_coset(n: int, g: int, within: Fixed) -> Fixed:
    """Count the complements that an affine map fixes, as a product over the cosets.

    The map permutes the classes modulo g. In a cycle of k, the first decides, and the k-th power must fix it.
    """

    def fixed(u: int, t: int) -> int:
        product, seen = 1, set()
        for first in range(g):
            if first not in seen:
                image, multiplier = u * first + t, u
                while image % g != first:
                    seen.add(image % g)
                    image, multiplier = (u * image + t) % n, u * multiplier % n
                product *= within(multiplier, image // g)
                if not product:
                    break
        return product

    return fixed


@lru_cache(maxsize=256)
def _cyclic_groups(n: int) -> tuple[dict[int, int], dict[int, int]]:
    """For each unit, the least generator of its group; and for each of those, how many units it stands for."""
    least: dict[int, int] = {}
    generators = {}
    for u in units(n):
        if u % n not in least:
            powers = [u % n]
            while powers[-1] != 1 % n:
                powers.append(powers[-1] * u % n)
            own = [power for k, power in enumerate(powers, start=1) if gcd(k, len(powers)) == 1]
            least |= dict.fromkeys(own, u)
            generators[u] = len(own)
    return least, generators

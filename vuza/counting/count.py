"""Exact counts, without listing."""

from collections.abc import Callable, Hashable
from math import inf
from typing import Any

from vuza.algebra.arithmetic import divisors, exact_quotient, moebius_terms, totient
from vuza.algebra.gcds import Gcds, forbidden_gcds
from vuza.algebra.rhythm import Rhythm
from vuza.counting.affine import AffineOrbits
from vuza.counting.covers import Covers
from vuza.counting.problem import Problem


class Unfinished(Exception):
    """A count has used the nodes that it was given. Asking again goes on from there."""


Known = dict[Hashable, Any]
"""Finished and unfinished counts, by the keys of their problems. Any rhythms may share one."""


class Counts:
    """The counts for one rhythm. `nodes` is the work done so far.

    Only complements without the gcds in `avoid` count. A search that needs more than `most_nodes` raises `Unfinished`.
    `tick` is called often, and may raise to give up.
    """

    def __init__(
        self,
        rhythm: Rhythm,
        avoid: Gcds = frozenset(),
        known: Known | None = None,
        most_nodes: float = inf,
        tick: Callable[[], None] = lambda: None,
    ) -> None:
        self._whole = Problem(rhythm.n, rhythm.onsets, forbidden_gcds(rhythm.n, rhythm.onsets) | avoid)
        self._known, self._most_nodes = {} if known is None else known, most_nodes
        self.nodes, self._tick = 0, tick

    def complements(self, period: int) -> int:
        """T(d): how many complements the shift by d leaves as they are. T(n) counts them all."""
        return self._all(self._whole.with_period(period))

    def translation_classes(self, periodic: bool = False) -> int:
        """The number of translation classes.

        Moebius inversion leaves the aperiodic complements, n in each class. Burnside's lemma counts all classes.
        """
        n = self._whole.n
        terms = [(d, totient(n // d)) for d in divisors(n)] if periodic else moebius_terms(n)
        return exact_quotient(sum(weight * self.complements(d) for d, weight in terms), n)

    def affine_classes(self, periodic: bool = False) -> int:
        """The number of affine classes: Moebius inversion over the periods, on the numbers of affine orbits."""
        n = self._whole.n
        orbits = AffineOrbits(self._all, self._finished, self._known)
        terms = [(n, 1)] if periodic else moebius_terms(n)
        return sum(sign * orbits.of(self._whole.with_period(d)) for d, sign in terms)

    def _all(self, problem: Problem | None) -> int:
        if problem is None:
            return 0
        if (key := ("reduced", problem.key)) not in self._known:
            self._known[key] = problem.reduced()
        core, power, factor = self._known[key]
        if core is None or core.n == 1:
            return 0 if core is None else factor
        found = self._known[core.key] if core.key in self._known else Covers(core.onsets, core.forbidden_differences)
        if isinstance(found, Covers):
            self._known[core.key] = found
            found = self._known[core.key] = self._finished(found)
        return factor * found**power

    def _finished(self, covers: Covers) -> int:
        before = covers.nodes
        count = covers.count(self._most_nodes, self._tick)
        self.nodes += covers.nodes - before
        if count is None:
            raise Unfinished
        return count

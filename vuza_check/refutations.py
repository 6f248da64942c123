"""Proving by SAT that no aperiodic tile of a side makes do with given free gcds.

Such a tile B is a complement of the other side's standard tile. The question has a large symmetry. Z_n is a product of
trees, one for each prime: residues modulo p, then p^2, and so on. Permuting the children of any node keeps every gcd,
and so takes an answer to an answer. Two points lie in one orbit of the permutations that fix some points just if they
have the same gcds with each of those. So it is enough to put each prime's gap at one point of each orbit. For the same
reason, if some B has the gcd d, then some B holds 0 and d.

The variables for gaps and for occupied classes are tied to B in one direction only, and that is enough. A real tile
satisfies the formula if each of them is given its intended meaning, so "unsatisfiable" rules every tile out. And in any
solution a gap that is claimed is real and an occupied class is marked, so its B is aperiodic and avoids the gcds.
"""

from collections import defaultdict
from functools import cache
from itertools import count
from math import gcd, prod

from pysat.solvers import Cadical195

from vuza_check.splits import Gcds, Side, primes

_CONFLICTS_BEFORE_SPLITTING = 300


class Refuter:
    """Asks a SAT solver whether one side has a tile B.

    The variable x + 1 says that x is in B. One solver serves all the questions about a side.
    """

    def __init__(self, side: Side, ever_forbidden: Gcds) -> None:
        n, self._side = side.n, side
        self._solver, self._variables = Cadical195(), count(n + 1)
        self._occupied = cache(self._define_occupied)
        self._gaps = [self._define_gaps(p) for p in reversed(primes(n)) if n // p not in side.other.own]
        self._solver.append_formula([(beat - a) % n + 1 for a in side.other.standard] for beat in range(n))
        self._solver.append_formula(self._gaps)
        self._allows = {d: next(self._variables) for d in ever_forbidden}
        for d in sorted(side.other.own | ever_forbidden):
            self._forbid(d, unless=[self._allows[d]] if d in self._allows else [])
        self._conflicts_left = 0

    def close(self) -> None:
        self._solver.delete()

    def has_tile(self, allowed: Gcds, conflicts: int, with_gcd: int | None = None) -> bool | None:
        """Whether an aperiodic tile has only allowed free gcds, and `with_gcd` among them if that is given.

        None if the answer takes more conflicts than these.
        """
        self._conflicts_left = conflicts
        onsets = [] if with_gcd is None else [0, with_gcd]
        assumed = [allows if d in allowed else -allows for d, allows in self._allows.items()]
        return self._search([*assumed, *(x + 1 for x in onsets)], onsets, placed=0)

    def _search(self, assumed: list[int], fixed: list[int], placed: int) -> bool | None:
        """Solve under assumptions.

        `fixed` are points of B, and the last `placed` of them are gaps for the first primes.

        All else that is assumed is true of whole orbits, so the symmetry that fixes these points remains.
        """
        last = placed == len(self._gaps)
        if last or len(fixed) >= 2:
            conflicts = self._conflicts_left if last else min(self._conflicts_left, _CONFLICTS_BEFORE_SPLITTING)
            if conflicts <= 0:
                return None
            before = self._solver.accum_stats()["conflicts"]
            self._solver.conf_budget(conflicts)
            answer = self._solver.solve_limited(assumed)
            self._conflicts_left -= self._solver.accum_stats()["conflicts"] - before
            if last or answer is not None:
                return answer
        gaps, orbits = self._gaps[placed], defaultdict(list)
        for x in range(self._side.n):
            orbits[tuple(gcd(x - y, self._side.n) for y in fixed)].append(x)
        for orbit in orbits.values():
            if (answer := self._search([*assumed, gaps[orbit[0]]], [*fixed, orbit[0]], placed + 1)) is not False:
                return answer
            assumed = [*assumed, *(-gaps[x] for x in orbit)]
        return False

    def _define_gaps(self, p: int) -> list[int]:
        """Add the clauses that make B aperiodic.

        B has a gap at x if it has x, but not all of x + n/p, x + 2n/p, ... Without one it has the period n/p.
        """
        n = self._side.n
        gaps = [next(self._variables) for _ in range(n)]
        for x, gap in enumerate(gaps):
            self._solver.append_formula([[-gap, x + 1], [-gap, *(-((x + k * n // p) % n + 1) for k in range(1, p))]])
        return gaps

    def _define_occupied(self, m: int, unlike: tuple[int, ...]) -> list[int]:
        """For each r modulo m, a variable that is true if an onset is r plus a non-zero multiple of each m/p."""
        n = self._side.n
        if not unlike and m == n:
            return list(range(1, n + 1))
        occupied = [next(self._variables) for _ in range(m)]
        if unlike:
            p, before = unlike[0], self._occupied(m, unlike[1:])
            self._solver.append_formula([-before[r - k * m // p], occupied[r]] for r in range(m) for k in range(1, p))
        else:
            self._solver.append_formula([-x - 1, occupied[x % m]] for x in range(n))
        return occupied

    def _forbid(self, d: int, unless: list[int]) -> None:
        """Add the clauses that forbid the gcd d.

        Whether a difference has the gcd d shows modulo m: there it is a sum of non-zero multiples of each m/p.
        """
        unlike = tuple(primes(self._side.n // d))
        m = d * prod(unlike)
        pairs = zip(self._occupied(m, ()), self._occupied(m, unlike), strict=True)
        self._solver.append_formula([-here, -there, *unless] for here, there in pairs)

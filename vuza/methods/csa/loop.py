"""Algorithm 1: solve, cut off the class found, and solve again until nothing is left."""

from collections.abc import Iterator
from functools import cached_property
from time import perf_counter
from typing import Any

import numpy as np
from numpy.typing import NDArray

from vuza.algebra.classes import UpTo, anchored_images
from vuza.errors import SolverError
from vuza.methods.csa.model import Model, Solver
from vuza.methods.interface import Iteration, Log

_SOLVES_PER_LOADING_PROBE = 5


class Solves:
    """Makes the solves of one run, and reports each to the log with what it cost."""

    def __init__(self, model: Model, solver: Solver, log: Log, trace: bool = False) -> None:
        self.model, self.solver, self._log, self._trace = model, solver, log, trace
        self._number, self._start = 0, 0.0
        self._costs: dict[str, Any] = {}

    def solve(self) -> list[int] | None:
        self._number, loading = self._number + 1, None
        if self._trace and self._number % _SOLVES_PER_LOADING_PROBE == 1:
            with self._log.off_the_clock():
                loading = self.solver.loading_seconds()
        self._start = perf_counter()
        solution = self.solver.solve()
        self._costs = self.solver.effort() | {"loading_s": loading}
        return solution

    def class_of(self, solution: list[int], up_to: UpTo) -> tuple[list[int], NDArray[np.int64]]:
        """The normal form of the class, and its cuts (17) and (18): each distinct u(B - b) that the anchors admit."""
        if len(solution) != self.model.voices or 0 not in solution:
            raise SolverError("the model has a solution that is no complement with 0, so no cut would remove it")
        blocks = list(anchored_images(self.model.n, solution, up_to))
        cuts = np.concatenate(blocks)
        for weights, lower, upper in self._anchors:
            sums = weights[cuts].sum(axis=1)
            cuts = cuts[(lower <= sums) & (sums <= upper)]
        if self._anchors and not (cuts == solution).all(axis=1).any():
            raise SolverError("the solver's solution breaks a constraint, so its tolerances are too wide")
        return blocks[0][0].tolist(), cuts

    def cut(self, members: NDArray[np.int64]) -> None:
        """Add a cut for each member, without the entries that the others imply."""
        if not self.model.implied:
            self.solver.add_cuts(members)
            return
        needed = ~np.isin(members, self.model.implied)
        lengths = needed.sum(axis=1)
        for length in np.unique(lengths):
            alike = lengths == length
            self.solver.add_cuts(members[alike][needed[alike]].reshape(-1, length))

    @cached_property
    def _anchors(self) -> list[tuple[NDArray[np.int64], float, float]]:
        dense = np.zeros((len(self.model.anchors), self.model.n), dtype=np.int64)
        for weights, row in zip(dense, self.model.anchors, strict=True):
            weights[list(row.variables)] = row.coefficients
        return [(weights, row.lower, row.upper) for weights, row in zip(dense, self.model.anchors, strict=True)]

    def report(self, outcome: str, cuts_in_model: int, cuts_added: int = 0) -> None:
        """Report the last solve to the log. Call this once the cuts that follow the solve are made."""
        seconds, constraints = perf_counter() - self._start, len(self.model.rows) + len(self.model.clauses)
        constraints += cuts_in_model
        self._log.iteration(Iteration(self._number, seconds, cuts_added, constraints, outcome, **self._costs))
        self._log.solver_took(self._costs["solve_s"])


def cutting_sequence(solves: Solves, up_to: UpTo) -> Iterator[list[int]]:
    """Yield the normal form of one class per solve. The last solve proves that there is no other."""
    in_model = 0
    while (solution := solves.solve()) is not None:
        normal_form, cuts = solves.class_of(solution, up_to)
        solves.cut(cuts)
        solves.report("found", in_model, len(cuts))
        in_model += len(cuts)
        yield normal_form
    solves.report("infeasible", in_model)


def single_solve(solves: Solves) -> list[int] | None:
    """The decision problem of Section 4.2: one solve, and no cuts."""
    solution = solves.solve()
    solves.report("infeasible" if solution is None else "found", 0)
    return solution

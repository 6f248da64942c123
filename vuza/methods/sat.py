"""The SAT encoding of Auricchio, Ferrarini, Gualandi, Lanzarotto and Pernazza (arXiv 2112.05249).

Variable i + 1 says that i is in B. MapleSAT lists the models, each ruled out by clauses once it is found.
"""

from collections.abc import Iterator
from contextlib import closing
from dataclasses import dataclass
from itertools import count
from time import perf_counter
from typing import Any

import numpy as np

from vuza.algebra.arithmetic import primes
from vuza.algebra.classes import Block, UpTo, anchored_images
from vuza.algebra.rhythm import Rhythm
from vuza.errors import SolverError
from vuza.interrupts import SolverThread
from vuza.methods.interface import Iteration, Log, Method, Task, refuse_above, version_of

Clauses = Iterator[list[int]]


@dataclass(frozen=True)
class Sat(Method):
    """The follow-up paper's SAT encoding on MapleSAT."""

    trace: bool = False
    """Report each solve, as the Cutting Sequential Algorithm does."""

    packages = ("python-sat",)
    extra = "sat"

    def classes(self, rhythm: Rhythm, up_to: UpTo, log: Log) -> Iterator[Block]:
        from pysat.solvers import Maplesat

        n, size = rhythm.n, len(rhythm)
        log.record(solver="maplesat")
        if n % size:
            return
        with Maplesat() as solver, closing(SolverThread(solver.interrupt)) as thread:
            solver.append_formula(encoding(rhythm))
            yield from self._models(solver, thread, rhythm, up_to, log)

    def _models(self, solver: Any, thread: SolverThread, rhythm: Rhythm, up_to: UpTo, log: Log) -> Iterator[Block]:
        """Yield one model of each class.

        One solve for each class, and a last one. The solver keeps all that it has learnt, and reloads nothing.
        """
        n, clauses, conflicts = rhythm.n, solver.nof_clauses(), 0
        for number in count(1):
            start = perf_counter()
            found = thread.run(lambda: solver.solve_limited(expect_interrupt=True))  # this form releases the GIL
            solve_s = perf_counter() - start  # MapleSAT has no clock of its own
            if found is None:
                raise SolverError("MapleSAT stopped without an answer")
            images, cuts = [], 0
            if found:
                onsets = [literal - 1 for literal in solver.get_model()[:n] if literal > 0]
                images = list(anchored_images(n, onsets, up_to))
            for block in images:  # only the images that end in a long gap are models
                models = block[block[:, -1] < max(n - len(rhythm), 1)]
                solver.append_formula((-1 - models).tolist())
                cuts += len(models)
            totals = solver.accum_stats()
            log.record(nodes=totals["decisions"])
            log.solver_took(solve_s)
            if self.trace:
                outcome, seconds = "found" if found else "infeasible", perf_counter() - start
                log.iteration(
                    Iteration(number, seconds, cuts, clauses, outcome, solve_s, None, totals["conflicts"] - conflicts)
                )
            if not found:
                return
            clauses, conflicts = clauses + cuts, totals["conflicts"]
            yield images[0][:1].astype(np.int64)

    def check_size(self, rhythm: Rhythm, task: Task) -> None:
        n, size = rhythm.n, len(rhythm)
        refuse_above(20_000_000, n * (min(n, size * size) // 2 + 10), "the bound on the number of clauses")
        refuse_above(20_000_000, (n // size) ** 2, "the size |B|^2 of one class's blocking clauses")

    def prepare(self, task: Task) -> None:
        version_of("python-sat", self.extra)
        import pysat.solvers  # noqa: F401


def encoding(rhythm: Rhythm) -> Clauses:
    """The clauses whose models are aperiodic complements, at least one of each translation class."""
    for family in (strike_each_beat_once, start_after_a_long_gap, forbid_periods):
        yield from family(rhythm)


def strike_each_beat_once(rhythm: Rhythm) -> Clauses:
    """Require some b in x - A for every beat x, and no two of them.

    A pair that shares several beats is excluded once.
    """
    n = rhythm.n
    for x in range(n):
        yield [(x - a) % n + 1 for a in rhythm]
    differences = sorted({abs(a - other) for a in rhythm for other in rhythm} - {0})
    for difference in sorted({*differences, *(n - d for d in differences)}):
        for b in range(n - difference):
            yield [-(b + 1), -(b + difference + 1)]


def start_after_a_long_gap(rhythm: Rhythm) -> Clauses:
    """Require that 0 is in B, and that the last |A| positions are not.

    The gaps of B average |A|, so unless B is periodic or a single onset, one of them is longer.
    """
    yield [1]
    for b in range(max(rhythm.n - len(rhythm), 1), rhythm.n):
        yield [-(b + 1)]


def forbid_periods(rhythm: Rhythm) -> Clauses:
    """For each n / p, an indicator per residue that its p positions are equal; not all of them hold."""
    n = used = rhythm.n
    for p in primes(n):
        period = n // p
        indicators = range(used + 1, used + period + 1)
        used += period
        for residue, equal in enumerate(indicators):
            positions = list(range(residue + 1, n + 1, period))
            yield [equal, *positions]
            yield [equal, *(-b for b in positions)]
            for b, following in zip(positions, positions[1:] + positions[:1], strict=True):
                yield [-equal, -b, following]
        yield [-equal for equal in indicators]

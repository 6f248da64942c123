"""The Cutting Sequential Algorithm as a method, on each solver."""

import importlib
from collections.abc import Iterator
from contextlib import closing, contextmanager
from dataclasses import dataclass, replace
from functools import cached_property
from types import ModuleType

import numpy as np

from vuza.algebra.classes import Block, UpTo
from vuza.algebra.rhythm import Rhythm
from vuza.errors import InputError, UnavailableError
from vuza.methods.csa.loop import Solves, cutting_sequence, single_solve
from vuza.methods.csa.master import Formulation, Objective, master_problem
from vuza.methods.csa.model import Settings
from vuza.methods.interface import Availability, Decision, Log, Method, Task, refuse_above

GUROBI_TERMS = "Gurobi ran under its bundled licence, whose terms forbid publishing these times."
PAPER_CAVEAT = "the paper's formulation can lose solutions through constraint (11): its infeasibility is no proof"


@dataclass(frozen=True)
class AnyCsa(Method):
    """The Cutting Sequential Algorithm, on the solver that a subclass names."""

    formulation: Formulation = "exact"
    objective: Objective = "none"
    disjoint: bool = False
    """Divide the solutions into parts, each solved with only the cuts that concern it."""
    part_cuts: int = 1000
    """A part with more cuts than this is divided."""
    trace: bool = False
    """Also time, off the clock, how long the solver takes to load its model."""
    presolve: bool | None = None
    """Whether the solver presolves. By default Gurobi and HiGHS do, and CP-SAT does not."""
    verbose: bool = False
    """Let the solver write its own log to standard error."""

    def __post_init__(self) -> None:
        super().__post_init__()
        if self.part_cuts < 1:
            raise InputError(f"part_cuts must be at least 1, not {self.part_cuts}")

    def solver_for(self, deciding: bool) -> str:
        """The module of this package that solves the task."""
        raise NotImplementedError

    def classes(self, rhythm: Rhythm, up_to: UpTo, log: Log) -> Iterator[Block]:
        if rhythm.n % len(rhythm):
            return
        with self._loaded(rhythm, log, deciding=False) as solves:
            if self.disjoint:
                from vuza.methods.csa.disjoint import disjoint_sequence

                normal_forms = disjoint_sequence(solves, up_to, self.part_cuts)
            else:
                normal_forms = cutting_sequence(solves, up_to)
            for normal_form in normal_forms:
                yield np.array([normal_form])
        if self.formulation == "paper":
            log.record(caveat=PAPER_CAVEAT)

    def decide(self, rhythm: Rhythm, log: Log) -> Decision:
        if rhythm.n % len(rhythm):
            return Decision(None, f"|A| = {len(rhythm)} does not divide {rhythm.n}")
        with self._loaded(rhythm, log, deciding=True) as solves:
            solution = single_solve(solves)
        if solution is not None:
            return Decision(Rhythm(rhythm.n, solution))
        if self.formulation == "paper":
            log.record(caveat=PAPER_CAVEAT)
            return Decision(None, f"the Master Problem is infeasible, but {PAPER_CAVEAT}")
        return Decision(None, "the Master Problem is infeasible")

    def check_size(self, rhythm: Rhythm, task: Task) -> None:
        refuse_above(20_000_000, rhythm.n * (len(rhythm) + 10), "the model size n * (|A| + 10)")
        if task != "decide":
            refuse_above(20_000_000, (rhythm.n // len(rhythm)) ** 2, "the size |B|^2 of one class's cuts")

    def prepare(self, task: Task) -> None:
        _backend(self.solver_for(deciding=task == "decide"))

    @contextmanager
    def _loaded(self, rhythm: Rhythm, log: Log, deciding: bool) -> Iterator[Solves]:
        name = self.solver_for(deciding)
        log.record(solver=name, formulation=self.formulation)
        model = master_problem(rhythm, self.formulation, self.objective)
        settings = Settings(self.threads, self.seed, self.presolve, self.verbose)
        with closing(_backend(name).Backend(model, settings, log)) as solver:
            yield Solves(model, solver, log, self.trace)


@dataclass(frozen=True)
class CsaGurobi(AnyCsa):
    """The Cutting Sequential Algorithm on Gurobi."""

    packages = ("gurobipy",)

    def solver_for(self, deciding: bool) -> str:
        return "gurobi"

    def availability(self) -> Availability:
        installed = super().availability()
        return installed if installed.problem else _backend("gurobi").licence()


@dataclass(frozen=True)
class CsaCpSat(AnyCsa):
    """The Cutting Sequential Algorithm on CP-SAT."""

    packages = ("ortools",)

    def solver_for(self, deciding: bool) -> str:
        return "cpsat"


@dataclass(frozen=True)
class CsaHighs(AnyCsa):
    """The Cutting Sequential Algorithm on HiGHS."""

    packages = ("highspy",)

    def solver_for(self, deciding: bool) -> str:
        return "highs"


@dataclass(frozen=True)
class Csa(AnyCsa):
    """The Cutting Sequential Algorithm on Gurobi if it has no size limit, else CP-SAT (HiGHS to decide)."""

    def solver_for(self, deciding: bool) -> str:
        if self._full_gurobi:
            return "gurobi"
        return "highs" if deciding or self._cpsat.problem else "cpsat"

    def availability(self) -> Availability:
        highs = CsaHighs().availability()
        versions = ", ".join(filter(None, [self._cpsat.version, highs.version]))
        return self._full_gurobi or replace(highs, version=versions, licence="open source (no full Gurobi licence)")

    @cached_property
    def _cpsat(self) -> Availability:
        """OR-Tools may have no wheel for the newest Python."""
        return CsaCpSat().availability()

    @cached_property
    def _full_gurobi(self) -> Availability | None:
        """Asked once, so that the look-up stays out of the timed run."""
        gurobi = CsaGurobi().availability()
        return None if gurobi.problem or gurobi.size_limited else gurobi


def _backend(name: str) -> ModuleType:
    try:
        return importlib.import_module(f"vuza.methods.csa.{name}")
    except ImportError as error:
        raise UnavailableError(
            f"the solver {name} does not load: {error}. If it is installed, note that highspy and ortools "
            "each ship a HiGHS library, and some pairs of versions cannot share a process"
        ) from None

"""The Cutting Sequential Algorithm as a method, on each solver."""

import importlib
from collections.abc import Generator, Iterator
from contextlib import AbstractContextManager, closing, suppress
from dataclasses import dataclass, field, replace
from functools import cached_property
from types import ModuleType
from typing import Any, Literal

import numpy as np

from vuza.algebra.classes import Block, UpTo
from vuza.algebra.rhythm import Rhythm
from vuza.errors import InputError, SolverError, UnavailableError
from vuza.methods.csa.anchored import anchored_problem
from vuza.methods.csa.loop import Solves, cutting_sequence, single_solve
from vuza.methods.csa.master import Formulation, Objective, master_problem, prefer_early_onsets
from vuza.methods.csa.model import Model, Settings
from vuza.methods.csa.pool import pool_problem, pooled_classes
from vuza.methods.interface import Availability, Decision, Log, Method, Task, refuse_above

GUROBI_TERMS = "Gurobi ran under its bundled licence, whose terms forbid publishing these times."
PAPER_CAVEAT = "the paper's formulation can lose solutions through constraint (11): its infeasibility is no proof"
_NO_POOL = {
    "highs": "HiGHS cannot list all solutions in one search, as `pool` asks; use csa-cpsat or csa-gurobi",
    "scip": "PySCIPOpt cannot list all solutions in one search, as `pool` asks; use csa-cpsat",
}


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
    """Whether the solver presolves. By default Gurobi, HiGHS and SCIP do, and CP-SAT does not."""
    verbose: bool = False
    """Let the solver write its own log to standard error."""
    pool: bool = False
    """Ask the solver for all the solutions in one search, in place of one solve and its cuts for each class."""
    pool_size: int = 100_000
    """The most solutions that Gurobi's pool may hold. CP-SAT stores none, and has no such limit."""
    parameters: dict[str, Any] = field(default_factory=dict, hash=False)
    """By the solver's own names."""

    def __post_init__(self) -> None:
        super().__post_init__()
        if self.part_cuts < 1:
            raise InputError(f"part_cuts must be at least 1, not {self.part_cuts}")
        if not 1 <= self.pool_size <= 2_000_000_000:
            raise InputError(f"pool_size must be from 1 to 2,000,000,000, not {self.pool_size}")
        if self.pool and (self.disjoint or self.objective != "none"):
            other = "`disjoint`, which divides the cuts" if self.disjoint else "an `objective`, which picks a solution"
            raise InputError(f"`pool` finds all solutions in one search, so it does not go with {other}")
        if self.pool and self.formulation == "anchored":
            raise InputError("`pool` has anchors of its own and makes no cuts, so it does not go with `anchored`")
        if self.pool and (problem := _NO_POOL.get(self._named_solver())):
            raise InputError(problem)
        if self.parameters and not self.availability().problem:
            self._try_parameters()

    def model(self, rhythm: Rhythm, up_to: UpTo | None) -> Model:
        """Build the Master Problem. A subclass may add to what this gives. It is on the clock.

        Parameters
        ----------
        rhythm : Rhythm
            The rhythm whose complements are sought. Its size divides n.
        up_to : {"translation", "affine"} or None
            Which complements form one class. It is None if the task is to decide, and for an export.

        Returns
        -------
        Model
            Each of its solutions must be an aperiodic complement that holds 0, and each class must have one.
        """
        if self.formulation == "anchored":
            model = anchored_problem(rhythm, up_to)
        elif self.formulation == "exact" and self.pool and up_to:
            model = pool_problem(rhythm, up_to)
        else:
            model = master_problem(rhythm, self.formulation)
        if self.objective == "squares":
            prefer_early_onsets(model)
        return model

    def solver_for(self, deciding: bool) -> str:
        """The module of this package that solves the task."""
        raise NotImplementedError

    def classes(self, rhythm: Rhythm, up_to: UpTo, log: Log) -> Iterator[Block]:
        if rhythm.n % len(rhythm):
            return
        with closing(self._pooled(rhythm, up_to, log) if self.pool else self._by_cuts(rhythm, up_to, log)) as forms:
            for normal_form in forms:
                yield np.array([normal_form])
        if self.formulation == "paper":
            log.record(caveat=PAPER_CAVEAT)

    def decide(self, rhythm: Rhythm, log: Log) -> Decision:
        if rhythm.n % len(rhythm):
            return Decision(None, f"|A| = {len(rhythm)} does not divide {rhythm.n}")
        model = self._model(rhythm, None)
        with self._loaded(model, log, deciding=True) as solver:
            solution = single_solve(Solves(model, solver, log, self.trace))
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

    def _by_cuts(self, rhythm: Rhythm, up_to: UpTo, log: Log) -> Generator[list[int], None, None]:
        model = self._model(rhythm, up_to)
        with self._loaded(model, log, deciding=False) as solver:
            solves = Solves(model, solver, log, self.trace)
            if self.disjoint:
                from vuza.methods.csa.disjoint import disjoint_sequence

                yield from disjoint_sequence(solves, up_to, self.part_cuts)
            else:
                yield from cutting_sequence(solves, up_to)

    def _pooled(self, rhythm: Rhythm, up_to: UpTo, log: Log) -> Generator[list[int], None, None]:
        if self.solver_for(deciding=False) == "highs":
            raise UnavailableError(f"{_NO_POOL['highs']}. Neither OR-Tools nor a full Gurobi licence is at hand")
        if (model := self._model(rhythm, up_to)).costs:
            raise InputError("`pool` finds all solutions in one search, so its model cannot have an objective")
        with self._loaded(model, log, deciding=False) as solver:
            yield from pooled_classes(model, solver, up_to, log)

    def _model(self, rhythm: Rhythm, up_to: UpTo | None) -> Model:
        if not isinstance(model := self.model(rhythm, up_to), Model):
            raise InputError(f"{type(self).__name__}.model must return a vuza.Model, not {model!r}")
        return model

    def _named_solver(self) -> str:
        """The solver, unless it is chosen by what is installed."""
        return self.solver_for(deciding=False)

    def _try_parameters(self) -> None:
        """Have the solver take them now, and not in the middle of an experiment. CP-SAT checks them as it solves."""
        if (name := self.solver_for(deciding=False)) != self.solver_for(deciding=True):
            raise InputError("`parameters` belong to one solver, and this method has two; name it, as in csa-cpsat")
        model, settings = master_problem(Rhythm(1, [0]), "exact"), replace(self._settings(), threads=1, verbose=False)
        with closing(_backend(name).Backend(model, settings, Log())) as solver, suppress(SolverError):
            if name == "cpsat":
                solver.solve()

    def _loaded(self, model: Model, log: Log, deciding: bool) -> AbstractContextManager[Any]:
        name = self.solver_for(deciding)
        log.record(solver=name, formulation=self.formulation)
        return closing(_backend(name).Backend(model, self._settings(), log))

    def _settings(self) -> Settings:
        return Settings(self.threads, self.seed, self.presolve, self.verbose, self.pool_size, True, self.parameters)


def _on_cpsat(settings: Settings, tuned: bool) -> Settings:
    return replace(
        settings, presolve=settings.presolve if tuned or settings.presolve is not None else True, tuned=tuned
    )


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

    tuned: bool = True
    """Whether to switch off the work that CP-SAT would repeat at each solve. Without it, it has its own defaults."""

    packages = ("ortools",)

    def _settings(self) -> Settings:
        return _on_cpsat(super()._settings(), self.tuned)

    def solver_for(self, deciding: bool) -> str:
        return "cpsat"


@dataclass(frozen=True)
class CsaHighs(AnyCsa):
    """The Cutting Sequential Algorithm on HiGHS."""

    packages = ("highspy",)

    def solver_for(self, deciding: bool) -> str:
        return "highs"


@dataclass(frozen=True)
class CsaScip(AnyCsa):
    """The Cutting Sequential Algorithm on SCIP."""

    packages = ("pyscipopt",)
    extra = "scip"

    def solver_for(self, deciding: bool) -> str:
        return "scip"


_BY_SOLVER = {"cpsat": CsaCpSat, "highs": CsaHighs, "scip": CsaScip, "gurobi": CsaGurobi}


@dataclass(frozen=True)
class CSA(AnyCsa):
    """The paper's Cutting Sequential Algorithm, as the base of a method with a model of your own.

    A subclass overrides `model`, and keeps the loop with all its options. `register` makes it known under a name.

    Parameters
    ----------
    solver : {"cpsat", "highs", "scip", "gurobi"}, default "cpsat"
        The solver of the Master Problem.
    parameters : dict, optional
        Parameters of that solver, by its own names.
    formulation : {"exact", "anchored", "paper"}, default "exact"
        The model that `model` starts from.
    objective, disjoint, part_cuts, trace, presolve, verbose, pool, pool_size, tuned, threads, seed : optional
        As for the built-in methods of the CSA.

    Raises
    ------
    InputError
        If an option is not valid, or the solver does not take one of the parameters.

    Examples
    --------
    >>> import vuza
    >>> class Early(vuza.CSA):
    ...     def model(self, rhythm, up_to):
    ...         model = super().model(rhythm, up_to)
    ...         model.minimize(range(rhythm.n), range(rhythm.n))
    ...         return model
    >>> Early(solver="highs").decide(vuza.Rhythm(8, [0, 4]), vuza.Log()).witness
    Rhythm(n=8, onsets=(0, 1, 2, 3))
    """

    solver: Literal["cpsat", "highs", "scip", "gurobi"] = "cpsat"
    tuned: bool = True

    def __post_init__(self) -> None:
        if self.solver not in _BY_SOLVER:
            raise InputError(f"solver must be one of {', '.join(_BY_SOLVER)}, not {self.solver!r}")
        super().__post_init__()

    def solver_for(self, deciding: bool) -> str:
        """Name the solver.

        Parameters
        ----------
        deciding : bool
            Whether the task is to decide. It makes no difference here.
        """
        return self.solver

    def availability(self) -> Availability:
        """Report the solver's version and licence, with the versions of a subclass's own `packages`."""
        solver, own = _BY_SOLVER[self.solver]().availability(), super().availability()
        version = ", ".join(filter(None, [solver.version, own.version]))
        return replace(solver, version=version, problem=solver.problem or own.problem)

    def _settings(self) -> Settings:
        return _on_cpsat(super()._settings(), self.tuned) if self.solver == "cpsat" else super()._settings()


@dataclass(frozen=True)
class Csa(AnyCsa):
    """The Cutting Sequential Algorithm on Gurobi if it has no size limit, else CP-SAT (HiGHS to decide)."""

    def solver_for(self, deciding: bool) -> str:
        if self._full_gurobi:
            return "gurobi"
        return "highs" if deciding or self._cpsat.problem else "cpsat"

    def _named_solver(self) -> str:
        return ""

    def availability(self) -> Availability:
        highs = CsaHighs().availability()
        versions = ", ".join(filter(None, [self._cpsat.version, highs.version]))
        return self._full_gurobi or replace(highs, version=versions, licence="open source (no full Gurobi licence)")

    @cached_property
    def _cpsat(self) -> Availability:
        """Whether CP-SAT is installed. OR-Tools may have no wheel for the newest Python."""
        return CsaCpSat().availability()

    @cached_property
    def _full_gurobi(self) -> Availability | None:
        """Whether Gurobi has a licence without a size limit.

        It is asked once, so that the look-up stays out of the timed run.
        """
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

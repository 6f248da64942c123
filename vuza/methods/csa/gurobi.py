"""The Master Problem on Gurobi."""

import sys
from collections.abc import Callable, Generator, Iterator
from contextlib import contextmanager
from functools import cache
from typing import Any

import gurobipy as gp
import numpy as np
from gurobipy import GRB
from numpy.typing import NDArray

from vuza.errors import LicenseLimitError, SolverError, UnavailableError, VuzaError
from vuza.interrupts import SolverThread
from vuza.methods.csa.model import Model, Settings, linear_rows
from vuza.methods.csa.parameters import cut_short, refused, typed
from vuza.methods.interface import Availability, Log, T

_RESTRICTED_SIZE = 2000


class Backend:
    """See `vuza.methods.csa.model.PoolSolver`."""

    def __init__(self, model: Model, settings: Settings, log: Log) -> None:
        self.n, self._log, self._pool_size = model.n, log, settings.pool_size
        self._cuts: list[gp.Constr] = []
        self._callback = _print_log if settings.verbose else None
        with log.off_the_clock():  # with a licence server, this is a call over the network
            self.env = _environment()
        with _translated_errors():
            self.program = gp.Model(env=self.env)
            self._thread = SolverThread(self.program.terminate)
            self.program.Params.Threads = settings.threads
            self.program.Params.Seed = settings.seed
            self.program.Params.MIPGap = 0
            self.program.Params.Presolve = 0 if settings.presolve is False else -1  # -1 is its default: automatic
            if settings.verbose:
                self.program.Params.LogToConsole = 0
                self.program.Params.OutputFlag = 1
            self._parameters, self._has_objective = settings.parameters, bool(model.costs)
            for name, value in settings.parameters.items():
                self._set(name, value)
            self.x = list(self.program.addVars(model.width, vtype=GRB.BINARY).values())
            for row in linear_rows(model):
                total = gp.LinExpr(list(row.coefficients), [self.x[i] for i in row.variables])
                if row.lower == row.upper:
                    self.program.addLConstr(total, GRB.EQUAL, row.upper)
                    continue
                if np.isfinite(row.upper):
                    self.program.addLConstr(total, GRB.LESS_EQUAL, row.upper)
                if np.isfinite(row.lower):
                    self.program.addLConstr(total, GRB.GREATER_EQUAL, row.lower)
            self.program.setObjective(gp.LinExpr(model.costs, self.x[: len(model.costs)]))

    def solve(self) -> list[int] | None:
        with _translated_errors():
            self._thread.run(lambda: self.program.optimize(self._callback))
            status = self.program.Status
            if status in (GRB.INFEASIBLE, GRB.INF_OR_UNBD):  # a binary program is never unbounded
                return None
            if status == GRB.INTERRUPTED:  # Gurobi takes Ctrl-C for itself while it solves
                raise KeyboardInterrupt
            if status != GRB.OPTIMAL:
                raise SolverError(cut_short("Gurobi", str(status), self._parameters))
            return [i for i, value in enumerate(self.program.getAttr("X", self.x[: self.n])) if value > 0.5]

    def all_solutions(self, sift: Callable[[list[int]], T | None]) -> Generator[T, None, None]:
        """Fill Gurobi's solution pool, and go through it.

        Gurobi calls a search optimal also when its pool is full, so only a pool with room to spare is complete.
        """
        self.program.Params.PoolSearchMode, self.program.Params.PoolSolutions = 2, self._pool_size
        if self.solve() is None:
            return
        attribute = "PoolNX" if hasattr(GRB.Attr, "PoolNX") else "Xn"  # its name before Gurobi 13
        for number in range(self.program.SolCount):
            with _translated_errors():
                self.program.Params.SolutionNumber = number
                values = self.program.getAttr(attribute, self.x[: self.n])
            if (kept := sift([i for i, value in enumerate(values) if value > 0.5])) is not None:
                yield kept
        if self.program.SolCount >= self._pool_size:
            raise SolverError(
                f"Gurobi's pool is full at {self._pool_size:,} solutions, so the answer is incomplete; "
                "raise the option pool_size"
            )

    def add_cuts(self, sets: NDArray[np.int64]) -> None:
        ones = [1] * sets.shape[1]
        with _translated_errors():
            for members in sets.tolist():
                total = gp.LinExpr(ones, [self.x[i] for i in members])
                self._cuts.append(self.program.addLConstr(total, GRB.LESS_EQUAL, len(members) - 1))

    def restrict(self, fixed: dict[int, bool]) -> None:
        with _translated_errors():
            self.program.update()
            self.program.remove(self._cuts)
            self._cuts = []
            for bound, free in ("LB", 0), ("UB", 1):
                self.program.setAttr(bound, self.x[: self.n], [float(fixed.get(i, free)) for i in range(self.n)])

    def effort(self) -> dict[str, Any]:
        nodes, iterations = int(self.program.NodeCount), int(self.program.IterCount)
        bound = self.program.ObjBound if self._has_objective and self.program.Status == GRB.OPTIMAL else None
        return {"solve_s": self.program.Runtime, "nodes": nodes, "simplex_iterations": iterations, "bound": bound}

    def loading_seconds(self) -> None:
        """Always None: Gurobi keeps its model, and does not say how long the presolve of a solve took."""

    def close(self) -> None:
        self._thread.close()
        self.program.dispose()
        with self._log.off_the_clock():
            self.env.dispose()

    def _set(self, name: str, value: Any) -> None:
        known = {own.lower(): own for own in dir(GRB.Param) if not own.startswith("_")}
        _, kind, _, least, most, _ = self.program.getParamInfo(name) if name.lower() in known else [None] * 6
        value = typed("Gurobi", name, value, kind, list(known.values()))
        if kind is not str and not least <= value <= most:  # it would take the nearest bound
            raise refused("Gurobi", name, value)
        self.program.setParam(name, value)


@cache
def licence() -> Availability:
    """Ask Gurobi whether it starts, and whether it accepts a model just above the restricted size."""
    version = "gurobipy " + ".".join(map(str, gp.gurobi.version()))
    try:
        with _environment() as env, _translated_errors(), gp.Model(env=env) as probe:
            probe.Params.Threads = 1
            probe.addVars(_RESTRICTED_SIZE + 1)
            probe.optimize()
    except LicenseLimitError:
        limit = f"size-limited: {_RESTRICTED_SIZE} variables, {_RESTRICTED_SIZE} constraints"
        return Availability(version, limit, size_limited=True)
    except VuzaError as error:
        return Availability(version, "missing or expired", problem=str(error))
    return Availability(version, "no size limit")


def _print_log(program: gp.Model, where: int) -> None:
    if where == GRB.Callback.MESSAGE:
        sys.stderr.write(program.cbGet(GRB.Callback.MSG_STRING))


def _environment() -> gp.Env:
    """Start a Gurobi environment with the default parameters.

    Gurobi reads a gurobi.env in the working folder. That may lead to the licence, but must not tune the solver.
    """
    try:
        env = gp.Env(empty=True)
        env.setParam("OutputFlag", 0)
        env.start()
        env.resetParams()
        env.setParam("OutputFlag", 0)
        return env
    except gp.GurobiError as error:
        # Gurobi's own text can quote the licence id, the host and the user, and results get published.
        raise UnavailableError(
            f"Gurobi has no valid licence: it is missing, expired or out of reach (error {error.errno}). "
            'For details run: python -c "import gurobipy; gurobipy.Env()"'
        ) from None


@contextmanager
def _translated_errors() -> Iterator[None]:
    try:
        yield
    except gp.GurobiError as error:
        if error.errno == GRB.Error.SIZE_LIMIT_EXCEEDED:
            raise LicenseLimitError("the model, with its cuts, is too large for this Gurobi licence") from None
        if error.errno == GRB.Error.NO_LICENSE:
            raise UnavailableError("the Gurobi licence is no longer valid") from None
        if error.errno == GRB.Error.OUT_OF_MEMORY:
            raise MemoryError("Gurobi ran out of memory") from None
        raise SolverError(f"Gurobi failed with error {error.errno}: {error}") from None

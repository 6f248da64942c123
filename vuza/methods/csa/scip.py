"""The Master Problem on SCIP, which solves by branch and cut."""

from math import inf
from time import perf_counter
from typing import Any

import numpy as np
import pyscipopt
from numpy.typing import NDArray

from vuza.errors import SolverError
from vuza.interrupts import SolverThread
from vuza.methods.csa.model import Model, Row, Settings, linear_rows, name_of
from vuza.methods.csa.parameters import cut_short, refused, typed
from vuza.methods.interface import Log


class Backend:
    """See `vuza.methods.csa.model.Solver`. SCIP changes a model only after it has dropped the last solve's state."""

    def __init__(self, model: Model, settings: Settings, log: Log) -> None:
        self.n, self.scip = model.n, pyscipopt.Model()
        self._thread = SolverThread(self.scip.interruptSolve)
        self._presolves, self._cuts = settings.presolve is not False, list[Any]()
        self.scip.hideOutput()
        if settings.verbose:
            self.scip.setLogfile("/dev/stderr")
        self.scip.setParams({"randomization/randomseedshift": settings.seed, "misc/catchctrlc": False})
        if not self._presolves:
            self.scip.setPresolve(pyscipopt.SCIP_PARAMSETTING.OFF)
        self._parameters, self._has_objective = settings.parameters, bool(model.costs)
        for name, value in settings.parameters.items():
            self._set(name, value)
        if settings.threads > 1:
            log.record(caveat="SCIP searches on one thread, whatever `threads` says")
        costs = model.costs + [0] * (model.width - len(model.costs))
        self._variables = [self.scip.addVar(name_of(model, i), "B", obj=cost) for i, cost in enumerate(costs)]
        for row in linear_rows(model):
            self._add(row)

    def solve(self) -> list[int] | None:
        self.scip.freeTransform()
        self._thread.run(self.scip.optimizeNogil)
        status = self.scip.getStatus()
        if status in ("infeasible", "inforunbd"):  # a binary program is never unbounded
            return None
        if status == "memlimit":
            raise MemoryError("SCIP ran out of memory")
        if status != "optimal":
            raise SolverError(cut_short("SCIP", repr(status), self._parameters))
        best = self.scip.getBestSol()
        return [i for i in range(self.n) if best[self._variables[i]] > 0.5]

    def add_cuts(self, sets: NDArray[np.int64]) -> None:
        self.scip.freeTransform()
        self._cuts += [self._add(Row.sum_of(members, upper=len(members) - 1)) for members in sets.tolist()]

    def restrict(self, fixed: dict[int, bool]) -> None:
        self.scip.freeTransform()
        while self._cuts:
            self.scip.delCons(self._cuts.pop())
        for i, variable in enumerate(self._variables[: self.n]):
            self.scip.chgVarLb(variable, 0)  # first, so that the bounds never cross
            self.scip.chgVarUb(variable, int(fixed.get(i, True)))
            self.scip.chgVarLb(variable, int(fixed.get(i, False)))

    def effort(self) -> dict[str, Any]:
        nodes = self.scip.getNTotalNodes()
        iterations = self.scip.getNLPIterations() if nodes else 0
        bound = self.scip.getDualbound() if self._has_objective and self.scip.getStatus() == "optimal" else None
        return {"solve_s": self.scip.getSolvingTime(), "nodes": nodes, "simplex_iterations": iterations, "bound": bound}

    def loading_seconds(self) -> float | None:
        """Time the presolve, which SCIP makes again for each solve."""
        if not self._presolves:
            return None
        self.scip.freeTransform()
        start = perf_counter()
        self.scip.presolve()
        return perf_counter() - start

    def close(self) -> None:
        self._thread.close()
        self.scip.freeProb()

    def _set(self, name: str, value: Any) -> None:
        known = self.scip.getParams()
        value = typed("SCIP", name, value, type(known[name]) if name in known else None, known)
        try:
            self.scip.setParam(name, value)
        except (ValueError, TypeError, OverflowError):
            raise refused("SCIP", name, value) from None

    def _add(self, row: Row) -> Any:
        total = pyscipopt.quicksum(c * self._variables[i] for i, c in zip(row.variables, row.coefficients, strict=True))
        lower, upper = (None if abs(bound) == inf else bound for bound in (row.lower, row.upper))
        return self.scip.addCons(pyscipopt.ExprCons(total, lhs=lower, rhs=upper))

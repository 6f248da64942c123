"""The Master Problem on OR-Tools CP-SAT."""

import sys
from collections.abc import Callable, Generator
from itertools import compress
from typing import Any

import numpy as np
from numpy.typing import NDArray
from ortools.sat.python import cp_model

from vuza.errors import InputError, SolverError
from vuza.interrupts import SolverThread, handed_over
from vuza.methods.csa.model import Model, Settings
from vuza.methods.csa.parameters import cut_short, refused, typed
from vuza.methods.interface import Log, T

_MOST_WORKERS = 9
"""Without presolve. With ten or more, CP-SAT is reported to call feasible models infeasible, which would end a listing
early: https://github.com/google/or-tools/issues/5295."""


class Backend:
    """See `vuza.methods.csa.model.PoolSolver`. Rows go straight into CP-SAT's model message, by variable number."""

    def __init__(self, model: Model, settings: Settings, log: Log) -> None:
        self.n = model.n
        self.program = cp_model.CpModel()
        variables, constraints = self.program.proto.variables, self.program.proto.constraints
        for _ in range(model.width):
            variables.add().domain.extend([0, 1])
        for clause in model.clauses:
            constraints.add().bool_or.literals.extend(clause)
        for row in model.rows:
            constraint = constraints.add()
            if row.lower == row.upper == 1 and set(row.coefficients) == {1}:
                constraint.exactly_one.literals.extend(row.variables)
                continue
            reach = sum(map(abs, row.coefficients))
            constraint.linear.vars.extend(row.variables)
            constraint.linear.coeffs.extend(row.coefficients)
            constraint.linear.domain.extend([int(max(row.lower, -reach)), int(min(row.upper, reach))])
        if model.costs:
            x = [self.program.get_bool_var_from_proto_index(i) for i in range(len(model.costs))]
            self.program.minimize(cp_model.LinearExpr.weighted_sum(x, model.costs))

        self._uncut: cp_model.CpModel | None = None
        self._log, self._work = log, 0.0

        self.solver = cp_model.CpSolver()
        self._thread = SolverThread(self.solver.stop_search)
        parameters = self.solver.parameters
        parameters.num_workers = settings.threads
        parameters.random_seed = settings.seed
        parameters.catch_sigint_signal = False
        parameters.cp_model_presolve = bool(settings.presolve)
        if settings.tuned:  # CP-SAT keeps nothing between solves, so these would be paid for again at every iteration
            parameters.use_sat_inprocessing = False
            parameters.cp_model_probing_level = 0
            parameters.symmetry_level = 0
            parameters.linearization_level = 0
        if settings.verbose:
            parameters.log_search_progress, parameters.log_to_stdout = True, False
            self.solver.log_callback = lambda line: print(line, file=sys.stderr)
        self._parameters, self._has_objective = settings.parameters, bool(model.costs)
        for name, value in settings.parameters.items():
            parameters.merge_text_format(_as_text(name, value))
        if not parameters.cp_model_presolve:
            parameters.num_workers = min(settings.threads, _MOST_WORKERS)
        self._bound: float | None = None

    def solve(self) -> list[int] | None:
        status = self._solve()
        self._record_work()
        self._bound = self.solver.best_objective_bound if self._has_objective and status == cp_model.OPTIMAL else None
        if status == cp_model.INFEASIBLE:
            return None
        if status == cp_model.MODEL_INVALID:
            raise InputError(f"CP-SAT refuses the model or a parameter: {self.solver.solution_info()}")
        if status != cp_model.OPTIMAL:
            raise SolverError(cut_short("CP-SAT", self.solver.status_name(status), self._parameters))
        values = list(self.solver.response_proto.solution)
        return [i for i in range(self.n) if values[i]]

    def all_solutions(self, sift: Callable[[list[int]], T | None]) -> Generator[T, None, None]:
        """Enumerate the solutions on one worker, as CP-SAT does not enumerate in parallel."""
        parameters = self.solver.parameters
        parameters.enumerate_all_solutions, parameters.num_workers = True, 1

        def search(hand_over: Callable[[T], None]) -> None:
            status = self.solver.solve(self.program, _Sifter(self.n, sift, hand_over))
            self._record_work()
            if status not in (cp_model.OPTIMAL, cp_model.INFEASIBLE):
                raise SolverError(f"CP-SAT stopped with status {self.solver.status_name(status)}, and may have more")

        return handed_over(search, self.solver.stop_search)

    def add_cuts(self, sets: NDArray[np.int64]) -> None:
        # On 0-1 variables the cut is the clause "some b_i is 0". The negation of variable i is -i - 1.
        for literals in (-sets - 1).tolist():
            self.program.proto.constraints.add().bool_or.literals.extend(literals)

    def restrict(self, fixed: dict[int, bool]) -> None:
        self._uncut = self._uncut or self.program  # the first call comes before any cut
        self.program = cp_model.CpModel()
        self.program.proto.copy_from(self._uncut.proto)
        self.program.proto.constraints.add().bool_and.literals.extend([i if on else -i - 1 for i, on in fixed.items()])

    def effort(self) -> dict[str, Any]:
        effort = {"solve_s": self.solver.wall_time, "bound": self._bound}
        if self.solver.parameters.num_workers > 1:  # the response then has the conflicts of one subsolver only
            return effort
        return effort | {"conflicts": self.solver.num_conflicts}

    def loading_seconds(self) -> float:
        """Time the loading of the model on one worker.

        With several, CP-SAT does not stop at the root, and may never return.
        """
        parameters, workers = self.solver.parameters, self.solver.parameters.num_workers
        parameters.stop_after_root_propagation, parameters.num_workers = True, 1
        self._solve()
        parameters.stop_after_root_propagation, parameters.num_workers = False, workers
        return self.solver.wall_time

    def close(self) -> None:
        self._thread.close()

    def _solve(self) -> Any:
        return self._thread.run(lambda: self.solver.solve(self.program))

    def _record_work(self) -> None:
        """CP-SAT's deterministic time is its own estimate of its work. No load on the machine changes it."""
        self._work += self.solver.response_proto.deterministic_time
        self._log.record(deterministic_time=self._work)


def _as_text(name: str, value: Any) -> str:
    """A parameter in the text format of protocol buffers."""
    from google.protobuf import json_format
    from ortools.sat.sat_parameters_pb2 import SatParameters

    fields = SatParameters.DESCRIPTOR.fields_by_name
    if name not in fields or not isinstance(value, list):
        kind = None if name not in fields else str if fields[name].enum_type else type(fields[name].default_value)
        value = typed("CP-SAT", name, value, str if kind is list else kind, list(fields))
    try:
        return str(json_format.ParseDict({name: value}, SatParameters()))
    except json_format.ParseError:
        raise refused("CP-SAT", name, value) from None


class _Sifter(cp_model.CpSolverSolutionCallback):
    def __init__(self, n: int, sift: Callable[[list[int]], Any], hand_over: Callable[[Any], None]) -> None:
        super().__init__()
        self._places, self._sift, self._hand_over = range(n), sift, hand_over

    def on_solution_callback(self) -> None:
        if (kept := self._sift(list(compress(self._places, self.response_proto.solution)))) is not None:
            self._hand_over(kept)

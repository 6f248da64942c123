"""The Master Problem on HiGHS."""

import sys
from itertools import chain
from pathlib import Path
from time import perf_counter
from typing import Any

import highspy
import numpy as np
from numpy.typing import NDArray

from vuza.errors import SolverError
from vuza.interrupts import SolverThread, hears_signals
from vuza.methods.csa.model import Model, Settings, linear_rows, name_of
from vuza.methods.csa.parameters import cut_short, refused, typed
from vuza.methods.interface import Log


class Backend:
    """See `vuza.methods.csa.model.Solver`."""

    def __init__(self, model: Model, settings: Settings, log: Log) -> None:
        rows = linear_rows(model)
        self.n, self._model_rows, self._model, self._parameters = model.n, len(rows), model, settings.parameters
        self.highs = highspy.Highs()
        self._thread = SolverThread(self.highs.cancelSolve)
        self.highs.HandleUserInterrupt = hears_signals()  # its callbacks would slow a timed run
        self._presolves, self._seconds = settings.presolve is not False, 0.0
        options = {
            "log_to_console": False,
            "output_flag": settings.verbose,
            "threads": settings.threads,
            "random_seed": settings.seed,
            "mip_rel_gap": 0.0,
            "presolve": {None: "choose", True: "on", False: "off"}[settings.presolve],
        }
        if settings.verbose:
            self.highs.cbLogging.subscribe(lambda event: sys.stderr.write(event.message))
        for name, value in options.items():
            _checked(self.highs.setOptionValue(name, value))
        for name, value in settings.parameters.items():
            self._set(name, value)
        width, columns = model.width, np.arange(model.width, dtype=np.int32)
        _checked(self.highs.addVars(width, np.zeros(width), np.ones(width)))
        _checked(self.highs.changeColsIntegrality(width, columns, np.ones(width, dtype=np.uint8)))
        if costs := len(model.costs):
            _checked(self.highs.changeColsCost(costs, columns[:costs], np.array(model.costs, dtype=float)))
        self._add_rows(
            np.array([row.lower for row in rows], dtype=float),
            np.array([row.upper for row in rows], dtype=float),
            np.cumsum([0] + [len(row.variables) for row in rows[:-1]]),
            np.fromiter(chain.from_iterable(row.variables for row in rows), dtype=np.int32),
            np.fromiter(chain.from_iterable(row.coefficients for row in rows), dtype=float),
        )

    def solve(self) -> list[int] | None:
        before = self.highs.getRunTime()  # its clock adds up over the solves
        self._thread.run(lambda: _run(self.highs))
        self._seconds = self.highs.getRunTime() - before
        status = self.highs.getModelStatus()
        known = highspy.HighsModelStatus
        if status in (known.kInfeasible, known.kUnboundedOrInfeasible):  # a binary program is never unbounded
            return None
        if status == known.kMemoryLimit:
            raise MemoryError("HiGHS ran out of memory")
        if status != known.kOptimal:
            raise SolverError(cut_short("HiGHS", repr(self.highs.modelStatusToString(status)), self._parameters))
        return [i for i, value in enumerate(self.highs.getSolution().col_value[: self.n]) if value > 0.5]

    def add_cuts(self, sets: NDArray[np.int64]) -> None:
        count, size = sets.shape
        lower, upper = np.full(count, -np.inf), np.full(count, size - 1.0)
        self._add_rows(lower, upper, np.arange(count) * size, sets.ravel(), np.ones(sets.size))

    def restrict(self, fixed: dict[int, bool]) -> None:
        cuts = np.arange(self._model_rows, self.highs.getNumRow(), dtype=np.int32)
        _checked(self.highs.deleteRows(len(cuts), cuts))
        lower, upper = (np.array([fixed.get(i, free) for i in range(self.n)], dtype=float) for free in (0, 1))
        _checked(self.highs.changeColsBounds(self.n, np.arange(self.n, dtype=np.int32), lower, upper))

    def effort(self) -> dict[str, Any]:
        info = self.highs.getInfo()  # it has -1 where there was no search
        nodes, iterations = max(0, info.mip_node_count), max(0, info.simplex_iteration_count)
        has_bound = self._model.costs and self.highs.getModelStatus() == highspy.HighsModelStatus.kOptimal
        bound = info.mip_dual_bound if has_bound else None
        return {"solve_s": self._seconds, "nodes": nodes, "simplex_iterations": iterations, "bound": bound}

    def loading_seconds(self) -> float | None:
        """Time the presolve. HiGHS keeps its model, but presolves it again for each solve."""
        if not self._presolves:
            return None
        start = perf_counter()
        self._thread.run(self.highs.presolve)
        return perf_counter() - start

    def write(self, path: Path) -> None:
        """The model in the format that the suffix names. Its variables are b0 to b(n-1), and then y0, y1, ..."""
        for column in range(self.highs.getNumCol()):
            _checked(self.highs.passColName(column, name_of(self._model, column)))
        for row in range(self.highs.getNumRow()):
            _checked(self.highs.passRowName(row, f"c{row}"))
        if self.highs.writeModel(str(path)) == highspy.HighsStatus.kError:
            raise OSError(f"HiGHS could not write {path}")

    def close(self) -> None:
        self._thread.close()
        self.highs.clear()

    def _set(self, name: str, value: Any) -> None:
        status, present = self.highs.getOptionValue(name)
        kind = None if status == highspy.HighsStatus.kError else type(present)
        value = typed("HiGHS", name, value, kind, dir(highspy.HighsOptions))
        if self.highs.setOptionValue(name, value) == highspy.HighsStatus.kError:
            raise refused("HiGHS", name, value)

    def _add_rows(self, lower: NDArray, upper: NDArray, starts: NDArray, index: NDArray, values: NDArray) -> None:
        starts, index = starts.astype(np.int32), index.astype(np.int32)
        _checked(self.highs.addRows(len(lower), lower, upper, len(index), starts, index, values))


def _checked(status: highspy.HighsStatus) -> None:
    if status == highspy.HighsStatus.kError:
        raise SolverError("HiGHS rejected part of the model")


def _run(highs: highspy.Highs) -> None:
    """Solve the model.

    HiGHS refuses to solve while its pool of threads has the size that an earlier solve asked for, so that pool is reset
    first.
    """
    if highs.run() == highspy.HighsStatus.kError and highs.getModelStatus() == highspy.HighsModelStatus.kNotset:
        highspy.Highs.resetGlobalScheduler(True)
        highs.run()

"""A `vuza.Method` as a solver."""

import operator
import sys
from collections.abc import Callable
from contextlib import AbstractContextManager, nullcontext
from dataclasses import asdict, dataclass
from types import ModuleType
from typing import Any

import numpy as np

from harness.solvers.census import prepare_census_by, take_census
from harness.solvers.interface import Outcome, Question, RunLog, Stopwatch, Transcript
from harness.spec.status import Task
from vuza.algebra.rhythm import Rhythm
from vuza.errors import VerificationError
from vuza.jit import always_compile, has_interpreted
from vuza.kernels import load_kernels
from vuza.methods.interface import Availability, Method

WARM_UP = 16, (0, 2, 8, 10)
_WITHOUT_KERNELS = sys.stdlib_module_names | {"numba", "numpy", "llvmlite", "scipy", "harness"}
_WARM_UP_TO_COUNT = 18, (0, 1, 6, 7, 12, 13)  # split counts the other one without any search


@dataclass(frozen=True)
class Library:
    """What a run needs of the vuza to which its method belongs."""

    rhythm: Callable[[int, tuple[int, ...]], Rhythm]
    has_interpreted: Callable[[], bool]
    always_compile: Callable[[], object]
    load_kernels: Callable[[Any], object]
    prepare_census_by: Callable[[Method], None]
    take_census: Callable[[Rhythm, RunLog], dict[str, Any]]
    in_use: Callable[[], AbstractContextManager[object]] = nullcontext
    """To be entered around all that runs its code."""


OURS = Library(Rhythm, has_interpreted, always_compile, load_kernels, prepare_census_by, take_census)


def _has_filled_numbas_cache() -> bool:
    """Whether a function of Numba's own has been compiled here, which a new process would find in its cache."""
    if not (numba := sys.modules.get("numba.core.dispatcher")):
        return False
    modules = [module for name, module in list(sys.modules.items()) if name.partition(".")[0] not in _WITHOUT_KERNELS]
    values = [value for module in modules if type(module) is ModuleType for value in vars(module).values()]
    return any(v.stats.cache_path and v.stats.cache_misses for v in values if issubclass(type(v), numba.Dispatcher))


@dataclass(frozen=True)
class PythonSolver:
    """See `harness.solvers.interface.Solver`."""

    method: Method
    library: Library
    is_outside = False

    def availability(self) -> Availability:
        with self.library.in_use():
            return Availability(**asdict(self.method.availability()))

    def prepare(self, task: Task) -> None:
        with self.library.in_use():
            if task == "census":
                self.library.prepare_census_by(self.method)
            else:
                self.method.prepare(task)

    def prepare_more(self, task: Task) -> None:
        with self.library.in_use():
            self.library.load_kernels("count" if task == "count" else "enumerate")

    def has_compiled(self) -> bool:
        with self.library.in_use():
            return "vuza.jit.compiler" in sys.modules or _has_filled_numbas_cache()

    def run(self, question: Question, stopwatch: Stopwatch) -> Outcome:
        with self.library.in_use():
            rhythm = self.library.rhythm(question.n, question.rhythm)
            if question.task != "census":
                self.method.check_size(rhythm, question.task)
            warm_up = self.library.rhythm(*(_WARM_UP_TO_COUNT if question.task == "count" else WARM_UP))
            self._solve(question, warm_up, RunLog())
            if self.library.has_interpreted():
                return Outcome("error", is_premature=True)
            self.library.always_compile()
            with stopwatch.running(pausable=self.method.threads == 1) as log:
                return self._solve(question, rhythm, log)

    def read(self, question: Question, outcome: Outcome, transcript: Transcript) -> None:
        """There is nothing to read, as a method hands its rows over while it runs."""

    def _solve(self, question: Question, rhythm: Rhythm, log: RunLog) -> Outcome:
        if question.task == "census":
            return Outcome("ok", census=self.library.take_census(rhythm, log))
        if question.task == "count":
            if (count := operator.index(self.method.count(rhythm, question.up_to, log))) < 0:
                raise VerificationError(f"the count is negative: {count}")
            return Outcome("ok", count=count)
        if question.task == "decide":
            decision = self.method.decide(rhythm, log)
            if decision.witness is not None:
                log.keep(np.array([decision.witness.onsets]))
            return Outcome("ok", str(decision.reason or ""))
        for block in self.method.classes(rhythm, question.up_to, log):
            log.keep(block)
        return Outcome("ok")

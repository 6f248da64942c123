"""The timed part of a run. This executes in the run's own process."""

import os
import resource
import sys
import time
import traceback
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path
from types import ModuleType

from harness.measuring.clock import TimedLog, cpu_seconds, probe
from harness.measuring.instruments import valgrind
from harness.measuring.instruments.python_profiles import AllocationTracer, BytecodeCounter, Sampler
from harness.measuring.instruments.watchers import Counter, Watcher, Wrapper
from harness.measuring.job import Instrument, Job
from harness.measuring.scratch import Scratch
from harness.measuring.supervisor import machine_code_of
from harness.solvers.interface import Outcome, RunLog, Solver
from harness.solvers.process_tree import Usage, adopt_orphans, waited_by
from harness.spec.status import Status
from vuza.errors import LicenseLimitError, TooLargeError, UnavailableError, VerificationError, VuzaError

_SECONDS_FOR_A_SECOND_PROBE = 0.05
"""In a shorter run, the machine's speed has had no time to change."""
_FOR_PYTHON: dict[str, type[Watcher]] = {"time": Sampler, "bytecodes": BytecodeCounter, "memory": AllocationTracer}


class _Stopwatch:
    """See `harness.solvers.interface.Stopwatch`."""

    def __init__(self, scratch: Scratch, clock_starts: Callable[[], None], watcher: Watcher) -> None:
        self._scratch, self._clock_starts, self._watcher = scratch, clock_starts, watcher
        self.output, self.folder = scratch.output, scratch.folder.name
        self.wrapper = watcher.wrapper
        self.measured = Outcome("ok")
        self.elapsed = 0.0

    @contextmanager
    def keeping_its_own_time(self) -> Iterator[None]:
        self._scratch.begin_log()
        before = probe()
        self._scratch.add_event(cpu_before=cpu_seconds())
        self._clock_starts()
        waited, start = waited_by(), time.perf_counter()
        try:
            yield
        finally:
            self.elapsed, self.measured.waited_s = time.perf_counter() - start, waited_by() - waited
        after = probe() if self.elapsed > _SECONDS_FOR_A_SECOND_PROBE else before
        self.measured.probe_s, self.measured.profile = (before + after) / 2, self._watcher.profile()

    @contextmanager
    def running(self, pausable: bool) -> Iterator[RunLog]:
        with self.keeping_its_own_time():
            log = TimedLog(self._scratch, pausable, self._watcher)
            try:
                with self._watcher.watching():
                    yield log
            finally:
                self.measured.wall_s, self.measured.cpu_s = log.times()


def timed_run(solver: Solver, job: Job, scratch: Scratch, clock_starts: Callable[[], None]) -> None:
    """Run the job, and leave its outcome in the scratch."""
    adopt_orphans()  # so that the clock knows of a process whose parent has gone
    if solver.is_outside:  # its process is made before the clock starts
        scratch.begin_log()
    inherited = loaded_files() if job.is_watched and not solver.is_outside else set()  # the server knows these
    stopwatch = _Stopwatch(scratch, clock_starts, _watcher_for(job.setup.instrument, solver.is_outside))
    try:
        outcome = solver.run(job.question, stopwatch)
    except Exception as error:
        outcome = failure(error)
        if not isinstance(error, VuzaError):
            traceback.print_exc()
    measured = stopwatch.measured
    outcome.probe_s, outcome.profile = measured.probe_s, measured.profile
    outcome.waited_s = (outcome.waited_s or 0) + (measured.waited_s or 0)  # a program's end shows only once we run
    if not solver.is_outside:
        if outcome.status == "ok" and stopwatch.elapsed > job.timeout:
            outcome.status, outcome.message = "timeout", "the answer came after the limit"
        usages = map(resource.getrusage, (resource.RUSAGE_SELF, resource.RUSAGE_CHILDREN))
        outcome.wall_s, outcome.cpu_s = measured.wall_s, measured.cpu_s
        outcome.peak_rss_mb = max(Usage.of(usage).peak_mb for usage in usages)
        outcome.has_compiled_code, outcome.has_compiled = "llvmlite" in sys.modules, solver.has_compiled()
        outcome.loaded_files = loaded_files() - inherited if job.is_watched else set()
    scratch.leave(outcome)


def loaded_files() -> set[str]:
    """The modules and the machine code that this process has loaded."""
    modules = [vars(module).get("__file__") for module in list(sys.modules.values()) if type(module) is ModuleType]
    return {*filter(None, modules), *machine_code_of(os.getpid())}


def failure(error: Exception) -> Outcome:
    """The outcome that an exception stands for."""
    return Outcome(*_classified(error), is_false=isinstance(error, VerificationError))


def _classified(error: Exception) -> tuple[Status, str]:
    if isinstance(error, LicenseLimitError):
        return "license_limit", str(error)
    if isinstance(error, UnavailableError | TooLargeError):
        return "unavailable", str(error)
    if isinstance(error, MemoryError):
        return "memout", "an allocation failed"
    if isinstance(error, VerificationError):
        return "error", f"verification failed: {error}"
    return "error", str(error) if isinstance(error, VuzaError) else f"{type(error).__name__}: {error}"


def _watcher_for(instrument: Instrument | None, is_program: bool) -> Watcher:
    if instrument in (None, "rehearsal"):
        return Watcher()
    folder = Path(os.environ[valgrind.FOLDER_VARIABLE])
    if is_program:
        return Wrapper(valgrind.massif(folder) if instrument == "memory" else valgrind.callgrind(folder))
    return Counter(folder) if instrument == "instructions" else _FOR_PYTHON[str(instrument)]()

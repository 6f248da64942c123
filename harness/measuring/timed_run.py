"""The timed part of a run. This executes in the run's own process."""

import os
import resource
import sys
import time
import traceback
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import asdict
from types import ModuleType

from harness.measuring.clock import TimedLog, cpu_seconds, probe
from harness.measuring.instruments.choice import watcher_for
from harness.measuring.instruments.watchers import Watcher
from harness.measuring.job import Job
from harness.measuring.scratch import Scratch
from harness.measuring.tree_watch import machine_code_of
from harness.solvers.interface import Facts, NotReady, RunLog, Solver
from harness.solvers.process_tree import Usage, adopt_orphans
from harness.spec.status import Status
from vuza.errors import LicenseLimitError, TooLargeError, UnavailableError, VerificationError, VuzaError

NOT_READY = "not_ready"
"""The event of a run that gave up after its warm-up. Its server prepares the solver further, and tries again."""


class _Stopwatch:
    """See `harness.solvers.interface.Stopwatch`."""

    def __init__(self, scratch: Scratch, clock_starts: Callable[[], None], watcher: Watcher) -> None:
        self._scratch, self._clock_starts, self._watcher = scratch, clock_starts, watcher
        self.output, self.folder = scratch.output, scratch.folder.name
        self.wrapper = watcher.wrapper
        self.figures: Facts = {}
        self.elapsed = 0.0

    @contextmanager
    def running(self, pausable: bool) -> Iterator[RunLog]:
        self._scratch.begin_log()
        before = probe()
        self._scratch.add_event(cpu_before=cpu_seconds())
        self._clock_starts()
        start = time.perf_counter()
        log = TimedLog(self._scratch, pausable, self._watcher)
        try:
            with self._watcher.watching():
                yield log
        finally:
            self.figures = dict(log.times())
            self.elapsed = time.perf_counter() - start
        self.figures["probe_s"] = (before + probe()) / 2
        self.figures["has_compiled_code"] = "llvmlite" in sys.modules
        if profile := self._watcher.profile():
            self.figures["profile"] = asdict(profile)


def timed_run(solver: Solver, job: Job, scratch: Scratch, clock_starts: Callable[[], None]) -> None:
    """Run the job, and leave what is known of it as the scratch's last event."""
    adopt_orphans()  # so that the clock knows of a process whose parent has gone
    if solver.is_outside:  # its process is made before the clock starts
        scratch.begin_log()
    stopwatch = _Stopwatch(scratch, clock_starts, watcher_for(job.setup.instrument, solver.is_outside))
    try:
        facts = {"status": "ok"} | solver.run(job.question, stopwatch)
        if stopwatch.elapsed > job.timeout and not solver.is_outside:
            facts |= {"status": "timeout", "message": "the answer came after the limit"}
    except NotReady:
        facts = {NOT_READY: True}
    except Exception as error:
        status, message = classify(error)
        facts = {"status": status, "message": message, "is_false": isinstance(error, VerificationError)}
        if not isinstance(error, VuzaError):
            traceback.print_exc()
    if not solver.is_outside:
        usages = map(resource.getrusage, (resource.RUSAGE_SELF, resource.RUSAGE_CHILDREN))
        stopwatch.figures["peak_rss_mb"] = max(Usage.of(usage).peak_mb for usage in usages)
        if job.is_watched:
            modules = [
                vars(module).get("__file__") for module in list(sys.modules.values()) if type(module) is ModuleType
            ]
            facts["loaded_files"] = [*filter(None, modules), *machine_code_of(os.getpid())]
    scratch.add_event(**stopwatch.figures | facts, has_compiled=solver.has_compiled())


def classify(error: Exception) -> tuple[Status, str]:
    """The status and message that an exception stands for."""
    if isinstance(error, LicenseLimitError):
        return "license_limit", str(error)
    if isinstance(error, UnavailableError | TooLargeError):
        return "unavailable", str(error)
    if isinstance(error, MemoryError):
        return "memout", "an allocation failed"
    if isinstance(error, VerificationError):
        return "error", f"verification failed: {error}"
    return "error", str(error) if isinstance(error, VuzaError) else f"{type(error).__name__}: {error}"

"""The timed part of a run. This executes in the run's own process."""

import resource
import sys
import time
import traceback
from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, contextmanager, nullcontext
from dataclasses import asdict
from typing import Any

import numpy as np

from harness.measuring.job import Job
from harness.measuring.scratch import Scratch
from harness.solvers.census import take_census
from harness.spec.status import Status
from vuza.algebra.classes import Block
from vuza.algebra.rhythm import Rhythm
from vuza.errors import LicenseLimitError, TooLargeError, UnavailableError, VerificationError, VuzaError
from vuza.jit import always_compile, has_interpreted
from vuza.methods.interface import Iteration, Log, Method

NEEDS_KERNELS = "needs_kernels"
"""The event of a run that gave up as its warm-up used our kernels. Its server loads them, once, and tries again."""

_WARM_UP = Rhythm(16, [0, 2, 8, 10])
_WARM_UP_TO_COUNT = Rhythm(18, [0, 1, 6, 7, 12, 13])  # split counts the other one without any search


class _TimedLog(Log):
    """Stores what the method reports, and keeps the time spent on storing off the clocks.

    A method on several threads works on while we store, so then the clocks run on as well.
    """

    def __init__(self, scratch: Scratch, pausable: bool) -> None:
        self._scratch, self._pausable = scratch, pausable
        self._wall, self._cpu = time.perf_counter(), _cpu_seconds()

    def record(self, **facts: int | str) -> None:
        if (nodes := facts.pop("nodes", None)) is not None:
            self._scratch.set_nodes(int(nodes))
        if (counted := facts.pop("counted", None)) is not None:
            self._scratch.set_found(int(counted))
        if facts:
            with self._paused():
                self._scratch.add_event(**facts)

    def iteration(self, iteration: Iteration) -> None:
        with self._paused():
            self._scratch.add_event(solve=asdict(iteration))

    def solver_took(self, seconds: float) -> None:
        self._scratch.add_solver_seconds(seconds)

    def keep(self, rows: Block) -> None:
        with self._paused():
            self._scratch.add_rows(rows)

    def times(self) -> dict[str, float]:
        return {"wall_s": time.perf_counter() - self._wall, "cpu_s": max(0.0, _cpu_seconds() - self._cpu)}

    @contextmanager
    def off_the_clock(self) -> Iterator[None]:
        wall, cpu = time.perf_counter(), time.process_time()
        try:
            yield
        finally:
            self._cpu += time.process_time() - cpu
            self._wall += time.perf_counter() - wall

    def _paused(self) -> AbstractContextManager[None]:
        return self.off_the_clock() if self._pausable else nullcontext()


def measure(method: Method, job: Job, scratch: Scratch, clock_starts: Callable[[], None]) -> None:
    """Warm up, run, and leave the result as the scratch's last event."""
    log = None
    try:
        rhythm = Rhythm(job.n, job.rhythm)
        if job.setup.task != "census":
            method.check_size(rhythm, job.setup.task)
        _solve(method, job, _WARM_UP_TO_COUNT if job.setup.task == "count" else _WARM_UP, Log(), keep=lambda rows: None)
        if has_interpreted():
            scratch.add_event(**{NEEDS_KERNELS: True})
            return
        always_compile()
        scratch.forget_printed()
        probe = _probe()
        scratch.add_event(cpu_before=_cpu_seconds())
        clock_starts()
        start = time.perf_counter()
        log = _TimedLog(scratch, pausable=method.threads == 1)
        result = _solve(method, job, rhythm, log, log.keep) | log.times()
        late = time.perf_counter() - start > job.timeout
        result |= {"status": "timeout", "message": "the answer came after the limit"} if late else {"status": "ok"}
        result["probe_s"] = (probe + _probe()) / 2
    except Exception as error:
        status, message = classify(error)
        if not isinstance(error, VuzaError):
            traceback.print_exc()
        result = {"status": status, "message": message} | (log.times() if log else {})
    scratch.add_event(**result, peak_rss_mb=peak_megabytes(resource.getrusage(resource.RUSAGE_SELF)))


def _solve(method: Method, job: Job, rhythm: Rhythm, log: Log, keep: Callable[[Block], None]) -> dict[str, Any]:
    if job.setup.task == "census":
        return {"census": take_census(rhythm, log)}
    if job.setup.task == "count":
        return {"count": hex(method.count(rhythm, job.up_to, log))}  # decimal conversion has a length limit
    if job.setup.task == "decide":
        decision = method.decide(rhythm, log)
        if decision.witness is not None:
            keep(np.array([decision.witness.onsets]))
        return {"message": decision.reason}
    for block in method.classes(rhythm, job.up_to, log):
        keep(block)
    return {}


def _probe() -> float:
    """The time of a fixed small task. It tells a slower machine from slower code; changing it breaks that."""
    times = []
    for _ in range(3):
        start, table = time.perf_counter(), {}
        for i in range(5000):
            table[i & 63] = (i * i ^ i >> 3).bit_count()
        times.append(time.perf_counter() - start)
    return sorted(times)[1]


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


def peak_megabytes(usage: resource.struct_rusage) -> float:
    return usage.ru_maxrss / (1 << 20 if sys.platform == "darwin" else 1 << 10)


def _cpu_seconds() -> float:
    children = resource.getrusage(resource.RUSAGE_CHILDREN)
    return time.process_time() + children.ru_utime + children.ru_stime

"""The clocks of a run, and the log that stores what a method reports without charging it for that."""

import os
import resource
import threading
import time
from collections.abc import Iterator
from contextlib import AbstractContextManager, contextmanager, nullcontext
from dataclasses import asdict
from numbers import Real

from harness.measuring.instruments.watchers import Watcher
from harness.measuring.scratch import Scratch
from harness.solvers.interface import RunLog
from harness.solvers.process_tree import cpu_of_descendants, descendants
from vuza.algebra.classes import Block
from vuza.methods.interface import Iteration


class TimedLog(RunLog):
    """Stores what the method reports, and keeps the time spent on storing off the clocks.

    Other threads and child processes work on while we store. So if the method has any, the clocks run on as well.
    """

    def __init__(self, scratch: Scratch, pausable: bool, watcher: Watcher) -> None:
        self._scratch, self._pausable, self._watcher = scratch, pausable, watcher
        self._cpu = cpu_seconds() + _cpu_of_living_children()
        self._wall = time.perf_counter()

    def record(self, **facts: float | str) -> None:
        for name, value in facts.items():
            if name in ("nodes", "counted"):
                self._scratch.set_counter(name, int(value))
            elif isinstance(value, Real):
                self._scratch.set_counter(name, float(value))
            else:
                with self._paused():
                    self._scratch.add_event(recorded={name: str(value)})

    def iteration(self, iteration: Iteration) -> None:
        with self._paused():
            self._scratch.add_event(solve=asdict(iteration))

    def solver_took(self, seconds: float) -> None:
        self._scratch.add_solver_seconds(seconds)

    def keep(self, rows: Block) -> None:
        with self._paused():
            self._scratch.add_rows(rows)

    def times(self) -> tuple[float, float]:
        """The real time and the processor time so far."""
        wall, cpu = time.perf_counter() - self._wall, cpu_seconds() - self._cpu
        return wall, max(0.0, cpu + _cpu_of_living_children())

    @contextmanager
    def off_the_clock(self) -> Iterator[None]:
        with self._watcher.looking_away():
            wall, cpu = time.perf_counter(), time.process_time()
            works_on = _has_children()
            try:
                yield
            finally:
                if not works_on:
                    self._cpu += time.process_time() - cpu
                    self._wall += time.perf_counter() - wall

    def _paused(self) -> AbstractContextManager[None]:
        return self.off_the_clock() if self._pausable and threading.active_count() == 1 else nullcontext()


def cpu_seconds() -> float:
    """The processor time of this process, and of the children that it has waited for."""
    children = resource.getrusage(resource.RUSAGE_CHILDREN)
    return time.process_time() + children.ru_utime + children.ru_stime


def _cpu_of_living_children() -> float:
    return cpu_of_descendants() if _has_children() else 0.0


def _has_children() -> bool:
    if not hasattr(os, "waitid"):  # macOS before Python 3.13
        return bool(descendants())
    try:
        os.waitid(os.P_ALL, 0, os.WEXITED | os.WNOHANG | os.WNOWAIT)
    except ChildProcessError:
        return False
    return True


def probe() -> float:
    """The time of a fixed small task of 5000 steps, of which every tenth is made.

    It tells a slower machine from slower code; changing the task breaks that.
    """
    times, table = [], dict.fromkeys(range(64), 0)
    for _ in range(3):
        start = time.perf_counter()
        for i in range(0, 5000, 10):
            table[i & 63] = (i * i ^ i >> 3).bit_count()
        times.append(time.perf_counter() - start)
    return 10 * sorted(times)[1]

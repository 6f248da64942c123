"""Profiles of Python functions, of which Valgrind sees only the interpreter. These execute in the run's process."""

import signal
import sys
import time
import tracemalloc
from collections import defaultdict
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from types import CodeType, FrameType
from typing import Any

from harness.measuring.instruments.names import is_in_library, name_of, owner_of
from harness.measuring.instruments.watchers import Watcher
from harness.solvers.interface import Profile

_SECONDS_BETWEEN_SAMPLES = 0.0005
_FRAMES_OF_AN_ALLOCATION = 8
_LEAST_SNAPSHOT_BYTES = 1 << 20
_GROWTH_BETWEEN_SNAPSHOTS = 1.1


class _Tally(Watcher):
    unit: str

    def __init__(self) -> None:
        self._costs: defaultdict[str | None, float] = defaultdict(float)

    def profile(self) -> Profile:
        return Profile(self.unit, {name: cost for name, cost in self._costs.items() if name})


class Sampler(_Tally):
    """Wall time. A sample stands for all the time since the last, as none is taken while compiled code runs."""

    unit = "s"

    @contextmanager
    def watching(self) -> Iterator[None]:
        signal.signal(signal.SIGALRM, self._sample)
        signal.siginterrupt(signal.SIGALRM, True)
        self._last = time.perf_counter()
        signal.setitimer(signal.ITIMER_REAL, _SECONDS_BETWEEN_SAMPLES, _SECONDS_BETWEEN_SAMPLES)
        try:
            yield
        finally:
            signal.setitimer(signal.ITIMER_REAL, 0)

    def _sample(self, _: int, frame: FrameType | None) -> None:
        self._costs[owner_of(frame)] += time.perf_counter() - self._last
        self._last = time.perf_counter()


class BytecodeCounter(_Tally):
    """Steps of the interpreter. They repeat exactly, and miss whatever is done in compiled code."""

    unit = "bytecodes"

    @contextmanager
    def watching(self) -> Iterator[None]:
        sys._getframe().f_trace_opcodes = True  # Python 3.12 traces none unless a frame has asked before `settrace`
        sys.settrace(self._enter)
        try:
            yield
        finally:
            sys.settrace(None)

    def _enter(self, frame: FrameType, *_: object) -> Any:
        owner, costs = owner_of(frame), self._costs

        def step(frame: FrameType, event: str, argument: object) -> Any:
            costs[owner] += 1
            return step

        frame.f_trace = step  # from Python 3.13 on, a frame that has none is not given its opcodes
        frame.f_trace_lines, frame.f_trace_opcodes = False, True
        return step


class AllocationTracer(_Tally):
    """What each function had allocated when Python and NumPy held most."""

    unit = "MB"

    @contextmanager
    def watching(self) -> Iterator[None]:
        self._enough: float = _LEAST_SNAPSHOT_BYTES
        self._seen: set[CodeType] = set()
        self._at_peak: tracemalloc.Snapshot | None = None
        tracemalloc.start(_FRAMES_OF_AN_ALLOCATION)
        sys.setprofile(self._look)
        try:
            yield
        finally:
            sys.setprofile(None)
            tracemalloc.stop()
        if self._at_peak:
            self._charge(self._at_peak)

    def _charge(self, snapshot: tracemalloc.Snapshot) -> None:
        by_line = {(code.co_filename, line): name_of(code) for code in self._seen for *_, line in code.co_lines()}
        for statistic in snapshot.statistics("traceback"):
            own = [frame for frame in statistic.traceback if not is_in_library(frame.filename)]
            if own and own[-1].filename != __file__:
                name = by_line.get((own[-1].filename, own[-1].lineno), Path(own[-1].filename).name)
                self._costs[name] += statistic.size / (1 << 20)

    def _look(self, frame: FrameType, *_: object) -> None:
        self._seen.add(frame.f_code)
        if tracemalloc.get_traced_memory()[0] > self._enough:
            self._at_peak = None
            self._at_peak = tracemalloc.take_snapshot()
            self._enough = _GROWTH_BETWEEN_SNAPSHOTS * tracemalloc.get_traced_memory()[0]

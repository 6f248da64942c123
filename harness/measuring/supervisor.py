"""Forking a process, and watching its memory and its waiting until it ends or breaks a limit. This is in the server."""

import os
import re
import resource
import signal
import time
import traceback
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager, suppress
from dataclasses import dataclass, field
from math import inf
from multiprocessing.connection import Connection, wait
from pathlib import Path

import psutil

from harness.measuring.scratch import Scratch
from harness.solvers.interface import output_limit
from harness.solvers.process_tree import Usage, descendants, die_with_parent, end_descendants, threads_of, waited_by
from harness.spec.status import Status

_MB = 1 << 20
_LOOKS_BETWEEN_FILES = 64
_REST_AFTER_WALKING_PAGES = 20
"""Adding up the shares of pages takes a while and can hold a process up. So it gets one part in this many."""
_OUR_OWN_MB = 10
"""What the process that starts a run may add to the kernel's count."""
_GROUPS = Path("/sys/fs/cgroup/memory")
_POLL_SECONDS = 0.02
_LEAST_WARM_UP_SECONDS = 5
_PAUSE_BETWEEN_READS = 0.001  # or a run that prints line by line would pay for waking us each time
_A_SMALL_READ = 1 << 15


class Samples:
    """Looks at the processes now and then. The memory is a lower bound of their common peak."""

    def __init__(self) -> None:
        self.peak_mb = 0.0
        self.waited_s = 0.0
        """Between each two looks on the clock, the longest that a thread has waited for a processor."""
        self.loaded_files: set[str] = set()
        """The files of machine code that the processes have had in memory."""
        self._looks, self._next_walk = 0, 0.0
        self._waits: dict[int, float] = {}

    def look(self, pids: Sequence[int], on_the_clock: bool) -> None:
        now, resident = time.monotonic(), _resident(pids)
        if on_the_clock:
            before, self._waits = self._waits, {thread: waited_by(thread) for pid in pids for thread in threads_of(pid)}
            self.waited_s += max([0, *(own - before.get(thread, 0) for thread, own in self._waits.items() if before)])
        self.peak_mb = max(self.peak_mb, *resident.values(), 0)
        if sum(resident.values()) > self.peak_mb and now >= self._next_walk:
            self.peak_mb = max(self.peak_mb, _with_shared_pages_once(resident))
            self._next_walk = now + _REST_AFTER_WALKING_PAGES * (time.monotonic() - now)

    def look_for_files(self, pids: Sequence[int]) -> None:
        self._looks += 1
        for pid in pids if self._looks.bit_count() == 1 or self._looks % _LOOKS_BETWEEN_FILES == 0 else ():
            self.loaded_files |= machine_code_of(pid)


def machine_code_of(pid: int) -> set[str]:
    with suppress(OSError):
        return set(
            re.findall(r"^\S+ ..x. \S+ \S+ \S+ +(/.*)$", os.fsdecode(Path(f"/proc/{pid}/maps").read_bytes()), re.M)
        )
    return set()


def _resident(pids: Sequence[int]) -> dict[int, float]:
    megabytes = {}
    for pid in pids:
        with suppress(psutil.Error):
            megabytes[pid] = psutil.Process(pid).memory_info().rss / _MB
    return megabytes


def _with_shared_pages_once(resident: dict[int, float]) -> float:
    """Each process counts with its share of each page. It is 0 if one has left meanwhile, which changes the shares."""
    total = 0.0
    for pid, megabytes in resident.items():
        with suppress(psutil.Error):
            process = psutil.Process(pid)
            parent = process.parent()
            if parent and resident.get(parent.pid) == megabytes and parent.status() == psutil.STATUS_DISK_SLEEP:
                continue  # between vfork and exec, a child works in its parent's memory
            total += process.memory_full_info().pss / _MB if psutil.LINUX else megabytes
    after = _resident(list(resident))
    return total if all(after.get(pid, 0) >= megabytes / 2 for pid, megabytes in resident.items()) else 0


class KernelsPeak:
    """The kernel's own count of the most that a server's runs have held, which no short peak escapes.

    It needs a control group of the server's own. Only version 1 of those lets a process make one by itself, where it
    has the right to. Without one, every peak is 0.
    """

    def __init__(self, group: Path | None = None) -> None:
        self._group, self._before = group, (0, 0)

    def reset(self) -> None:
        if self._group:
            for kind in "memory", "memory.kmem":
                (self._group / f"{kind}.max_usage_in_bytes").write_text("0")
            self._before = self._counts()

    def megabytes(self, file_bytes: int) -> float:
        """The peak since the reset. The kernel counts the files that were read or written too, so they come off."""
        (peak, cached), (peak_before, cached_before) = self._counts(), self._before
        return max(0, (peak - peak_before - max(file_bytes, cached - cached_before)) / _MB - _OUR_OWN_MB)

    def _counts(self) -> tuple[int, int]:
        """The peak without the kernel's own memory, and the present size of the cache of files."""
        if not self._group:
            return 0, 0
        peak, own = (
            int((self._group / f"{kind}.max_usage_in_bytes").read_text()) for kind in ("memory", "memory.kmem")
        )
        return peak - own, int((self._group / "memory.stat").read_text().split()[1])


@contextmanager
def in_a_group_of_its_own() -> Iterator[KernelsPeak]:
    """Move this process into a group below its present one, whose limits hold there too."""
    group, peak = _group_of(os.getpid()), KernelsPeak()
    with suppress(OSError):
        if group:
            group.mkdir()
            (group / "cgroup.procs").write_text("0")
            (counting := KernelsPeak(group)).reset()
            peak = counting
    try:
        yield peak
    finally:
        with suppress(OSError):
            if group and group.exists():
                (group.parent / "cgroup.procs").write_text("0")
                group.rmdir()


def remove_group_of(server: int) -> None:
    """Remove what a server of ours has left behind if it was killed."""
    with suppress(OSError):
        if group := _group_of(server):
            group.rmdir()


def _group_of(server: int) -> Path | None:
    with suppress(OSError):
        for line in Path("/proc/self/cgroup").read_text().splitlines():
            _, controller, path = line.split(":", 2)
            if controller == "memory":
                return _GROUPS / path.lstrip("/") / f"vuza-{server}"
    return None


@dataclass(frozen=True)
class Limits:
    seconds: float = inf
    megabytes: float | None = None
    counts_itself: bool = True
    """Whether the forked process is a part of the run, or only starts the program that is."""
    kernels_peak: KernelsPeak = field(default_factory=KernelsPeak)
    looks_for_files: bool = False


@dataclass(frozen=True)
class Ending:
    """How the run's process ended, as the server saw it."""

    status: Status | None
    """None if the process ended by itself."""
    message: str
    wall_s: float | None
    cpu_s: float
    own_peak_mb: float
    """Of the forked process and the children that it has waited for."""
    tree_peak_mb: float
    """The most that is known of the whole tree of processes, with shared pages counted once."""
    waited_s: float = 0.0
    loaded_files: frozenset[str] = frozenset()


class Child:
    """A forked process in a process group of its own.

    `signals` is a pipe on which `body` may write through the function that it is given.
    """

    def __init__(self, body: Callable[[Callable[[], None]], None], console: int, close: int) -> None:
        self.signals, writer = os.pipe()
        parent = os.getpid()
        self.pid = os.fork()
        if self.pid == 0:
            code = 1
            try:
                os.setpgid(0, 0)
                die_with_parent()
                signal.signal(signal.SIGTERM, signal.SIG_DFL)
                os.close(close)
                os.dup2(console, 1)
                os.dup2(console, 2)

                def notify() -> None:
                    os.write(writer, b".")

                if os.getppid() == parent:
                    body(notify)
                    code = 0
            except BaseException:
                traceback.print_exc()
            finally:
                os._exit(code)
        os.close(writer)
        self._ended: tuple[int, resource.struct_rusage] | None = None

    def ended(self) -> bool:
        if self._ended is None:
            pid, status, usage = os.wait4(self.pid, os.WNOHANG)
            self._ended = (status, usage) if pid else None
        return self._ended is not None

    def end(self) -> tuple[int, Usage, Usage]:
        """Kill whatever is left of the tree. Returns the exit code (minus a signal), its usage, and that of orphans."""
        with suppress(ProcessLookupError, PermissionError):
            os.killpg(self.pid, signal.SIGKILL)
        if self._ended is None:
            os.kill(self.pid, signal.SIGKILL)  # it may not have its group yet
            self._ended = os.wait4(self.pid, 0)[1:]
        os.close(self.signals)
        return os.waitstatus_to_exitcode(self._ended[0]), Usage.of(self._ended[1]), end_descendants()


def supervise(
    body: Callable[[Callable[[], None]], None], scratch: Scratch, connection: Connection, limits: Limits | None
) -> Ending:
    """Run `body` in a child until it ends, breaks a limit, or the harness hangs up.

    `body` is given a function, which it calls as its clock starts.
    """
    if limits:
        limits.kernels_peak.reset()
    child = Child(body, console=scratch.console.fileno(), close=connection.fileno())
    deadline = time.monotonic() + max(limits.seconds, _LEAST_WARM_UP_SECONDS) if limits else inf
    started: float | None = None
    status: Status | None = None
    message, watched, pause = "", [connection.fileno(), child.signals], _POLL_SECONDS
    most_printed, samples, next_look = output_limit(), Samples(), time.monotonic() + _POLL_SECONDS
    try:
        while not status and not child.ended():
            is_overdue = time.monotonic() >= deadline  # before the look, as this process may be held up after it
            ready = wait([scratch.printing, *watched], max(0, min(pause, deadline - time.monotonic())))
            if ready == [scratch.printing] and scratch.take_printed() < _A_SMALL_READ:
                ready = wait(watched, _PAUSE_BETWEEN_READS)
            pause = min(2 * pause, _POLL_SECONDS)
            if connection.fileno() in ready:
                raise EOFError
            if child.signals in ready:
                if not os.read(child.signals, 1):  # it is on its way out
                    watched, pause = watched[:1], 0.0002
                elif limits:
                    started = time.monotonic()
                    deadline = started + limits.seconds
            elif limits and not child.ended():
                # Until its clock starts, a program is a copy of our process.
                if (limits.counts_itself or started) and time.monotonic() >= next_look:
                    pids = [pid for pid in descendants() if limits.counts_itself or pid != child.pid]
                    samples.look(pids, on_the_clock=bool(started))
                    samples.look_for_files(pids if limits.looks_for_files else ())
                    next_look = time.monotonic() + _POLL_SECONDS / 2
                if limits.megabytes is not None and samples.peak_mb > limits.megabytes:
                    status, message = "memout", f"memory rose above the limit of {limits.megabytes:g} MB"
                elif scratch.printed_bytes > most_printed:
                    status, message = "output_limit", f"it printed more than the limit of {most_printed >> 20} MB"
                elif is_overdue:
                    status, message = "timeout", "" if started else "the warm-up on a tiny rhythm did not end"
        elapsed = started and time.monotonic() - started
    finally:
        code, own, orphans = child.end()
    scratch.take_printed()
    if not status:
        cause = f"was killed by signal {-code} ({signal.strsignal(-code)})" if code < 0 else f"exited with code {code}"
        message = f"the worker {cause}. {scratch.last_words()}".strip()
    whole = own + orphans
    counted = limits.kernels_peak.megabytes(whole.file_bytes + scratch.written_bytes) if limits else 0
    peak = max(samples.peak_mb, orphans.peak_mb, counted)
    cpu_s, own_mb = (orphans.cpu_s, 0.0) if limits and not limits.counts_itself else (whole.cpu_s, own.peak_mb)
    return Ending(status, message, elapsed, cpu_s, own_mb, peak, samples.waited_s, frozenset(samples.loaded_files))

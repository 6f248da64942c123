"""Forking a process, and watching it until it ends or breaks a limit. This executes in the server."""

import contextlib
import os
import resource
import signal
import time
import traceback
from collections.abc import Callable
from dataclasses import dataclass, field
from math import inf
from multiprocessing.connection import Connection, wait

from harness.measuring.scratch import Scratch
from harness.measuring.tree_watch import KernelsPeak, Samples
from harness.solvers.interface import output_limit
from harness.solvers.process_tree import Usage, descendants, die_with_parent, end_descendants
from harness.spec.status import Status

_POLL_SECONDS = 0.02
_LEAST_WARM_UP_SECONDS = 5
_PAUSE_BETWEEN_READS = 0.001  # or a run that prints line by line would pay for waking us each time
_A_SMALL_READ = 1 << 15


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
        with contextlib.suppress(ProcessLookupError, PermissionError):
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

"""Watching a forked process until it ends or breaks a limit. This executes in the server."""

import os
import signal
import time
from collections.abc import Callable
from dataclasses import dataclass
from math import inf
from multiprocessing.connection import Connection, wait

from harness.measuring.processes import Child
from harness.measuring.scratch import Scratch
from harness.solvers.interface import output_limit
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
    """The largest sample of the whole tree of processes, or the peak of one that was left behind."""


def supervise(
    body: Callable[[Callable[[], None]], None], scratch: Scratch, connection: Connection, limits: Limits | None
) -> Ending:
    """Run `body` in a child until it ends, breaks a limit, or the harness hangs up.

    `body` is given a function, which it calls as its clock starts.
    """
    child = Child(body, console=scratch.console.fileno(), close=connection.fileno())
    deadline = time.monotonic() + max(limits.seconds, _LEAST_WARM_UP_SECONDS) if limits else inf
    started: float | None = None
    status: Status | None = None
    message, peak, watched, pause = "", 0.0, [connection.fileno(), child.signals], _POLL_SECONDS
    most_printed = output_limit()
    try:
        while not status and not child.ended():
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
                if limits.counts_itself or started:  # until then, a program is a copy of our process
                    peak = max(peak, child.resident_megabytes(limits.counts_itself))
                if limits.megabytes is not None and peak > limits.megabytes:
                    status, message = "memout", f"memory rose above the limit of {limits.megabytes:g} MB"
                elif scratch.printed_bytes > most_printed:
                    status, message = "output_limit", f"it printed more than the limit of {most_printed >> 20} MB"
                elif time.monotonic() >= deadline:
                    status, message = "timeout", "" if started else "the warm-up on a tiny rhythm did not end"
        elapsed = started and time.monotonic() - started
    finally:
        code, own, orphans = child.end()
    scratch.take_printed()
    if not status:
        cause = f"was killed by signal {-code} ({signal.strsignal(-code)})" if code < 0 else f"exited with code {code}"
        message = f"the worker {cause}. {scratch.last_words()}".strip()
    if limits and not limits.counts_itself:
        return Ending(status, message, elapsed, orphans.cpu_s, 0.0, max(peak, orphans.peak_mb))
    return Ending(status, message, elapsed, own.cpu_s + orphans.cpu_s, own.peak_mb, max(peak, orphans.peak_mb))

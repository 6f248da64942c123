"""The server: loads one method, then forks and supervises a process for each job that it is sent."""

import gc
import json
import os
import pickle
import signal
import sys
import time
from collections.abc import Callable
from contextlib import ExitStack, closing, suppress
from multiprocessing.connection import Connection, wait

from harness.measuring.helper_process import exit_on_hangup
from harness.measuring.job import Job, Outcome, Setup
from harness.measuring.processes import Child, adopt_orphans
from harness.measuring.provenance import cpu_model
from harness.measuring.scratch import Scratch
from harness.measuring.timed_run import NEEDS_KERNELS, classify, measure, peak_megabytes
from harness.measuring.verification import Ending, audit
from harness.solvers.census import prepare_census_by
from harness.solvers.fingerprints import source_fingerprint
from harness.solvers.plugins import activated
from harness.spec.status import Status
from vuza.disk import write_all
from vuza.kernels import load_kernels
from vuza.methods.interface import Availability, Method
from vuza.methods.registry import create

_POLL_SECONDS = 0.02
_LEAST_WARM_UP_SECONDS = 5
_LOADING_SECONDS = 600
_UNTIL_EXIT = ExitStack()


def serve(connection: Connection) -> None:
    """Answer the setup with the method's availability, and each job with its outcome."""
    adopt_orphans()
    signal.signal(signal.SIGTERM, lambda *_: sys.exit(1))
    setup: Setup = connection.recv()
    with exit_on_hangup(connection, _LOADING_SECONDS):
        availability, method = _load(setup)
    cpu = cpu_model()
    gc.freeze()  # or each run's first collection would copy every inherited page
    connection.send(availability)
    while True:
        job: Job = connection.recv()
        try:
            outcome = _run(method, job, connection) if isinstance(method, Method) else method
        except OSError as error:  # no room for scratch files, or no process to be had
            outcome = Outcome(*classify(error))
        outcome.cpu, outcome.version = cpu, availability.version
        connection.send(outcome)


def _load(setup: Setup) -> tuple[Availability, Method | Outcome]:
    """The method, ready to run, or the outcome that every job will have."""
    availability = Availability()
    try:
        if setup.code != source_fingerprint():
            raise RuntimeError("the worker's vuza is not the code that the harness started with")
        _UNTIL_EXIT.enter_context(activated(setup.plugins))
        method = create(setup.method, **json.loads(setup.options))
        availability = method.availability()
        if availability.problem:
            return availability, Outcome("unavailable", availability.problem)
        if setup.task == "census":
            prepare_census_by(method)
        else:
            method.prepare(setup.task)
    except Exception as error:
        return availability, Outcome(*classify(error))
    return availability, method


def _run(method: Method, job: Job, connection: Connection) -> Outcome:
    with closing(Scratch(job.n)) as scratch:
        ending = _supervise(lambda notify: measure(method, job, scratch, notify), scratch, connection, job)
        if any(NEEDS_KERNELS in event for event in scratch.events()):
            with exit_on_hangup(connection, _LOADING_SECONDS):
                load_kernels("count" if job.setup.task == "count" else "enumerate")
            gc.freeze()
            return _run(method, job, connection)

        def report(_: Callable[[], None]) -> None:
            write_all(scratch.result.fileno(), pickle.dumps(audit(job, scratch, ending)))

        audited = _supervise(report, scratch, connection, None)
        scratch.result.seek(0)
        try:
            outcome = pickle.loads(scratch.result.read())
        except (EOFError, pickle.UnpicklingError):
            outcome = Outcome("error", f"verifying the run failed: {audited.message}")
        outcome.printed = scratch.printed()
        return outcome


def _supervise(
    body: Callable[[Callable[[], None]], None], scratch: Scratch, connection: Connection, limits: Job | None
) -> Ending:
    """Run `body` in a child until it ends, breaks a limit, or the harness hangs up."""
    child = Child(body, console=scratch.console.fileno(), close=connection.fileno())
    deadline = time.monotonic() + max(limits.timeout, _LEAST_WARM_UP_SECONDS) if limits else float("inf")
    started: float | None = None
    status: Status | None = None
    message, peak, watched, pause = "", 0.0, [connection.fileno(), child.signals], _POLL_SECONDS
    try:
        while not status and not child.ended():
            ready = wait(watched, max(0, min(pause, deadline - time.monotonic())))
            pause = min(2 * pause, _POLL_SECONDS)
            if connection.fileno() in ready:
                raise EOFError
            if child.signals in ready:
                if not os.read(child.signals, 1):  # it is on its way out
                    watched, pause = watched[:1], 0.0002
                elif limits:
                    started = time.monotonic()
                    deadline = started + limits.timeout
            elif limits and not child.ended():
                peak = max(peak, child.resident_megabytes())
                if limits.memory is not None and peak > limits.memory:
                    status, message = "memout", f"memory rose above the limit of {limits.memory:g} MB"
                elif time.monotonic() >= deadline:
                    status, message = "timeout", "" if started else "the warm-up on a tiny rhythm did not end"
        elapsed = started and time.monotonic() - started
    finally:
        code, usage = child.end()
    if not status:
        cause = f"was killed by signal {-code} ({signal.strsignal(-code)})" if code < 0 else f"exited with code {code}"
        message = f"the worker {cause}. {scratch.last_words()}".strip()
    return Ending(status, message, elapsed, usage.ru_utime + usage.ru_stime, peak_megabytes(usage), peak)


def main() -> None:
    with suppress(EOFError, ConnectionError):
        serve(Connection(int(sys.argv[1])))
    os._exit(0)  # tearing down the solvers' libraries only delays the harness

"""The server: loads one method, then forks and supervises a process for each job that it is sent."""

import gc
import json
import os
import signal
import sys
from collections.abc import Callable
from contextlib import AbstractContextManager, ExitStack, closing, nullcontext, suppress
from dataclasses import asdict, dataclass, replace
from datetime import UTC, datetime
from multiprocessing.connection import Connection
from typing import IO

from harness.measuring.helper_process import exit_on_hangup
from harness.measuring.inputs.lookout import Lookout
from harness.measuring.job import Job, Setup
from harness.measuring.loading_output import output_kept_in
from harness.measuring.provenance import cpu_model
from harness.measuring.scratch import Scratch
from harness.measuring.supervisor import Ending, Limits, supervise
from harness.measuring.timed_run import failure, timed_run
from harness.measuring.tree_watch import KernelsPeak, in_a_group_of_its_own
from harness.measuring.verification import audit
from harness.privacy import Mask
from harness.solvers.fingerprints import source_fingerprint
from harness.solvers.interface import Solver
from harness.solvers.other_vuza import CommitSolver, vuza_in
from harness.solvers.outcome import Outcome
from harness.solvers.plugins import activated, checkout_among, folders_of, mask_for
from harness.solvers.process_tree import adopt_orphans
from harness.solvers.program.method import ProgramMethod
from harness.solvers.program.solver import ProgramSolver
from harness.solvers.python import PythonSolver
from harness.solvers.tracing import traced
from vuza.methods.interface import Availability
from vuza.methods.registry import BUILT_IN, create

_SECONDS_TO_STOP_A_PROGRAM = 5
_LOADING_SECONDS = 600
_UNTIL_EXIT = ExitStack()


def serve(connection: Connection, setup: Setup, kernels_peak: KernelsPeak) -> None:
    """Answer the setup with the method's availability, and each job with its outcome."""
    printed, is_python_plugin = bytearray(), setup.method not in BUILT_IN and not setup.is_program
    lookout = Lookout(folders_of(setup.plugins, setup.method))
    with (
        lookout.while_loading() if is_python_plugin and setup.has_inputs else nullcontext(),
        exit_on_hangup(connection, _LOADING_SECONDS),
        output_kept_in(printed) if is_python_plugin else nullcontext(),
    ):
        availability, solver = _load(setup)
    cpu, mask = cpu_model(), mask_for(setup.plugins)
    availability = Availability(**mask.hide_within(asdict(availability)))
    gc.freeze()  # or each run's first collection would copy every inherited page
    connection.send(availability)
    while True:
        job: Job = connection.recv()
        started, load = datetime.now(UTC).isoformat(timespec="milliseconds"), round(os.getloadavg()[0], 2)
        try:
            outcome = (
                solver if isinstance(solver, Outcome) else _Runs(solver, connection, kernels_peak).of(job, lookout)
            )
        except OSError as error:  # no room for scratch files, or no process to be had
            outcome = failure(error)
        outcome.cpu, outcome.version, outcome.started, outcome.load = cpu, availability.version, started, load
        connection.send(_masked(replace(outcome, printed=bytes(printed) + outcome.printed), mask))
        printed.clear()


def _masked(outcome: Outcome, mask: Mask) -> Outcome:
    """The outcome with nothing private in the texts that the solver has had a hand in."""
    counters = json.dumps(mask.hide_within(json.loads(outcome.counters))) if outcome.counters else ""
    message, solver, printed = mask.hide(outcome.message), mask.hide(outcome.solver), mask.hide_bytes(outcome.printed)
    return replace(outcome, message=message, solver=solver, counters=counters, printed=printed)


def _load(setup: Setup) -> tuple[Availability, Solver | Outcome]:
    """The solver, ready to run, or the outcome that every job will have."""
    availability = Availability()
    try:
        if setup.code != source_fingerprint():
            raise RuntimeError("the worker's vuza is not the code that the harness started with")
        _UNTIL_EXIT.enter_context(activated(setup.plugins))
        solver = _solver_of(setup)
        availability = solver.availability()
        if availability.problem:
            return availability, Outcome("unavailable", availability.problem)
        solver.prepare(setup.task)
    except Exception as error:
        return availability, failure(error)
    return availability, solver


def _solver_of(setup: Setup) -> Solver:
    method, checkout = create(setup.method, **json.loads(setup.options)), checkout_among(setup.plugins)
    if isinstance(method, ProgramMethod):
        return ProgramSolver(method)
    return CommitSolver(method, vuza_in(checkout.folder)) if checkout and checkout.holds_vuza else PythonSolver(method)


@dataclass(frozen=True)
class _Runs:
    solver: Solver
    connection: Connection
    kernels_peak: KernelsPeak

    def of(self, job: Job, lookout: Lookout) -> Outcome:
        return lookout.around(job, lambda: self._timed(job), self._traced) if job.is_watched else self._timed(job)

    def _timed(self, job: Job) -> Outcome:
        solver = self.solver
        if job.may_restart and solver.has_compiled():
            return Outcome("error", "it was given back to be run by a new server", has_compiled=True)
        with closing(Scratch(job.n)) as scratch:
            ending, begun = self._supervised(job, scratch, nullcontext()), scratch.take_outcome()
            if begun and begun.is_premature:
                self._prepare_more(job)
                return self._timed(job)
            audited = supervise(
                lambda _: scratch.leave(audit(solver, job, scratch, begun, ending)), scratch, self.connection, None
            )
            outcome = scratch.take_outcome() or Outcome("error", f"verifying the run failed: {audited.message}")
            outcome.printed = scratch.printed()
            return outcome

    def _traced(self, job: Job, log: IO[bytes]) -> bool:
        with closing(Scratch(job.n)) as scratch:
            self._supervised(job, scratch, traced(log))
            outcome = scratch.take_outcome()
        if outcome and outcome.is_premature:
            self._prepare_more(job)
            return self._traced(job, log)
        return outcome is not None and outcome.status == "ok"

    def _supervised(self, job: Job, scratch: Scratch, around: AbstractContextManager[None]) -> Ending:
        def body(clock_starts: Callable[[], None]) -> None:
            with around:
                timed_run(self.solver, job, scratch, clock_starts)

        seconds = job.timeout + (_SECONDS_TO_STOP_A_PROGRAM if self.solver.is_outside else 0)
        limits = Limits(seconds, job.memory, not self.solver.is_outside, self.kernels_peak, job.is_watched)
        return supervise(body, scratch, self.connection, limits)

    def _prepare_more(self, job: Job) -> None:
        with exit_on_hangup(self.connection, _LOADING_SECONDS):
            self.solver.prepare_more(job.setup.task)
        gc.freeze()


def main() -> None:
    adopt_orphans()
    signal.signal(signal.SIGTERM, lambda *_: sys.exit(1))
    with suppress(EOFError, ConnectionError):
        connection = Connection(int(sys.argv[1]))
        setup: Setup = connection.recv()
        is_one_process = setup.method in BUILT_IN
        with nullcontext(KernelsPeak()) if is_one_process else in_a_group_of_its_own() as kernels_peak:
            serve(connection, setup, kernels_peak)
    os._exit(0)  # tearing down the solvers' libraries only delays the harness

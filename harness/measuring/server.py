"""The server: loads one method, then forks and supervises a process for each job that it is sent.

A server without a method serves every program, and finds out what commits offer.
"""

import gc
import json
import os
import pickle
import signal
import sys
import tempfile
import threading
from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, ExitStack, closing, contextmanager, nullcontext, suppress
from dataclasses import asdict, dataclass, replace
from datetime import UTC, datetime
from functools import lru_cache
from multiprocessing.connection import Connection, wait
from typing import IO

from harness.measuring.inputs.lookout import Lookout
from harness.measuring.job import Job, Setup
from harness.measuring.provenance import cpu_model
from harness.measuring.scratch import Scratch
from harness.measuring.supervisor import Ending, KernelsPeak, Limits, in_a_group_of_its_own, supervise
from harness.measuring.timed_run import failure, loaded_files, timed_run
from harness.measuring.verification import audit, is_short, verified
from harness.privacy import Mask
from harness.solvers.catalogue import Catalogue, Survey, catalogue_of
from harness.solvers.fingerprints import source_fingerprint
from harness.solvers.guests import output_kept_in
from harness.solvers.interface import Outcome, Solver
from harness.solvers.other_vuza import vuza_in
from harness.solvers.plugins import activated, folders_of, mask_for, program_called
from harness.solvers.process_tree import adopt_orphans
from harness.solvers.program.method import method_of
from harness.solvers.program.solver import ProgramSolver
from harness.solvers.python import OURS, PythonSolver
from harness.solvers.tracing import traced
from vuza.errors import VuzaError
from vuza.methods.interface import Availability
from vuza.methods.registry import BUILT_IN, create

_SECONDS_TO_STOP_A_PROGRAM = 5
_LOADING_SECONDS = 600
_MOST_PROGRAMS_KEPT = 1000
_UNTIL_EXIT = ExitStack()


@dataclass
class _Loaded:
    """A solver that is ready to run, or the outcome that each of its jobs will have."""

    solver: Solver | Outcome
    availability: Availability
    mask: Mask
    lookout: Lookout
    printed: bytes = b""
    """What it has printed as it was loaded. That goes into the log of its first run."""


class _Server:
    def __init__(self, connection: Connection, kernels_peak: KernelsPeak) -> None:
        self._connection, self._kernels_peak, self._cpu = connection, kernels_peak, cpu_model()
        self._program = lru_cache(_MOST_PROGRAMS_KEPT)(self._load)

    def serve(self, setup: Setup) -> None:
        """Answer the setup with its method's availability, each job with its outcome, and a survey with a catalogue."""
        own = self._load(setup) if setup.method else None
        gc.freeze()  # or each run's first collection would copy every inherited page
        self._connection.send(own.availability if own else Availability())
        while True:
            asked: Job | Survey = self._connection.recv()
            if isinstance(asked, Survey):
                self._connection.send(self._catalogue(asked))
            else:
                self._connection.send(self._outcome(own or self._program(asked.setup), asked))

    def _load(self, setup: Setup) -> _Loaded:
        checkout, is_python_plugin = setup.checkout, setup.method not in BUILT_IN and not setup.is_program
        lookout = Lookout([checkout.folder] if checkout else folders_of(setup.plugins, setup.method))
        printed, mask = bytearray(), mask_for(setup.plugins)
        with (
            lookout.while_loading() if is_python_plugin and setup.has_inputs else nullcontext(),
            _exit_on_hangup(self._connection, _LOADING_SECONDS),
            output_kept_in(printed) if is_python_plugin else nullcontext(),
        ):
            availability, solver = _prepared(setup)
        return _Loaded(solver, Availability(**mask.hide_within(asdict(availability))), mask, lookout, bytes(printed))

    def _outcome(self, loaded: _Loaded, job: Job) -> Outcome:
        started, load = datetime.now(UTC).isoformat(timespec="milliseconds"), round(os.getloadavg()[0], 2)
        try:
            outcome = loaded.solver if isinstance(loaded.solver, Outcome) else self._run(loaded.solver, loaded, job)
        except (OSError, VuzaError) as error:  # no room for scratch files, no process to be had, or another program
            outcome = failure(error)
        mask, printed, loaded.printed = loaded.mask, loaded.printed + outcome.printed, b""
        return replace(
            outcome,
            cpu=self._cpu,
            version=loaded.availability.version,
            started=started,
            load=load,
            message=mask.hide(outcome.message),
            solver=mask.hide(outcome.solver),
            counters=json.dumps(mask.hide_within(json.loads(outcome.counters))) if outcome.counters else "",
            printed=mask.hide_bytes(printed),
        )

    def _run(self, solver: Solver, loaded: _Loaded, job: Job) -> Outcome:
        if job.of_its_server != job.setup:  # a program may have been rebuilt since the last run
            solver.prepare(job.setup.task)
        if not job.is_watched:
            return self._timed(solver, job)
        return loaded.lookout.around(job, lambda: self._timed(solver, job), lambda *how: self._traced(solver, *how))

    def _timed(self, solver: Solver, job: Job) -> Outcome:
        if job.may_restart and solver.has_compiled():
            return Outcome("error", "it was given back to be run by a new server", has_compiled=True)
        with closing(Scratch(job.n)) as scratch:
            ending, begun = self._supervised(solver, job, scratch, nullcontext()), scratch.take_outcome()
            if begun and begun.is_premature:
                self._prepare_more(solver, job)
                return self._timed(solver, job)
            outcome = self._audited(solver, job, scratch, begun, ending)
            outcome.printed = scratch.printed()
            if job.is_watched and not solver.is_outside:
                outcome.loaded_files |= loaded_files()
            return outcome

    def _audited(self, solver: Solver, job: Job, scratch: Scratch, begun: Outcome | None, ending: Ending) -> Outcome:
        if is_short(job, scratch):
            return audit(solver, job, scratch, begun, ending)

        def body(_: Callable[[], None]) -> None:
            scratch.leave(verified(job, audit(solver, job, scratch, begun, ending)))

        audited = supervise(body, scratch, self._connection, None)
        return scratch.take_outcome() or Outcome("error", f"verifying the run failed: {audited.message}")

    def _traced(self, solver: Solver, job: Job, log: IO[bytes]) -> bool:
        with closing(Scratch(job.n)) as scratch:
            self._supervised(solver, job, scratch, traced(log))
            outcome = scratch.take_outcome()
        if outcome and outcome.is_premature:
            self._prepare_more(solver, job)
            return self._traced(solver, job, log)
        return outcome is not None and outcome.status == "ok"

    def _supervised(self, solver: Solver, job: Job, scratch: Scratch, around: AbstractContextManager[None]) -> Ending:
        def body(clock_starts: Callable[[], None]) -> None:
            if job.setup.checkout and job.setup.is_program:
                job.setup.checkout.enter()
            with around:
                timed_run(solver, job, scratch, clock_starts)

        seconds = job.timeout + (_SECONDS_TO_STOP_A_PROGRAM if solver.is_outside else 0)
        limits = Limits(seconds, job.memory, not solver.is_outside, self._kernels_peak, job.is_watched)
        return supervise(body, scratch, self._connection, limits)

    def _prepare_more(self, solver: Solver, job: Job) -> None:
        with _exit_on_hangup(self._connection, _LOADING_SECONDS):
            solver.prepare_more(job.setup.task)
        gc.freeze()

    def _catalogue(self, survey: Survey) -> Catalogue:
        if any(file.suffix != ".py" for file in survey.files):
            import harness.solvers.program.definition  # noqa: F401 - once, and not in each forked process

        def body(_: Callable[[], None]) -> None:
            try:
                catalogue = catalogue_of(survey)
            except Exception as error:
                catalogue = Catalogue(problem=failure(error).message)
            answer.write(pickle.dumps(catalogue))

        with tempfile.TemporaryFile(buffering=0) as answer, closing(Scratch(1)) as scratch:
            ending = supervise(body, scratch, self._connection, Limits(survey.seconds))
            answer.seek(0)
            if content := answer.read():
                catalogue: Catalogue = pickle.loads(content)
                return catalogue
        has_hung = ending.status == "timeout"
        return Catalogue(problem=f"importing it did not end in {survey.seconds:g} s" if has_hung else ending.message)


def _prepared(setup: Setup) -> tuple[Availability, Solver | Outcome]:
    availability = Availability()
    try:
        if setup.code != source_fingerprint():
            raise RuntimeError("the worker's vuza is not the code that the harness started with")
        solver = _solver_of(setup)
        availability = solver.availability()
        if availability.problem:
            return availability, Outcome("unavailable", availability.problem)
        solver.prepare(setup.task)
    except Exception as error:
        return availability, failure(error)
    return availability, solver


def _solver_of(setup: Setup) -> Solver:
    options, checkout = json.loads(setup.options), setup.checkout
    if program := program_called(setup.method, setup.plugins):
        return ProgramSolver(method_of(program)(**options), is_of_a_commit=checkout is not None)
    _UNTIL_EXIT.enter_context(activated(setup.plugins, checkout))
    library = vuza_in(checkout.folder).library() if checkout and checkout.holds_vuza else OURS
    return PythonSolver(create(setup.method, **options), library)


@contextmanager
def _exit_on_hangup(connection: Connection, seconds: float | None) -> Iterator[None]:
    """Exit if the other end closes, or if the block takes too long. No thread is left afterwards."""
    done, tell = os.pipe()

    def watch() -> None:
        if done not in wait([connection.fileno(), done], seconds):
            os._exit(1)

    watcher = threading.Thread(target=watch)
    watcher.start()
    try:
        yield
    finally:
        os.close(tell)
        watcher.join()
        os.close(done)


def main() -> None:
    adopt_orphans()
    for number in signal.SIGINT, signal.SIGQUIT, signal.SIGHUP:  # for the runs, whatever our own caller ignores
        signal.signal(number, signal.SIG_DFL)
    signal.signal(signal.SIGTERM, lambda *_: sys.exit(1))
    with suppress(EOFError, ConnectionError):
        connection = Connection(int(sys.argv[1]))
        setup: Setup = connection.recv()
        is_one_process = setup.method in BUILT_IN
        with nullcontext(KernelsPeak()) if is_one_process else in_a_group_of_its_own() as kernels_peak:
            if setup.checkout:
                setup.checkout.enter()
            _Server(connection, kernels_peak).serve(setup)
    os._exit(0)  # tearing down the solvers' libraries only delays the harness

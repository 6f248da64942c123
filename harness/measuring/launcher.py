"""Starting servers, and talking to them from the harness or from a cluster worker."""

import os
import shutil
import socket
import subprocess
import sys
import tempfile
import threading
import time
from collections.abc import Callable, Mapping, Sequence
from contextlib import suppress
from dataclasses import replace
from multiprocessing.connection import Connection
from pathlib import Path
from typing import Any

import psutil

from harness.git import without_git_variables
from harness.measuring.inputs.contents import Contents
from harness.measuring.instruments import valgrind
from harness.measuring.instruments.valgrind_files import read_allocations, read_counts
from harness.measuring.job import Job, Setup
from harness.measuring.supervisor import remove_group_of
from harness.measuring.verification import verified
from harness.measuring.watched_runs import with_count
from harness.solvers.catalogue import Catalogue, Survey
from harness.solvers.checkout import OUR_CHECKOUT
from harness.solvers.fingerprints import source_fingerprint
from harness.solvers.interface import Outcome, Question, Sighting
from harness.solvers.plugins import program_called
from vuza.errors import UnavailableError
from vuza.methods.interface import Availability

# A server runs the code that the harness runs, wherever that is and whatever the working directory holds.
# It is unbuffered, in Python and in C, so that killing a run loses nothing that it has printed.
_START = "import sys; sys.path.insert(0, sys.argv[2]); from harness.measuring.server import main; main()"
_DASK_TUNING = "MALLOC_TRIM_THRESHOLD_"  # Dask sets it for its workers, and it would slow the runs
_ONE_BLAS_THREAD = {"OPENBLAS_NUM_THREADS": "1", "MKL_NUM_THREADS": "1"}
_SECONDS_TO_EXIT = 1.0
_MOST_IDLE = 32
_REPEATS_THAT_EARN_A_REUSE = 4
_SERVERS_FOR_ALL_REPEATS = 7
_MOST_RESTARTS = 3


class Server:
    """Our end of a process that runs `harness.measuring.server`."""

    def __init__(self, setup: Setup, variables: Mapping[str, str] = {}, wrapper: Sequence[str] = ()) -> None:
        self.setup = setup
        self.availability: Availability | None = None
        self.generation: int | None = None
        """That of the runs that it has made, if any."""
        self._socket, theirs = socket.socketpair()
        environment = {key: value for key, value in without_git_variables().items() if key != _DASK_TUNING}
        with theirs:
            self._process = subprocess.Popen(
                [*wrapper, sys.executable, "-P", "-u", "-c", _START, str(theirs.fileno()), str(OUR_CHECKOUT)],
                pass_fds=[theirs.fileno()],
                stdin=subprocess.DEVNULL,
                stdout=subprocess.DEVNULL,
                env={**environment, **variables, **_ONE_BLAS_THREAD},
                start_new_session=True,  # a signal to our group must leave it alive to clean up
            )
        self._connection = Connection(os.dup(self._socket.fileno()))
        self._closing = threading.Lock()

    def ask(self, question: Setup | Survey | Job, cancelled: Callable[[], bool] = lambda: False) -> Any:
        """Raises EOFError or OSError if the process is lost, or the question is cancelled."""
        self._connection.send(question)
        while not self._connection.poll(0.2):
            if cancelled():
                raise EOFError
        return self._connection.recv()

    def run(self, job: Job, cancelled: Callable[[], bool]) -> Outcome:
        return verified(job, self.ask(job, cancelled))

    def hang_up(self) -> None:
        with suppress(OSError):
            self._socket.shutdown(socket.SHUT_RDWR)

    def close(self) -> None:
        """End the process and whatever it has left behind. Closing it again does nothing.

        It is reaped last. Until then its id, which is that of its session, cannot be given to another process.
        """
        self.hang_up()
        with self._closing:
            if self._process.returncode is None:
                with suppress(psutil.NoSuchProcess):  # the calling program reaps its children by itself
                    _wait_without_reaping(psutil.Process(self._process.pid))
                    end_session(self._process.pid)
                self._process.wait()
                remove_group_of(self._process.pid)
            self._socket.close()


def _wait_without_reaping(process: psutil.Process) -> None:
    if process.ppid() != os.getpid():
        raise psutil.NoSuchProcess(process.pid)
    deadline = time.monotonic() + _SECONDS_TO_EXIT
    while process.status() != psutil.STATUS_ZOMBIE and time.monotonic() < deadline:
        time.sleep(0.002)


def end_session(session: int) -> None:
    """Kill what a dead server has left behind."""
    for process in psutil.process_iter():
        with suppress(OSError, psutil.Error):
            if os.getsid(process.pid) == session:
                process.kill()


class InstrumentedServer(Server):
    """Valgrind writes into a folder of this server. We read it here, as the server itself may be slowed by Valgrind."""

    def __init__(self, setup: Setup) -> None:
        self._folder = Path(tempfile.mkdtemp(prefix="vuza-valgrind-"), "files")
        self._folder.mkdir()
        valgrind.write_launcher(self._folder)
        variables, wrapper = {valgrind.FOLDER_VARIABLE: str(self._folder), **valgrind.for_go()}, []
        if setup.instrument in ("instructions", "rehearsal"):
            variables |= valgrind.environment()
        if setup.instrument == "instructions" and setup.method:  # without one, it starts programs under Valgrind
            wrapper = [*valgrind.callgrind(self._folder), valgrind.DORMANT]
        super().__init__(setup, variables, wrapper)

    def run(self, job: Job, cancelled: Callable[[], bool]) -> Outcome:
        for file in self._folder.iterdir():
            file.unlink()
        outcome = super().run(job, cancelled)
        if outcome.status != "ok" and (trouble := valgrind.trouble_in(outcome.printed)):
            return Outcome("unavailable", trouble)
        if outcome.status == "ok" and job.setup.instrument == "instructions":
            try:
                counts = read_counts(self._folder)
            except UnavailableError as error:
                return Outcome("unavailable", str(error))
            outcome.instructions, outcome.may_vary = counts.total, counts.may_vary
            outcome.steady_instructions = None if job.setup.is_program else counts.steady  # its heap starts empty
            outcome.profile = counts.profile(of_python=not job.setup.is_program)
        elif outcome.status == "ok" and job.setup.is_program:
            outcome.profile = read_allocations(self._folder)
        return outcome

    def close(self) -> None:
        super().close()
        with suppress(OSError):
            shutil.rmtree(self._folder.parent)


def generation_of(repeat: int, repeats: int | None = None) -> int:
    """A number that is the same for the repeats that may share a server.

    Each run inherits its server's hash seed and layout in memory, and with them a server can be at half its speed for
    all its life. But loading takes long. So a known number of `repeats` is shared evenly among a few servers. If it is
    not known, a new server makes one repeat for every four before it, and at least one.

    >>> [generation_of(repeat, 10) for repeat in range(1, 11)]
    [1, 1, 2, 3, 3, 4, 5, 5, 6, 7]
    >>> sorted({generation_of(repeat) for repeat in range(1, 57)})
    [1, 2, 3, 4, 5, 6, 7, 8, 9, 11, 13, 16, 19, 23, 28, 34, 42, 52]
    """
    if repeats:
        return (repeat - 1) * min(repeats, _SERVERS_FOR_ALL_REPEATS) // repeats + 1
    before = 0
    while (following := before + max(1, before // _REPEATS_THAT_EARN_A_REUSE)) < repeat:
        before = following
    return before + 1


def _generation_of(job: Job) -> int | None:
    """None if any server will do, as for a program, which each run starts anew."""
    return None if job.setup.is_program or job.setup.instrument else job.generation


class Launcher:
    """Runs jobs from any number of threads, keeping idle servers for the next job of their kind."""

    def __init__(self) -> None:
        self._lock = threading.Lock()
        self._idle: list[Server] = []
        """The longest idle first. Seeds and grids can ask for hundreds, so only the last are kept."""
        self._servers: set[Server] = set()
        self._closed = False
        self._always_compiling: set[Setup] = set()
        self._watched: set[tuple[Setup, Question]] = set()

    def describe(self, setup: Setup) -> Availability:
        if program := program_called(setup.method, setup.plugins):
            return program.availability
        availability: Availability | None = self._ask(setup, None, lambda server: server.availability)
        return availability or Availability(problem="its worker did not start")

    def load(self, job: Job) -> None:
        """Have a server ready for this job."""
        self._ask(job.of_its_server, _generation_of(job), lambda _: None)

    def survey(self, survey: Survey) -> Catalogue:
        setup = Setup("", "", "enumerate", source_fingerprint())
        catalogue: Catalogue | None = self._ask(setup, None, lambda server: server.ask(survey))
        return catalogue or Catalogue(problem="the process that loads it crashed")

    def run(self, job: Job, cancelled: Callable[[], bool] = lambda: False) -> Outcome:
        """The first run of each search of a user's solver comes back with its `inputs`, unless it is a commit's."""
        if job.counted:
            plain = self.run(replace(job, counted=False), cancelled)
            return with_count(lambda one: self.run(one, cancelled), job, plain)
        if job.setup.checkout or not job.setup.has_inputs or (job.setup, job.question) in self._watched:
            return self._without_compiling(job, cancelled)
        outcome = self._without_compiling(replace(job, is_watched=True), cancelled)
        if outcome.status == "ok":
            self._watched.add((job.setup, job.question))
        seen = outcome.sighting or Sighting()
        seen.uses_working_folder &= not job.setup.is_program  # a program works in its own folder
        return replace(outcome, loaded_files=set(), sighting=None, inputs=Contents.of(job.setup).recorded(seen))

    def release(self, is_done: Callable[[Setup], bool]) -> None:
        """Stop the idle servers of these setups."""
        with self._lock:
            done = [server for server in self._idle if is_done(server.setup)]
            self._idle = [server for server in self._idle if server not in done]
        self._stop(done)

    def _without_compiling(self, job: Job, cancelled: Callable[[], bool]) -> Outcome:
        may_restart = job.setup.instrument is None and job.setup not in self._always_compiling
        for _ in range(_MOST_RESTARTS if may_restart else 0):
            if not (outcome := self._outcome(replace(job, may_restart=True), cancelled)).has_compiled:
                return outcome
        self._always_compiling.add(job.setup)  # no cache takes its kernels
        return self._outcome(job, cancelled)

    def _outcome(self, job: Job, cancelled: Callable[[], bool]) -> Outcome:
        setup, generation = job.of_its_server, _generation_of(job)
        outcome: Outcome | None = self._ask(setup, generation, lambda server: server.run(job, cancelled), cancelled)
        if outcome and outcome.has_compiled and job.may_restart:
            self.release(lambda idle: idle == setup)
        return outcome or Outcome("error", "the process that supervised the run died")

    def close(self) -> None:
        """Stop every server, busy or not."""
        with self._lock:
            self._closed = True
            servers = list(self._servers)
        self._stop(servers)

    def _ask(
        self,
        setup: Setup,
        generation: int | None,
        question: Callable[[Server], Any],
        cancelled: Callable[[], bool] = lambda: False,
    ) -> Any:
        """What the question gets out of a server that has loaded the setup. None if the server is lost."""
        if (server := self._server_for(setup, generation)) is None:
            return None
        try:
            server.availability = server.availability or server.ask(setup, cancelled)
            answer = question(server)
        except (EOFError, OSError):
            self._stop([server])
            return None
        with self._lock:
            self._idle.append(server)
            surplus, self._idle = self._idle[:-_MOST_IDLE], self._idle[-_MOST_IDLE:]
        self._stop(surplus)
        return answer

    def _server_for(self, setup: Setup, generation: int | None) -> Server | None:
        """An idle server, unless it has made runs of another generation, or else a new one."""
        with self._lock:
            if self._closed:
                return None
            if server := next((idle for idle in self._idle if idle.setup == setup), None):
                self._idle.remove(server)
            else:
                self._servers.add(server := InstrumentedServer(setup) if setup.instrument else Server(setup))
        if generation and server.generation not in (None, generation):
            self._stop([server])
            return self._server_for(setup, generation)
        server.generation = generation or server.generation
        return server

    def _stop(self, servers: list[Server]) -> None:
        for server in servers:
            server.hang_up()
        for server in servers:
            server.close()
        with self._lock:
            self._servers.difference_update(servers)

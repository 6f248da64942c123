"""Starting servers, and talking to them from the harness or from a cluster worker."""

import os
import socket
import subprocess
import sys
import threading
from collections.abc import Callable
from contextlib import suppress
from multiprocessing.connection import Connection
from pathlib import Path
from typing import Any

from harness.execution.job import Job, Outcome, Setup
from harness.execution.processes import end_session
from vuza.methods.interface import Availability

# The server runs the code that the harness runs, wherever that is and whatever the working directory holds.
# It is unbuffered, in Python and in C, so that killing a run loses nothing that it has printed.
_START = "import sys; sys.path.insert(0, sys.argv[2]); from harness.execution.server import main; main()"
_DASK_TUNING = "MALLOC_TRIM_THRESHOLD_"  # Dask sets it for its workers, and it would slow the runs
_ONE_BLAS_THREAD = {"OPENBLAS_NUM_THREADS": "1", "MKL_NUM_THREADS": "1"}
_MOST_IDLE = 32


class _Server:
    """Our end of one server process. Closing the socket is what stops it."""

    def __init__(self) -> None:
        self._socket, theirs = socket.socketpair()
        with theirs:
            self._process = subprocess.Popen(
                [sys.executable, "-P", "-u", "-c", _START, str(theirs.fileno()), str(Path(__file__).parents[2])],
                pass_fds=[theirs.fileno()],
                stdin=subprocess.DEVNULL,
                stdout=subprocess.DEVNULL,
                env={key: value for key, value in os.environ.items() if key != _DASK_TUNING} | _ONE_BLAS_THREAD,
                start_new_session=True,  # a signal to our group must leave it alive to clean up
            )
        self._connection = Connection(os.dup(self._socket.fileno()))
        self.availability: Availability | None = None

    def ask(self, question: Setup | Job, cancelled: Callable[[], bool]) -> Any:
        self._connection.send(question)
        while not self._connection.poll(0.2):
            if cancelled():
                raise EOFError
        return self._connection.recv()

    def hang_up(self) -> None:
        with suppress(OSError):
            self._socket.shutdown(socket.SHUT_RDWR)

    def close(self) -> None:
        self.hang_up()
        with suppress(subprocess.TimeoutExpired):
            self._process.wait(1)
        if self._process.returncode != 0:
            end_session(self._process.pid)
            self._process.wait()
        self._socket.close()


class Launcher:
    """Runs jobs from any number of threads, keeping idle servers for the next job of their kind."""

    def __init__(self) -> None:
        self._lock = threading.Lock()
        self._idle: list[tuple[Setup, _Server]] = []
        self._servers: set[_Server] = set()
        self._closed = False

    def describe(self, setup: Setup) -> Availability:
        return self._ask(setup, None, lambda: False) or Availability(problem="its worker did not start")

    def run(self, job: Job, cancelled: Callable[[], bool] = lambda: False) -> Outcome:
        return self._ask(job.setup, job, cancelled) or Outcome("error", "the process that supervised the run died")

    def close(self) -> None:
        """Stop every server, busy or not."""
        with self._lock:
            self._closed = True
            servers, self._servers = self._servers, set()
        for server in servers:
            server.hang_up()
        for server in servers:
            server.close()

    def _ask(self, setup: Setup, job: Job | None, cancelled: Callable[[], bool]) -> Any:
        """The outcome of the job, or without one the availability. None if the server is lost."""
        with self._lock:
            if self._closed:
                return None
            server = self._take_idle(setup) or _Server()
            self._servers.add(server)
        try:
            server.availability = server.availability or server.ask(setup, cancelled)
            answer = server.ask(job, cancelled) if job else server.availability
        except (EOFError, OSError):
            server.close()
            return None
        self._keep_or_close(setup, server)
        return answer

    def _keep_or_close(self, setup: Setup, server: _Server) -> None:
        """Seeds and grids can ask for hundreds of servers, each with its solver in memory. The longest idle ones go."""
        with self._lock:
            self._idle.append((setup, server))
            surplus = [old for _, old in self._idle[:-_MOST_IDLE]]
            del self._idle[:-_MOST_IDLE]
            self._servers.difference_update(surplus)
        for old in surplus:
            old.close()

    def _take_idle(self, setup: Setup) -> _Server | None:
        place = next((place for place, (own, _) in enumerate(self._idle) if own == setup), None)
        return None if place is None else self._idle.pop(place)[1]

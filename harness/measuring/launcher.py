"""Starting servers, and talking to them from the harness or from a cluster worker."""

import threading
from collections.abc import Callable
from dataclasses import replace
from typing import Any

from harness.measuring.inputs.contents import inputs_of
from harness.measuring.job import Job, Setup
from harness.measuring.server_process import Server, server_for
from harness.measuring.watched_runs import with_count
from harness.solvers.interface import Question
from harness.solvers.outcome import Outcome, Sighting
from vuza.methods.interface import Availability

_MOST_IDLE = 32
_REPEATS_THAT_EARN_A_REUSE = 4
_MOST_RESTARTS = 3


def generation_of(repeat: int) -> int:
    """The first of the repeats that may share a server with this one.

    Each run inherits its server's hash seed and layout in memory, and with them a server can be at half its speed for
    all its life. But loading takes long, so a new server makes one repeat for every four before it, and at least one.

    >>> sorted({generation_of(repeat) for repeat in range(1, 57)})
    [1, 2, 3, 4, 5, 6, 7, 8, 9, 11, 13, 16, 19, 23, 28, 34, 42, 52]
    """
    before = 0
    while (following := before + max(1, before // _REPEATS_THAT_EARN_A_REUSE)) < repeat:
        before = following
    return before + 1


class Launcher:
    """Runs jobs from any number of threads, keeping idle servers for the next job of their kind."""

    def __init__(self) -> None:
        self._lock = threading.Lock()
        self._idle: list[tuple[Setup, Server]] = []
        self._servers: set[Server] = set()
        self._closed = False
        self._always_compiling: set[Setup] = set()
        self._watched: set[tuple[Setup, Question]] = set()

    def describe(self, setup: Setup) -> Availability:
        return self._ask(setup, None, lambda: False) or Availability(problem="its worker did not start")

    def reload(self, setup: Setup) -> None:
        """Replace an idle server by a new one. A program needs none, as each of its runs starts it anew."""
        if setup.is_program:
            return
        with self._lock:
            if not (server := self._take_idle(setup)):
                return
            self._servers.discard(server)
        server.close()
        self.describe(setup)

    def run(self, job: Job, cancelled: Callable[[], bool] = lambda: False) -> Outcome:
        if job.counted:
            plain = self.run(replace(job, counted=False), cancelled)
            return with_count(lambda one: self.run(one, cancelled), job, plain)
        if not job.setup.has_inputs or (job.setup, job.question) in self._watched:
            return self._without_compiling(job, cancelled)
        outcome = self._without_compiling(replace(job, is_watched=True), cancelled)
        if outcome.status == "ok":
            self._watched.add((job.setup, job.question))
        inputs = inputs_of(outcome.sighting or Sighting(), job.setup)
        return replace(outcome, loaded_files=set(), sighting=None, inputs=inputs)

    def _without_compiling(self, job: Job, cancelled: Callable[[], bool]) -> Outcome:
        may_restart = job.setup.instrument is None and job.setup not in self._always_compiling
        for _ in range(_MOST_RESTARTS if may_restart else 0):
            if not (outcome := self._outcome(replace(job, may_restart=True), cancelled)).has_compiled:
                return outcome
        self._always_compiling.add(job.setup)  # no cache takes its kernels
        return self._outcome(job, cancelled)

    def _outcome(self, job: Job, cancelled: Callable[[], bool]) -> Outcome:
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
        generation = generation_of(job.repeat) if job and not (setup.is_program or setup.instrument) else None
        if (server := self._server_for(setup, generation)) is None:
            return None
        try:
            server.availability = server.availability or server.ask(setup, cancelled)
            answer: Any = server.run(job, cancelled) if job else server.availability
        except (EOFError, OSError):
            server.close()
            return None
        if job and job.may_restart and answer.has_compiled:
            self._discard(server)
        else:
            self._keep_or_close(setup, server)
        return answer

    def _server_for(self, setup: Setup, generation: int | None) -> Server | None:
        """An idle server, unless it has made runs of another generation, or else a new one."""
        with self._lock:
            if self._closed:
                return None
            server = self._take_idle(setup) or server_for(setup)
            self._servers.add(server)
        if generation and server.generation not in (None, generation):
            self._discard(server)
            return self._server_for(setup, generation)
        server.generation = generation or server.generation
        return server

    def _discard(self, server: Server) -> None:
        with self._lock:
            self._servers.discard(server)
        server.close()

    def _keep_or_close(self, setup: Setup, server: Server) -> None:
        """Keep an idle server for later, within a limit.

        Seeds and grids can ask for hundreds of servers, each with its solver in memory. The longest idle ones go.
        """
        with self._lock:
            self._idle.append((setup, server))
            surplus = [old for _, old in self._idle[:-_MOST_IDLE]]
            del self._idle[:-_MOST_IDLE]
            self._servers.difference_update(surplus)
        for old in surplus:
            old.close()

    def _take_idle(self, setup: Setup) -> Server | None:
        place = next((place for place, (own, _) in enumerate(self._idle) if own == setup), None)
        return None if place is None else self._idle.pop(place)[1]

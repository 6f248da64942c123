"""Starting servers, and talking to them from the harness or from a cluster worker."""

import threading
from collections.abc import Callable
from dataclasses import replace
from typing import Any

from harness.measuring.job import Job, Outcome, Setup
from harness.measuring.server_process import Server, server_for
from harness.measuring.watched_runs import with_count
from vuza.methods.interface import Availability

_MOST_IDLE = 32


class Launcher:
    """Runs jobs from any number of threads, keeping idle servers for the next job of their kind."""

    def __init__(self) -> None:
        self._lock = threading.Lock()
        self._idle: list[tuple[Setup, Server]] = []
        self._servers: set[Server] = set()
        self._closed = False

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
            server = self._take_idle(setup) or server_for(setup)
            self._servers.add(server)
        try:
            server.availability = server.availability or server.ask(setup, cancelled)
            answer = server.run(job, cancelled) if job else server.availability
        except (EOFError, OSError):
            server.close()
            return None
        self._keep_or_close(setup, server)
        return answer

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

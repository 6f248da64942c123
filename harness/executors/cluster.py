"""Running jobs on a Dask distributed cluster."""

import logging
import time
from collections import deque
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import CancelledError
from contextlib import suppress
from functools import partial
from math import inf
from queue import Empty, SimpleQueue
from typing import Any

from harness.executors import dask_worker
from harness.measuring.inputs.contents import Contents, first_change
from harness.measuring.job import Conditions, Job, Setup
from harness.measuring.provenance import cpu_model
from harness.solvers.interface import Outcome
from harness.solvers.program.solver import another_program
from harness.store.inputs import Inputs
from vuza.errors import UnavailableError
from vuza.logger import notes
from vuza.methods.interface import Availability, version_of

_CONNECT_SECONDS = 10
_MOST_SUBMITTED = 2000
_LOOK_SECONDS = 1.0
_REMINDER_SECONDS = 600
_LOST = "the connection to the Dask scheduler is lost"


class ClusterExecutor:
    """See `harness.measuring.job.Executor`. Dask repeats elsewhere the runs of a worker that is lost."""

    kind = "dask"

    def __init__(self, client: Any, jobs: int | None) -> None:
        self._client, self._most_jobs, self._window = client, jobs, jobs or _MOST_SUBMITTED
        self._ended: SimpleQueue[Any] = SimpleQueue()
        self._pending: set[Any] = set()
        self._looked = self._reminded = -inf
        self._had_workers = False
        self.parallel = 1

    def describe(self, setup: Setup) -> Availability:
        availability: Availability = self._on_a_worker(dask_worker.describe, setup)
        return availability

    def conditions(self) -> Conditions:
        """The processors are those of the workers that have joined so far."""
        return Conditions(frozenset(self._client.run(cpu_model).values()), self._most_jobs, is_cluster=True)

    def first_change(self, inputs: Inputs, setup: Setup) -> str:
        change: str = self._on_a_worker(partial(first_change, inputs), setup)
        return change

    def _on_a_worker(self, function: Callable[[Setup], object], setup: Setup) -> Any:
        try:
            self._submit(function, setup)
            return self._next_ended(runs_left=None).result()
        except (UnavailableError, ConnectionError):
            raise
        except Exception as error:
            advice = "is the same vuza installed on the scheduler and on every worker?"
            raise UnavailableError(f"the cluster cannot run vuza; {advice} {error!r}") from None

    def run(self, jobs: Sequence[Job]) -> Iterator[tuple[int, Outcome]]:
        waiting = deque(enumerate(jobs))
        running: dict[str, int] = {}
        while waiting or running:
            while waiting and len(running) < self._window:
                index, job = waiting.popleft()
                running[self._submit(dask_worker.run, job, priority=-index).key] = index
            future = self._next_ended(runs_left=len(waiting) + len(running))
            try:
                outcome = future.result()
            except CancelledError:
                raise ConnectionError(_LOST) from None
            except Exception as error:  # its text would name hosts
                outcome = Outcome("error", f"the cluster could not finish this run: {type(error).__name__}")
            self.note_finished_run()
            index = running.pop(future.key)
            yield index, _unless_by_another_program(outcome, jobs[index].setup)

    def close(self) -> None:
        self._client.close(timeout=1)

    def note_finished_run(self) -> None:
        """Called when a run has finished. It is a hook for a subclass that starts its own workers."""

    def tend_workers(self, workers: int, runs_left: int | None) -> None:
        """Called about every second of waiting, with the workers that are there.

        Here the user has started them, so none is replaced.
        """
        if workers:
            if self._reminded > -inf and self._had_workers:
                notes.info("a worker has joined, and the runs go on")
            self._had_workers, self._reminded = True, -inf
        elif time.monotonic() > self._reminded + _REMINDER_SECONDS:
            self._reminded = time.monotonic()
            if self._had_workers:
                notes.warning("the cluster's last worker has gone; waiting for another. Ctrl-C keeps the finished runs")
            else:
                notes.info("waiting for a worker to join the cluster")

    def _submit(self, function: Any, argument: object, priority: int = 0) -> Any:
        future = self._client.submit(function, argument, pure=False, priority=priority)
        self._pending.add(future)  # Dask drops the task of a future that nobody holds
        future.add_done_callback(self._ended.put)
        return future

    def _next_ended(self, runs_left: int | None) -> Any:
        while True:
            if time.monotonic() > self._looked + _LOOK_SECONDS:
                self._look_at_workers(runs_left)
            with suppress(Empty):
                future = self._ended.get(timeout=_LOOK_SECONDS)
                if self.parallel == 1:  # a worker may have joined since the last look
                    self._look_at_workers(runs_left)
                self._pending.discard(future)
                return future

    def _look_at_workers(self, runs_left: int | None) -> None:
        """Ask the scheduler which workers it has now, as they come and go."""
        try:
            threads = self._client.nthreads()
        except (OSError, AttributeError, RuntimeError, CancelledError):  # a closed client has no scheduler
            raise ConnectionError(_LOST) from None
        self._looked, self.parallel = time.monotonic(), max(1, min(self._window, sum(threads.values())))
        self.tend_workers(len(threads), runs_left)


def _unless_by_another_program(outcome: Outcome, setup: Setup) -> Outcome:
    if setup.is_program and outcome.inputs and (name := Contents.of(setup).first_other_own_file(outcome.inputs)):
        return Outcome("error", another_program(setup.method, f"{name} differs"), inputs=outcome.inputs)
    return outcome


def client_for(address: str) -> Any:
    """A client of the user's own scheduler."""
    load_dask_quietly()
    from distributed import Client
    from distributed.comm import get_address_host_port

    try:
        get_address_host_port(address)  # a Client that fails on a malformed address hangs the exit
        return Client(address, timeout=_CONNECT_SECONDS, set_as_default=False)
    except (OSError, ValueError, TypeError) as error:
        raise UnavailableError(f"no Dask scheduler answers at {address}: {error}") from None


def load_dask_quietly() -> None:
    """Import Dask, and silence its loggers.

    Dask logs tracebacks for what we report in a line. Importing it sets its loggers up, so that comes first.
    """
    version_of("distributed", extra="cluster")
    import distributed  # noqa: F401

    for library in ("distributed", "distributed.client"):
        logging.getLogger(library).setLevel(logging.CRITICAL)

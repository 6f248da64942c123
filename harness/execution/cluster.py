"""Running jobs on a Dask distributed cluster. Each worker supervises its runs as the local harness does."""

import logging
import threading
from collections import deque
from collections.abc import Iterator, Sequence
from concurrent.futures import CancelledError
from contextlib import contextmanager
from typing import Any

from harness.execution.job import Job, Outcome, Setup
from harness.execution.launcher import Launcher
from vuza.errors import UnavailableError
from vuza.logger import notes
from vuza.methods.interface import Availability, version_of

_CONNECT_SECONDS = 10
_MOST_SUBMITTED = 2000
_IDLE_SECONDS = 5


class ClusterExecutor:
    """See `harness.execution.job.Executor`. Dask repeats elsewhere the runs of a worker that is lost."""

    kind = "dask"

    def __init__(self, address: str, jobs: int | None) -> None:
        version_of("distributed", extra="cluster")
        from distributed import Client
        from distributed.comm import get_address_host_port

        for library in ("distributed", "distributed.client"):  # they log tracebacks for what we report in a line
            logging.getLogger(library).setLevel(logging.CRITICAL)
        try:
            get_address_host_port(address)  # a Client that fails on a malformed address hangs the exit
            self._client = Client(address, timeout=_CONNECT_SECONDS, set_as_default=False)
        except (OSError, ValueError, TypeError) as error:
            raise UnavailableError(f"no Dask scheduler answers at {address}: {error}") from None
        if not self._client.nthreads():
            notes.info("waiting for a worker to join the cluster")
            self._client.wait_for_workers(1)
        self._window = jobs or _MOST_SUBMITTED
        self._count_slots()

    def describe(self, setup: Setup) -> Availability:
        try:
            return self._client.submit(_describe, setup, pure=False).result()
        except Exception as error:
            advice = "is the same vuza installed on the scheduler and on every worker?"
            raise UnavailableError(f"the cluster cannot run vuza; {advice} {error!r}") from None

    def run(self, jobs: Sequence[Job]) -> Iterator[tuple[int, Outcome]]:
        from distributed import as_completed

        waiting, ended = deque(enumerate(jobs)), as_completed(loop=self._client.loop)
        running: dict[str, int] = {}
        while waiting or running:
            while waiting and len(running) < self._window:
                index, job = waiting.popleft()
                future = self._client.submit(_run, job, pure=False, priority=-index)
                running[future.key] = index
                ended.add(future)
            future = next(ended)
            try:
                outcome = future.result()
            except CancelledError:
                raise ConnectionError("the connection to the Dask scheduler is lost") from None
            except Exception as error:  # its text would name hosts
                outcome = Outcome("error", f"the cluster could not finish this run: {type(error).__name__}")
            self._count_slots()
            yield running.pop(future.key), outcome

    def close(self) -> None:
        self._client.close(timeout=1)

    def _count_slots(self) -> None:
        """Workers come and go."""
        self.parallel = max(1, min(self._window, sum(self._client.nthreads().values())))


class _Shared:
    """One launcher for all the threads of a worker. Its servers stop when the worker falls idle."""

    def __init__(self) -> None:
        self._lock = threading.Lock()
        self._launcher = Launcher()
        self._users = self._uses = 0

    @contextmanager
    def use(self) -> Iterator[Launcher]:
        with self._lock:
            self._users, self._uses = self._users + 1, self._uses + 1
        try:
            yield self._launcher
        finally:
            with self._lock:
                self._users -= 1
                timer = threading.Timer(_IDLE_SECONDS, self._close_if_unused_since, [self._uses])
            timer.daemon = True
            timer.start()

    def _close_if_unused_since(self, use: int) -> None:
        with self._lock:
            if not self._users and self._uses == use:
                self._launcher.close()
                self._launcher = Launcher()


_shared = _Shared()


def _describe(setup: Setup) -> Availability:
    with _shared.use() as launcher:
        return launcher.describe(setup)


def _run(job: Job) -> Outcome:
    from distributed import get_worker

    worker: Any = get_worker()
    key = worker.get_current_task()

    def cancelled() -> bool:
        """Dask lets a task run on when its client has gone, so we look for ourselves."""
        return getattr(worker.state.tasks.get(key), "state", "cancelled") == "cancelled"

    with _shared.use() as launcher:
        return launcher.run(job, cancelled)

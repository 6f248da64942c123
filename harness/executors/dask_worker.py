"""What a Dask worker does for us. It supervises its runs as the local harness does."""

import threading
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from harness.measuring.job import Job, Setup
from harness.measuring.launcher import Launcher
from harness.solvers.interface import Outcome
from vuza.methods.interface import Availability

_IDLE_SECONDS = 5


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


def describe(setup: Setup) -> Availability:
    with _shared.use() as launcher:
        return launcher.describe(setup)


def run(job: Job) -> Outcome:
    from distributed import get_worker

    worker: Any = get_worker()
    key = worker.get_current_task()

    def cancelled() -> bool:
        """Whether the harness no longer wants this run.

        Dask lets a task run on when its client has gone, so we look for ourselves.
        """
        return getattr(worker.state.tasks.get(key), "state", "cancelled") == "cancelled"

    with _shared.use() as launcher:
        return launcher.run(job, cancelled)

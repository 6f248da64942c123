"""Running jobs on this machine."""

from collections import deque
from collections.abc import Iterator, Sequence
from concurrent.futures import FIRST_COMPLETED, Future, ThreadPoolExecutor, wait

from harness.measuring.inputs.contents import first_change
from harness.measuring.job import Conditions, Job, Setup
from harness.measuring.launcher import Launcher
from harness.measuring.provenance import cpu_model
from harness.solvers.interface import Outcome
from harness.store.inputs import Inputs
from vuza.interrupts import TICK_SECONDS
from vuza.methods.interface import Availability, Method
from vuza.methods.registry import BUILT_IN, create


class LocalExecutor:
    """See `harness.measuring.job.Executor`."""

    kind = "local"

    def __init__(self, parallel: int) -> None:
        self.parallel = parallel
        self.launcher = Launcher()
        self._threads = ThreadPoolExecutor(parallel)

    def describe(self, setup: Setup) -> Availability:
        """A built-in method that only looks up its packages' versions needs no server, which may never be used."""
        if setup.method in BUILT_IN:
            method = create(setup.method)
            if type(method).availability is Method.availability:
                return method.availability()
        return self.launcher.describe(setup)

    def conditions(self) -> Conditions:
        return Conditions(frozenset({cpu_model()}), self.parallel)

    def first_change(self, inputs: Inputs, setup: Setup) -> str:
        return first_change(inputs, setup)

    def run(self, jobs: Sequence[Job]) -> Iterator[tuple[int, Outcome]]:
        """Run the jobs, and yield each outcome as it ends.

        A slot is refilled only once its outcome is stored, so with one slot nothing runs beside a run.
        """
        waiting = deque(enumerate(jobs))
        running: dict[Future[Outcome], int] = {}
        while waiting or running:
            while waiting and len(running) < self.parallel:
                index, job = waiting.popleft()
                running[self._threads.submit(self.launcher.run, job)] = index
            for future in wait(running, 10 * TICK_SECONDS, FIRST_COMPLETED).done:
                yield running.pop(future), future.result()

    def close(self) -> None:
        self.launcher.close()
        self._threads.shutdown()

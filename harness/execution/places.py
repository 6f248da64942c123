"""Where the runs of an experiment are made: on this machine, or on a cluster."""

from dataclasses import dataclass
from numbers import Integral

from harness.execution.cluster import ClusterExecutor
from harness.execution.job import Executor
from harness.execution.local import LocalExecutor
from vuza.errors import InputError

_MOST_JOBS = 1024


@dataclass(frozen=True)
class Place:
    """The settings of `harness.run` that choose the executor."""

    jobs: int | None = None
    scheduler: str | None = None

    def __post_init__(self) -> None:
        if self.jobs is not None and not (isinstance(self.jobs, Integral) and 1 <= self.jobs <= _MOST_JOBS):
            raise InputError(f"jobs must be a whole number from 1 to {_MOST_JOBS}, not {self.jobs!r}")

    @property
    def runs_at_a_time(self) -> int:
        """As far as that is known without asking a scheduler."""
        return int(self.jobs or 1)

    def executor(self) -> Executor:
        if self.scheduler:
            return ClusterExecutor(self.scheduler, self.jobs)
        return LocalExecutor(self.runs_at_a_time)

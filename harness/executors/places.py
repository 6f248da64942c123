"""Where the runs of an experiment are made: on this machine, on a Dask cluster, or on SLURM."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from numbers import Integral
from pathlib import Path

from harness.executors.cluster import ClusterExecutor, client_for
from harness.executors.local import LocalExecutor
from harness.executors.slurm.executor import SlurmExecutor
from harness.executors.slurm.request import Request, request_for
from harness.measuring.job import Executor
from harness.spec.schema import Spec
from vuza.errors import InputError

_MOST_AT_A_TIME = 1024


@dataclass(frozen=True)
class Place:
    """The settings of `harness.run` that choose the executor."""

    jobs: int | None = None
    scheduler: str | None = None
    slurm: int | None = None
    slurm_options: Mapping[str, object] = field(default_factory=dict)

    def __post_init__(self) -> None:
        for name, number in ("jobs", self.jobs), ("slurm", self.slurm):
            if number is not None and not (isinstance(number, Integral) and 1 <= number <= _MOST_AT_A_TIME):
                raise InputError(f"{name} must be a whole number from 1 to {_MOST_AT_A_TIME}, not {number!r}")
        if self.scheduler and self.slurm:
            raise InputError("--slurm starts a scheduler of its own, so it does not go with --scheduler")
        if self.slurm_options and not self.slurm:
            raise InputError("--slurm-option needs --slurm, with the number of workers")

    @property
    def runs_at_a_time(self) -> int:
        """How many runs are made at a time, as far as that is known without asking a scheduler."""
        return int(min(filter(None, [self.jobs, self.slurm]), default=1))

    def slurm_request(self, spec: Spec, runs: int) -> Request | None:
        return request_for(spec, runs, self.runs_at_a_time, self.slurm_options) if self.slurm else None

    def executor(self, request: Request | None, folder: Path) -> Executor:
        if request:
            return SlurmExecutor(request, folder, self.jobs)
        if self.scheduler:
            return ClusterExecutor(client_for(self.scheduler), self.jobs)
        return LocalExecutor(self.runs_at_a_time)

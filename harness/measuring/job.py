"""What is sent to a worker, and where workers are."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from typing import Literal, Protocol

from harness.solvers.checkout import Checkout
from harness.solvers.interface import Outcome, Question
from harness.solvers.plugins import Plugin, program_called
from harness.spec.status import Task
from harness.store.inputs import Inputs
from vuza.algebra.classes import UpTo
from vuza.methods.interface import Availability
from vuza.methods.registry import BUILT_IN

Instrument = Literal["instructions", "time", "bytecodes", "memory", "rehearsal"]
"""What watches a run in order to profile it. A rehearsal only compiles the kernels that Valgrind is to count."""


@dataclass(frozen=True)
class Setup:
    """What a server loads once, for all the jobs that share it."""

    method: str
    options: str
    """Every option of the method, as JSON."""
    task: Task
    code: str
    """The `source_fingerprint` of the harness that asks."""
    plugins: tuple[Plugin, ...] = ()
    instrument: Instrument | None = None
    checkout: Checkout | None = None
    """The commit whose code is to run, if commits are tracked."""

    @property
    def is_program(self) -> bool:
        return program_called(self.method, self.plugins) is not None

    @property
    def has_inputs(self) -> bool:
        """Whether it is a user's solver, whose files may have to be watched."""
        holds_vuza = self.checkout is not None and self.checkout.holds_vuza
        return self.method not in BUILT_IN and self.instrument is None and not holds_vuza

    @property
    def of_its_server(self) -> "Setup":
        """A program is started anew for each run. So one server, which has loaded no method, serves them all."""
        return Setup("", "", "enumerate", self.code, instrument=self.instrument) if self.is_program else self


@dataclass(frozen=True)
class Job:
    setup: Setup
    n: int
    rhythm: tuple[int, ...]
    up_to: UpTo
    timeout: float
    memory: float | None
    wants_affine: bool = False
    """Derive the affine count from a list of translation classes, however long that takes."""
    counted: bool = False
    """Count its instructions too, in a further run."""
    generation: int = 1
    """Jobs of different generations never share a server: see `harness.measuring.launcher.generation_of`."""
    is_watched: bool = False
    """Whether to find out which files the run depends on."""
    may_restart: bool = False
    """Whether a server that has compiled a kernel is to give the job back, so that a new one can run it."""
    shares_a_server: bool = False
    """Whether a built-in method lists and decides in one server. Commits do so, as each needs many servers."""

    @property
    def of_its_server(self) -> Setup:
        shares = self.shares_a_server and self.setup.method in BUILT_IN and self.setup.task == "decide"
        return replace(self.setup, task="enumerate") if shares else self.setup.of_its_server

    @property
    def question(self) -> Question:
        return Question(self.n, self.rhythm, self.setup.task, self.up_to, self.timeout)


@dataclass(frozen=True)
class Conditions:
    """What the times of runs depend on, apart from the runs themselves."""

    processors: frozenset[str]
    jobs: int | None
    """How many runs are made at a time. On a cluster it is the cap that the user has set, if any."""
    is_cluster: bool = False


class Executor(Protocol):
    """Somewhere to run jobs."""

    kind: str
    parallel: int
    """How many runs are made at a time."""

    def describe(self, setup: Setup) -> Availability:
        """The method's versions and licence where the jobs will run."""

    def conditions(self) -> Conditions:
        """Those under which the jobs will run."""

    def first_change(self, inputs: Inputs, setup: Setup) -> str:
        """See `harness.measuring.inputs.contents.first_change`. This looks where the jobs will run."""

    def run(self, jobs: Sequence[Job]) -> Iterator[tuple[int, Outcome]]:
        """Start the jobs in order; yield the index and outcome of each as it ends."""

    def close(self) -> None:
        """Stop everything that is running."""

"""What is sent to a worker, and what comes back."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from typing import Any, Literal, Protocol

from harness.solvers.interface import Question
from harness.solvers.plugins import Plugin, checkout_among, program_called
from harness.spec.status import Status, Task
from harness.store.inputs import Inputs
from vuza.algebra.classes import UpTo
from vuza.methods.interface import Availability, Iteration
from vuza.methods.registry import BUILT_IN

Instrument = Literal["instructions", "time", "bytecodes", "memory", "rehearsal"]
"""What watches a run in order to profile it. A rehearsal only compiles the kernels that Valgrind is to count."""


@dataclass(frozen=True)
class Profile:
    """What each function has cost by itself."""

    unit: str
    costs: dict[str, float] = field(default_factory=dict)
    elsewhere: float = 0
    """The instructions of Python's interpreter and its libraries, whose functions mean nothing to a method's author."""
    hint: str = ""
    """What is lacking, and how to get it."""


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

    @property
    def is_program(self) -> bool:
        return program_called(self.method, self.plugins) is not None

    @property
    def has_inputs(self) -> bool:
        """Whether its runs are reused only while the files that they read stay. A commit is known by its hash."""
        return self.method not in BUILT_IN and self.instrument is None and checkout_among(self.plugins) is None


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
    repeat: int = 1
    """Repeats are spread over servers: see `harness.measuring.launcher.generation_of`."""
    is_watched: bool = False
    """Whether to find out which files the run depends on."""
    may_restart: bool = False
    """Whether a server that has compiled a kernel is to give the job back, so that a new one can run it."""

    @property
    def question(self) -> Question:
        return Question(self.n, self.rhythm, self.setup.task, self.up_to, self.timeout)


@dataclass
class Sighting:
    """The paths that a solver was seen to use."""

    read: set[str] = field(default_factory=set)
    """What it has read, or asked about. Some may not exist."""
    changed: set[str] = field(default_factory=set)
    """Those of them that were modified while it ran."""
    listed: set[str] = field(default_factory=set)
    made: set[str] = field(default_factory=set)
    uses_working_folder: bool = False


@dataclass
class Outcome:
    """What a run has found, and how it ended. Unless `status` is ok, its counts are lower bounds."""

    status: Status
    message: str = ""
    is_false: bool = False
    """Whether something that it has reported failed its verification."""
    translation_classes: int | None = None
    affine_classes: int | None = None
    aperiodic_complement: bool | None = None
    wall_s: float | None = None
    cpu_s: float | None = None
    waited_s: float | None = None
    peak_rss_mb: float | None = None
    probe_s: float | None = None
    solver_s: float | None = None
    solver: str = ""
    formulation: str = ""
    nodes: int | None = None
    counters: str = ""
    """All else that the method has recorded, as JSON."""
    instructions: int | None = None
    instructions_spread: float | None = None
    started: str = ""
    load: float | None = None
    verified: int | None = None
    digest: str = ""
    """Of the sorted normal forms, if the run listed them all."""
    cpu: str = ""
    version: str = ""
    split: str = ""
    canons: int | None = None
    families: list[dict[str, Any]] = field(default_factory=list)
    refutations: list[dict[str, Any]] = field(default_factory=list)
    """Of a census: the cells of their rows in the store."""
    solves: list[Iteration] = field(default_factory=list)
    stored: tuple[str, bytes] | None = None
    """The end of the name of the solutions file, and its content."""
    printed: bytes = b""
    has_compiled_code: bool = False
    """Whether its process had loaded code that is compiled at run time."""
    has_compiled: bool = False
    """Whether its process, or the server that it was forked from, has compiled a kernel. That takes much memory."""
    may_vary: bool = False
    """Whether there is a sign that its count of instructions would not repeat."""
    profile: Profile | None = None
    loaded_files: set[str] = field(default_factory=set)
    """Of a watched run: the libraries and modules that were seen in its processes."""
    sighting: Sighting | None = None
    inputs: Inputs | None = None
    """What the launcher has made of the sighting."""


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

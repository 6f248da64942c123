"""What the harness needs of anything that it runs, what it offers in return, and the one record of a run."""

import shutil
import tempfile
from collections.abc import Sequence
from contextlib import AbstractContextManager
from dataclasses import dataclass, field
from typing import IO, Any, Protocol

from harness.spec.status import Status, Task
from harness.store.inputs import Inputs
from vuza.algebra.classes import Block, UpTo
from vuza.methods.interface import Availability, Iteration, Log

MAX_OUTPUT_BYTES = 1 << 30
SCRATCH_PREFIX = "vuza-scratch-"


@dataclass(frozen=True)
class Profile:
    """What each function has cost by itself."""

    unit: str
    costs: dict[str, float] = field(default_factory=dict)
    elsewhere: float = 0
    """The instructions of Python's interpreter and its libraries, whose functions mean nothing to a method's author."""
    hint: str = ""
    """What is lacking, and how to get it."""


@dataclass
class Sighting:
    """The paths that a solver was seen to use."""

    read: set[str] = field(default_factory=set)
    """What it has read, or asked about. Some may not exist."""
    changed: set[str] = field(default_factory=set)
    """Those of them that were modified while it ran."""
    listed: set[str] = field(default_factory=set)
    made: set[str] = field(default_factory=set)
    """What it has written without reading it before."""
    written: set[str] = field(default_factory=set)
    """Of a traced process: all that it has written."""
    uses_working_folder: bool = False
    is_partial: bool = False
    """Whether a search was not traced to its end, so that it may have asked for more."""
    is_blind: bool = False
    """Whether the system allows no tracing at all."""


@dataclass
class Outcome:
    """What a run has found, and how it ended. Unless `status` is ok, its counts are lower bounds.

    The solver begins it, the audit completes it, and each field that has the name of a column goes into the row.
    """

    status: Status
    message: str = ""
    is_false: bool = False
    """Whether something that it has reported failed its verification."""
    count: int = 0
    """The answer to the task `count`, or the classes that were found before the run was cut short."""
    unverified: Block | None = None
    """The rows that it has reported, until they are verified. Only then does it get its answer."""
    census: dict[str, Any] = field(default_factory=dict)
    """What a census has found, by the names of the fields below. It counts only if the run ends within its limits."""
    recorded: dict[str, Any] = field(default_factory=dict)
    """What the method has told its log."""
    exit_code: int = 0
    is_premature: bool = False
    """Whether it gave up after its warm-up, as the solver must `prepare_more` before it can be timed."""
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
    steady_instructions: int | None = None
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
class Question:
    n: int
    rhythm: tuple[int, ...]
    task: Task
    up_to: UpTo
    timeout: float


class RunLog(Log):
    """The log of a run on the clock. It also takes the classes that the run finds."""

    def keep(self, rows: Block) -> None:
        """Hand over normal forms. This base class forgets them, as a warm-up should."""


class Stopwatch(Protocol):
    """What a solver is given for its timed run."""

    output: IO[bytes]
    """A file for answers that are read only after the clock has stopped."""
    folder: str
    """An empty folder that is removed after the run."""
    wrapper: Sequence[str]
    """The words to put before the command of a program, so that an instrument watches it."""

    def running(self, pausable: bool) -> AbstractContextManager[RunLog]:
        """The timed region. If it is `pausable`, storing what the log is told stays off the clock."""

    def keeping_its_own_time(self) -> AbstractContextManager[None]:
        """The timed region of a solver that `is_outside`."""


class Transcript(Protocol):
    """What a solver is given to read its answers from, and to hand them over to."""

    output: IO[bytes]
    console: IO[bytes]
    """What goes into the run's log."""

    def add_rows(self, rows: Block) -> None:
        """Hand over normal forms."""

    def last_words(self) -> str:
        """The last line on the console."""


class Solver(Protocol):
    """A method with its options. A server prepares it once, and forks a process for each `run` and each `read`."""

    is_outside: bool
    """Whether the work is done by a program of its own. The process that calls `run` is then no part of any figure, and
    `run` keeps to the time limit by itself."""

    def availability(self) -> Availability:
        """Whether it can run here. The version is a part of each run's key."""

    def prepare(self, task: Task) -> None:
        """Load what every run needs, off the clock."""

    def prepare_more(self, task: Task) -> None:
        """Load what a run has missed whose outcome `is_premature`."""

    def has_compiled(self) -> bool:
        """Whether this process has compiled one of the solver's kernels, and so holds the compiler in memory."""

    def run(self, question: Question, stopwatch: Stopwatch) -> Outcome:
        """Answer the question on the clock. Times that the outcome lacks are taken from the stopwatch."""

    def read(self, question: Question, outcome: Outcome, transcript: Transcript) -> None:
        """Off the clock, hand over the rows that the run has left, and complete its outcome."""


def scratch_folder() -> tempfile.TemporaryDirectory[str]:
    return tempfile.TemporaryDirectory(prefix=SCRATCH_PREFIX, ignore_cleanup_errors=True)


def output_limit() -> int:
    """The bytes that a run may print: a fixed limit, and at most a quarter of the temporary folder's free room."""
    return min(MAX_OUTPUT_BYTES, shutil.disk_usage(tempfile.gettempdir()).free // 4)

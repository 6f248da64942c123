"""What the harness needs of anything that it runs, and what it offers in return."""

import shutil
import tempfile
from collections.abc import Sequence
from contextlib import AbstractContextManager
from dataclasses import dataclass
from typing import IO, Protocol

from harness.solvers.outcome import Outcome
from harness.spec.status import Task
from vuza.algebra.classes import Block, UpTo
from vuza.methods.interface import Availability, Log

MAX_OUTPUT_BYTES = 1 << 30
SCRATCH_PREFIX = "vuza-scratch-"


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

"""The one interface that every method has."""

import os
import sys
from abc import ABC, abstractmethod
from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, nullcontext
from dataclasses import dataclass
from typing import ClassVar, Literal, TypeVar

import numpy as np

from vuza.algebra.classes import Block, UpTo
from vuza.algebra.rhythm import Rhythm
from vuza.errors import InputError, TooLargeError, UnavailableError

Task = Literal["enumerate", "count", "decide"]
T = TypeVar("T")


@dataclass(frozen=True)
class Decision:
    """Whether a rhythm has an aperiodic complement. True in a condition if it has."""

    witness: Rhythm | None
    """A complement, or None. It is aperiodic unless periodic ones were let in."""
    reason: str = ""
    """Why there is none."""

    @property
    def aperiodic_complement(self) -> bool:
        """Whether the witness is an aperiodic complement. Beside a periodic witness there may be aperiodic ones."""
        return self.witness is not None and self.witness.aperiodic

    def __bool__(self) -> bool:
        return self.witness is not None


@dataclass(frozen=True)
class Availability:
    """Whether a method can run here, and on what."""

    version: str = ""
    licence: str = "open source"
    size_limited: bool = False
    problem: str = ""
    """Why it cannot run; empty if it can."""


@dataclass(frozen=True)
class Iteration:
    """One solve of the Cutting Sequential Algorithm, or of `sat`."""

    iteration: int
    seconds: float
    """The solve, and making and adding the cuts that follow it."""
    cuts_added: int
    constraints: int
    """The size of the model that was solved, earlier cuts included."""
    outcome: str
    solve_s: float | None = None
    """The solver's share of `seconds`, by its own clock if it has one."""
    loading_s: float | None = None
    """What the solver takes to load or presolve this model and stop before it searches, timed apart."""
    conflicts: int | None = None
    nodes: int | None = None
    simplex_iterations: int | None = None


class Log:
    """Where a method reports its work while it runs. This one forgets it; the harness's keeps it."""

    def record(self, **facts: int | str) -> None:
        """Set the running totals `nodes` and `counted` (classes so far), or `solver`, `formulation` or `caveat`."""

    def iteration(self, iteration: Iteration) -> None:
        """Report a finished solve."""

    def solver_took(self, seconds: float) -> None:
        """Add to the time spent inside an outside solver, which is stored apart from the whole."""

    def off_the_clock(self) -> AbstractContextManager[None]:
        """A block that is not the method's own work, such as fetching a licence. No other thread may work meanwhile."""
        return nullcontext()


@dataclass(frozen=True)
class Method(ABC):
    """A way to find aperiodic complements. The fields of a subclass are its options."""

    threads: int = 1
    seed: int = 0

    packages: ClassVar[tuple[str, ...]] = ()
    """The distributions whose versions the results depend on."""
    extra: ClassVar[str] = ""
    """The extra of vuza that installs them, if they are optional."""

    def __post_init__(self) -> None:
        if not 1 <= self.threads <= 1024:
            raise InputError(f"threads must be from 1 to 1024, not {self.threads}")
        if not 0 <= self.seed <= 2_000_000_000:
            raise InputError(f"seed must be from 0 to 2,000,000,000, not {self.seed}")

    @abstractmethod
    def classes(self, rhythm: Rhythm, up_to: UpTo, log: Log) -> Iterator[Block]:
        """Yield the normal form of every class once, in blocks, as they are found."""

    def finished_classes(self, rhythm: Rhythm, up_to: UpTo, log: Log, finish: Callable[[Block], T]) -> Iterator[T]:
        """What `finish` makes of each block that has rows. A method with threads may call it on them."""
        return (finish(block) for block in map(np.asarray, self.classes(rhythm, up_to, log)) if len(block))

    def count(self, rhythm: Rhythm, up_to: UpTo, log: Log) -> int:
        """The number of classes."""
        total = 0
        for block in self.classes(rhythm, up_to, log):
            total += len(block)
            log.record(counted=total)
        return total

    def decide(self, rhythm: Rhythm, log: Log) -> Decision:
        """Find one aperiodic complement, or show that there is none."""
        for block in self.classes(rhythm, "translation", log):
            if len(block):
                return Decision(Rhythm(rhythm.n, block[0]))
        return Decision(None, "the complete search found none")

    def check_size(self, rhythm: Rhythm, task: Task) -> None:  # noqa: B027
        """Raise TooLargeError, without allocating, if the task is beyond this method's stated limit."""

    def prepare(self, task: Task) -> None:  # noqa: B027
        """Import and compile, ahead of any timing. The harness forks afterwards, so start no thread."""

    def availability(self) -> Availability:
        """Report versions and the licence, and whether the method can run."""
        if "numba" in self.packages and os.environ.get("NUMBA_DISABLE_JIT", "0") not in ("", "0"):
            return Availability(problem="NUMBA_DISABLE_JIT is set, so its times would be those of plain Python")
        try:
            return Availability(", ".join(f"{name} {version_of(name, self.extra)}" for name in self.packages))
        except UnavailableError as error:
            return Availability(licence="", problem=str(error))


def version_of(package: str, extra: str = "") -> str:
    """The installed version of a distribution, or an error that says how to install it."""
    import importlib.metadata

    try:
        return importlib.metadata.version(package)
    except importlib.metadata.PackageNotFoundError:
        cause = f"{package} is not installed; run: pip install {package}"
    if extra:
        cause = f"the extra '{extra}' is missing: {cause} (or, in a checkout of vuza: pip install '.[{extra}]')"
    elif package == "ortools" and sys.version_info >= (3, 15):
        cause += ". If it has no wheel for this Python yet, use Python 3.11 to 3.14"
    raise UnavailableError(cause)


def refuse_above(limit: int, size: int, what: str) -> None:
    """Enforce a stated limit on the size of a model."""
    if size > limit:
        raise TooLargeError(f"{what} is {size:,}, above this method's limit of {limit:,}")

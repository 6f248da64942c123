"""What the worker of a commit is asked."""

from dataclasses import dataclass
from pathlib import Path

from harness.measuring.job import Instrument
from harness.solvers.checkout import Checkout
from harness.spec.overrides import Overrides


@dataclass(frozen=True)
class Assignment:
    """The first message. The answer is the reason why the commit cannot be loaded, or empty."""

    spec: Path
    overrides: Overrides
    checkout: Checkout
    plugins: tuple[Path, ...]


@dataclass(frozen=True)
class Wanted:
    """One round: each of these searches is run once, with every seed."""

    searches: frozenset[tuple[str, str | None]]
    """The id of an instance, and the label of a method, or None for all methods."""
    counted: bool = False
    """Whether the instructions are counted too."""
    afresh: bool = False
    """Whether the runs must be forked from servers that have made no earlier round."""

    @property
    def instances(self) -> set[str]:
        return {instance for instance, _ in self.searches}

    def has(self, instance: str, method: str) -> bool:
        return (instance, None) in self.searches or (instance, method) in self.searches


@dataclass(frozen=True)
class Loading:
    """Load the methods of these searches, and run nothing. The answer is the reason why that failed, or empty."""

    wanted: Wanted


@dataclass(frozen=True)
class Reloading:
    """Like `Loading`, but into new servers in place of those that are kept."""

    wanted: Wanted


@dataclass(frozen=True)
class Timing:
    """Make the timed runs of the next round, which then only counts. The answer is their peak memory in MB."""

    wanted: Wanted


@dataclass(frozen=True)
class Round:
    """Run these searches into an empty folder. The answer is the reason why that failed, or empty."""

    wanted: Wanted
    out: Path


@dataclass(frozen=True)
class Profiling:
    """Profile one search. The answer is a `harness.measuring.job.Profile`."""

    instance: str
    method: str
    seed: int | None
    instrument: Instrument


Request = Loading | Reloading | Timing | Round | Profiling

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
    """The answer to whether a rhythm has an aperiodic complement. It is true in a condition if there is a witness.

    Parameters
    ----------
    witness : Rhythm or None
        A complement, or None if there is none. It is aperiodic, unless periodic complements were let in.
    reason : str, optional
        Why there is no complement.

    Examples
    --------
    >>> import vuza
    >>> decision = vuza.decide([0, 2], 4)
    >>> bool(decision), decision.witness
    (True, Rhythm(n=4, onsets=(0, 1)))
    """

    witness: Rhythm | None
    reason: str = ""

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
    licence: str = "not stated"
    size_limited: bool = False
    problem: str = ""
    """Why it cannot run; empty if it can."""


@dataclass(frozen=True)
class Iteration:
    """One call of an outside solver, as `Log.iteration` takes it. A method that reports these gets a tail plot.

    Parameters
    ----------
    iteration : int
        Its number, from 1 on.
    seconds : float
        The time of the solve, and of making and adding the cuts that follow it.
    cuts_added : int
        How many cuts follow it.
    constraints : int
        The size of the model that was solved, earlier cuts included.
    outcome : str
        "found" if it found a class, "infeasible" if it proved that none is left, and "exhausted" for a part of that.
    solve_s : float, optional
        The solver's share of `seconds`, by its own clock if it has one.
    loading_s : float, optional
        What the solver takes to load or presolve this model and stop before it searches, timed apart.
    conflicts, nodes, simplex_iterations : int, optional
        The solver's effort. Unless the method records `nodes` itself, a run's are the sum of those of its solves.
    bound : float, optional
        The solver's lower bound on the objective, if the model has one.

    Examples
    --------
    >>> Log().iteration(Iteration(1, seconds=0.02, cuts_added=12, constraints=80, outcome="found", nodes=3))
    """

    iteration: int
    seconds: float
    cuts_added: int
    constraints: int
    outcome: str
    solve_s: float | None = None
    loading_s: float | None = None
    conflicts: int | None = None
    nodes: int | None = None
    simplex_iterations: int | None = None
    bound: float | None = None


class Log:
    """The object to which a method reports its work while it runs.

    This base class forgets everything. In an experiment the harness passes a subclass that stores what it is told.

    Examples
    --------
    >>> log = Log()
    >>> log.record(nodes=12)
    >>> with log.off_the_clock():
    ...     licence = "fetched"
    """

    def record(self, **facts: float | str) -> None:
        """Report running totals or remarks. A later value replaces an earlier one.

        Parameters
        ----------
        **facts
            Any of `nodes` (the work so far), `counted` (the classes so far), and the texts `solver`, `formulation` and
            `caveat`. Under any other name, such as `backtracks`, a value is stored in the column `counters`.
        """

    def iteration(self, iteration: Iteration) -> None:
        """Report one finished call of an outside solver, which becomes a row of iterations.csv.

        Parameters
        ----------
        iteration : Iteration
            Its number, its time, its outcome, and the size of its model.
        """

    def solver_took(self, seconds: float) -> None:
        """Add to the time spent inside an outside solver, which is stored apart as `solver_s`.

        Parameters
        ----------
        seconds : float
            The time to add.
        """

    def off_the_clock(self) -> AbstractContextManager[None]:
        """Stop the clock for work that is not the method's own, such as fetching a licence.

        Returns
        -------
        context manager
            The clock stands still inside its block. No other thread of the method may work meanwhile, and if the
            method has a child process when the block begins, the clock runs on.
        """
        return nullcontext()


@dataclass(frozen=True)
class Method(ABC):
    """The base class of every method that finds aperiodic complements.

    A subclass must define `classes`, and may override the other functions. To give it options, make it a frozen
    dataclass: each field is an option, and needs a default. `register` makes it known under a name.

    Parameters
    ----------
    threads : int, default 1
        How many threads the method may use.
    seed : int, default 0
        The seed for its random choices, if it makes any.

    Attributes
    ----------
    packages : tuple of str
        A class attribute: the installed distributions whose versions belong in the results.
    extra : str
        A class attribute: the extra of vuza that installs those packages, if they are optional.

    Raises
    ------
    InputError
        If `threads` or `seed` is out of range.

    Examples
    --------
    >>> from itertools import combinations
    >>> class BruteForce(Method):
    ...     def classes(self, rhythm, up_to, log):
    ...         n = rhythm.n
    ...         for entries in combinations(range(n), n // len(rhythm)):
    ...             found = Rhythm(n, entries)
    ...             tiles = len({(a + b) % n for a in rhythm for b in found}) == n
    ...             if tiles and found.aperiodic and found == found.normal_form(up_to):
    ...                 yield np.array([found.onsets])
    >>> BruteForce().count(Rhythm(8, [0, 4]), "translation", Log())
    2
    """

    threads: int = 1
    seed: int = 0

    packages: ClassVar[tuple[str, ...]] = ()
    extra: ClassVar[str] = ""

    def __post_init__(self) -> None:
        if not 1 <= self.threads <= 1024:
            raise InputError(f"threads must be from 1 to 1024, not {self.threads}")
        if not 0 <= self.seed <= 2_000_000_000:
            raise InputError(f"seed must be from 0 to 2,000,000,000, not {self.seed}")

    @abstractmethod
    def classes(self, rhythm: Rhythm, up_to: UpTo, log: Log) -> Iterator[Block]:
        """Find the classes of aperiodic complements of a rhythm. Every subclass defines this.

        Parameters
        ----------
        rhythm : Rhythm
            The rhythm whose complements are sought.
        up_to : {"translation", "affine"}
            Which complements form one class.
        log : Log
            Where to report the work.

        Yields
        ------
        numpy.ndarray
            A two-dimensional array of integers. Each row is the normal form of a class, and each class comes once.
        """

    def finished_classes(self, rhythm: Rhythm, up_to: UpTo, log: Log, finish: Callable[[Block], T]) -> Iterator[T]:
        """Apply a function to each block of classes. A method with threads may override this to do so on its threads.

        Parameters
        ----------
        rhythm : Rhythm
            The rhythm whose complements are sought.
        up_to : {"translation", "affine"}
            Which complements form one class.
        log : Log
            Where to report the work.
        finish : callable
            It is called with each array from `classes` that has rows.

        Returns
        -------
        iterator
            The results of `finish`, in order.
        """
        return (finish(block) for block in map(np.asarray, self.classes(rhythm, up_to, log)) if len(block))

    def count(self, rhythm: Rhythm, up_to: UpTo, log: Log) -> int:
        """Count the classes of aperiodic complements of a rhythm. By default this counts what `classes` yields.

        Parameters
        ----------
        rhythm : Rhythm
            The rhythm whose complements are sought.
        up_to : {"translation", "affine"}
            Which complements form one class.
        log : Log
            Where to report the work.

        Returns
        -------
        int
        """
        total = 0
        for block in self.classes(rhythm, up_to, log):
            total += len(block)
            log.record(counted=total)
        return total

    def decide(self, rhythm: Rhythm, log: Log) -> Decision:
        """Find one aperiodic complement, or show that there is none. By default this takes the first of `classes`.

        Parameters
        ----------
        rhythm : Rhythm
            The rhythm whose complements are sought.
        log : Log
            Where to report the work.

        Returns
        -------
        Decision
        """
        for block in self.classes(rhythm, "translation", log):
            if len(block):
                return Decision(Rhythm(rhythm.n, block[0]))
        return Decision(None, "the complete search found none")

    def check_size(self, rhythm: Rhythm, task: Task) -> None:  # noqa: B027
        """Refuse a rhythm that is beyond the method's limit, before any memory is taken. By default there is no limit.

        Parameters
        ----------
        rhythm : Rhythm
            The rhythm whose complements are sought.
        task : {"enumerate", "count", "decide"}
            What the method will be asked to do.

        Raises
        ------
        InputError
            If the rhythm is too large.
        """

    def prepare(self, task: Task) -> None:  # noqa: B027
        """Import and compile what the method needs, before any timing starts.

        The harness forks the process afterwards, so this must start no thread.

        Parameters
        ----------
        task : {"enumerate", "count", "decide"}
            What the method will be asked to do.
        """

    def availability(self) -> Availability:
        """Report whether the method can run here.

        Returns
        -------
        Availability
            The `version` of its packages, its `licence`, and the `problem` if it cannot run.
        """
        if "numba" in self.packages and os.environ.get("NUMBA_DISABLE_JIT", "0") not in ("", "0"):
            return Availability(problem="NUMBA_DISABLE_JIT is set, so its times would be those of plain Python")
        try:
            version = ", ".join(f"{name} {version_of(name, self.extra)}" for name in self.packages)
        except UnavailableError as error:
            return Availability(licence="", problem=str(error))
        is_ours = type(self).__module__.startswith("vuza.methods.")
        return Availability(version, "open source") if is_ours else Availability(version)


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

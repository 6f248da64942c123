"""A 0-1 linear program as solver-neutral sparse rows, and what a solver must do with one."""

from collections.abc import Callable, Generator, Sequence
from dataclasses import dataclass, field
from math import inf
from typing import Any, Protocol

import numpy as np
from numpy.typing import NDArray

from vuza.methods.interface import Log, T


@dataclass(frozen=True)
class Row:
    """lower <= sum of coefficient * variable <= upper."""

    variables: Sequence[int]
    coefficients: Sequence[int]
    lower: float = -inf
    upper: float = inf

    @classmethod
    def sum_of(cls, variables: Sequence[int], lower: float = -inf, upper: float = inf) -> "Row":
        return cls(variables, [1] * len(variables), lower, upper)

    @classmethod
    def of_clause(cls, literals: Sequence[int]) -> "Row":
        """The row that says that one of the literals is true."""
        signs = [1 if literal >= 0 else -1 for literal in literals]
        return cls([max(literal, ~literal) for literal in literals], signs, lower=1 - signs.count(-1))


@dataclass
class Model:
    """The Master Problem. Variables are binary and numbered; the first n are b_0 to b_(n-1)."""

    n: int
    voices: int
    """n_B, the size of a complement."""
    width: int = 0
    rows: list[Row] = field(default_factory=list)
    clauses: list[list[int]] = field(default_factory=list)
    """More constraints, for the pool. One literal of each is true: i says that x_i is 1, and ~i that it is 0."""
    costs: list[int] = field(default_factory=list)
    """The objective, on the first variables. Empty for a feasibility problem."""

    def name_of(self, variable: int) -> str:
        """The name of a variable in an exported file."""
        return f"b{variable}" if variable < self.n else f"y{variable - self.n}"

    def new_variables(self, count: int) -> range:
        self.width += count
        return range(self.width - count, self.width)


@dataclass(frozen=True)
class Settings:
    """The options of the method that concern its solver."""

    threads: int = 1
    seed: int = 0
    presolve: bool | None = None
    """None leaves it to the back end."""
    verbose: bool = False
    """Whether the solver writes its own log to standard error."""
    pool_size: int = 100_000
    tuned: bool = True
    """False leaves CP-SAT its own defaults."""


class Solver(Protocol):
    """One model, loaded once into one solver."""

    def __init__(self, model: Model, settings: Settings, log: Log) -> None: ...

    def solve(self) -> list[int] | None:
        """Solve, and return the i with b_i = 1, or None if infeasibility is proved. Any other end raises an error."""

    def add_cuts(self, sets: NDArray[np.int64]) -> None:
        """For each row I of `sets`, add: the sum of b_i over I is at most |I| - 1."""

    def restrict(self, fixed: dict[int, bool]) -> None:
        """Drop every cut, and fix these b_i in place of any that were fixed before."""

    def effort(self) -> dict[str, Any]:
        """What the last solve took by the solver's own clock and counters, as fields of `Iteration`.

        Ask before the model changes: that resets them.
        """

    def loading_seconds(self) -> float | None:
        """The time to load or presolve the model and stop before the search. None if it cannot be had."""

    def close(self) -> None:
        """Free the model, and any licence that it holds."""


class PoolSolver(Solver, Protocol):
    """A solver that can also find all the solutions in one search. It must heed the model's `clauses`."""

    def all_solutions(self, sift: Callable[[list[int]], T | None]) -> Generator[T, None, None]:
        """What `sift` makes of each solution, unless that is None. It raises if the search may have missed one."""

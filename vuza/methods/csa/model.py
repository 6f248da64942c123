"""A 0-1 linear program as solver-neutral sparse rows, and what a solver must do with one."""

from collections.abc import Callable, Generator, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from math import ceil, floor, inf, isfinite
from numbers import Real
from typing import Any, Protocol

import numpy as np
from numpy.typing import NDArray

from vuza.errors import InputError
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
    """A 0-1 linear program, such as the Master Problem. `CSA.model` gives one, to which a subclass may add.

    Its variables are numbered, and the first n are b_0 to b_(n-1): b_i says that a voice enters on beat i.

    Parameters
    ----------
    n : int
        The number of beats.
    voices : int
        The size of a complement.

    Attributes
    ----------
    width : int
        The number of variables.
    rows, clauses, costs : list
        What has been added: linear constraints, clauses, and the objective's coefficient of each variable.
    anchors : list
        Those rows of the formulation `anchored` that exclude members of a class, which then need no cut.
    implied : list of int
        The entries that follow from others in the formulation `anchored`, and that a cut therefore leaves out.

    Examples
    --------
    >>> import vuza
    >>> model = vuza.CSA().model(vuza.Rhythm(4, [0, 2]), "translation")
    >>> (y,) = model.new_variables(1)
    >>> model.add([1, 3, y], [1, 1, -1], upper=1)
    >>> model.add_clause([~y, 1])
    """

    n: int
    voices: int
    width: int = field(default=0, init=False)
    rows: list[Row] = field(default_factory=list, init=False, repr=False)
    clauses: list[list[int]] = field(default_factory=list, init=False, repr=False)
    """One literal of each is true: i says that x_i is 1, and ~i that it is 0."""
    costs: list[int] = field(default_factory=list, init=False, repr=False)
    """The objective, on the first variables. Empty for a feasibility problem."""
    anchors: list[Row] = field(default_factory=list, init=False, repr=False)
    implied: list[int] = field(default_factory=list, init=False, repr=False)

    def __post_init__(self) -> None:
        self.width = self.n

    def add(
        self,
        variables: Iterable[int],
        coefficients: Iterable[int] | None = None,
        *,
        lower: float = -inf,
        upper: float = inf,
    ) -> None:
        """Add the constraint that a weighted sum of variables lies between two bounds.

        Parameters
        ----------
        variables : collection of int
            Their numbers. One that is given twice counts twice.
        coefficients : collection of int, optional
            A whole number for each variable. The default is 1 for all.
        lower, upper : float, optional
            At least one must be given.

        Raises
        ------
        InputError
            If a variable does not exist, a coefficient is no whole number, or there is no bound.
        """
        if not (lower < inf and upper > -inf) or (lower, upper) == (-inf, inf):
            raise InputError("a constraint needs a finite `lower` or `upper`")
        terms = self._terms(variables, coefficients)
        lower, upper = ceil(lower) if isfinite(lower) else lower, floor(upper) if isfinite(upper) else upper
        least, most = sum(min(c, 0) for c in terms.values()), sum(max(c, 0) for c in terms.values())
        if max(lower, least) > min(upper, most):  # solvers differ on whether that is infeasible or malformed
            self.rows += [Row.sum_of([0], upper=0), Row.sum_of([0], lower=1)]
        elif terms:
            self.rows.append(Row(list(terms), list(terms.values()), lower, upper))

    def add_clause(self, literals: Iterable[int]) -> None:
        """Add the constraint that at least one of the literals is true.

        Parameters
        ----------
        literals : collection of int
            The number i says that variable i is 1, and ~i says that it is 0.

        Raises
        ------
        InputError
            If a variable does not exist.
        """
        distinct = list(dict.fromkeys(_whole_numbers(literals, "a literal")))
        variables = self._terms([max(literal, ~literal) for literal in distinct], None)
        if not distinct:
            self.add([], lower=1)
        elif len(variables) == len(distinct):  # or it holds both i and ~i, and is always true
            self.clauses.append(distinct)

    def minimize(self, variables: Iterable[int], coefficients: Iterable[int] | None = None) -> None:
        """Set the objective. It decides only which solution each solve finds.

        Parameters
        ----------
        variables : collection of int
            Their numbers.
        coefficients : collection of int, optional
            A whole number for each variable. The default is 1 for all.

        Raises
        ------
        InputError
            If a variable does not exist, or a coefficient is no whole number.
        """
        terms = self._terms(variables, coefficients)
        self.costs = [terms.get(variable, 0) for variable in range(max(terms, default=-1) + 1)]

    def new_variables(self, count: int) -> range:
        """Add 0-1 variables.

        Parameters
        ----------
        count : int
            How many.

        Returns
        -------
        range
            Their numbers.
        """
        if count < 0:
            raise InputError(f"the number of new variables cannot be {count}")
        self.width += count
        return range(self.width - count, self.width)

    def _terms(self, variables: Iterable[int], coefficients: Iterable[int] | None) -> dict[int, int]:
        numbers = _whole_numbers(variables, "a variable")
        factors = [1] * len(numbers) if coefficients is None else _whole_numbers(coefficients, "a coefficient")
        if len(factors) != len(numbers):
            raise InputError(f"there are {len(numbers)} variables, but {len(factors)} coefficients")
        terms: dict[int, int] = {}
        for number, factor in zip(numbers, factors, strict=True):
            if not 0 <= number < self.width:
                raise InputError(f"there is no variable {number}: the model has those from 0 to {self.width - 1}")
            terms[number] = terms.get(number, 0) + factor
        return {number: factor for number, factor in terms.items() if factor}


def linear_rows(model: Model) -> list[Row]:
    """All constraints, for a solver that knows no clauses."""
    return [*model.rows, *map(Row.of_clause, model.clauses)]


def _whole_numbers(values: Iterable[Any], what: str) -> list[int]:
    given = list(values)
    if odd := [value for value in given if not (isinstance(value, Real) and value % 1 == 0)]:
        raise InputError(f"{what} must be a whole number, not {odd[0]!r}")
    return list(map(int, given))


def name_of(model: Model, variable: int) -> str:
    """The name of a variable in an exported file."""
    return f"b{variable}" if variable < model.n else f"y{variable - model.n}"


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
    parameters: Mapping[str, Any] = field(default_factory=dict)
    """By the solver's own names. They are set last. One that the solver does not take raises InputError."""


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
    """A solver that can also find all the solutions in one search."""

    def all_solutions(self, sift: Callable[[list[int]], T | None]) -> Generator[T, None, None]:
        """What `sift` makes of each solution, unless that is None. It raises if the search may have missed one."""

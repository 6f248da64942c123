"""What an attempt to prove (T2) for a period has found."""

from dataclasses import dataclass
from typing import Literal

Outcome = Literal["infeasible", "feasible", "undecided"]


@dataclass(frozen=True)
class Case:
    """The question whether a tile of Z_n with the prime powers S can fail (T2)."""

    n: int
    S: tuple[int, ...]
    outcome: Outcome = "undecided"
    """Only `infeasible` settles the case. A solution of the program need not come from sets."""
    seconds: float = 0.0


@dataclass(frozen=True)
class T2Proof:
    """The outcome of an attempt to prove that every tiling of Z_n satisfies (T2). True in a condition if it did.

    Attributes
    ----------
    n : int
        The period.
    cases : tuple
        One for each set S of prime powers that a tile could fail (T2) with, in Z_n and for each divisor of n. A case
        has `n`, `S`, `seconds`, and an `outcome`: "infeasible", "feasible" or "undecided".
    solver : str
        The solver whose answers are trusted, with its version.

    Examples
    --------
    >>> import vuza
    >>> proof = vuza.prove_t2(12)
    >>> proof.proved, [(case.n, case.S) for case in proof.cases]
    (True, [(6, (2, 3)), (12, (2, 3)), (12, (3, 4)), (12, (2, 3, 4))])
    """

    n: int
    cases: tuple[Case, ...]
    solver: str

    @property
    def open_cases(self) -> tuple[Case, ...]:
        """The cases that were not shown to be infeasible."""
        return tuple(case for case in self.cases if case.outcome != "infeasible")

    @property
    def proved(self) -> bool:
        """Whether every case is infeasible. False means "not proved", and is no counterexample."""
        return not self.open_cases

    def __bool__(self) -> bool:
        return self.proved

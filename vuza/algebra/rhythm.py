"""A rhythm: a non-empty subset of Z_n."""

import operator
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from typing import Any, SupportsIndex

import numpy as np
from numpy.typing import DTypeLike, NDArray

from vuza.algebra.arithmetic import primes
from vuza.algebra.classes import UpTo, normal_form
from vuza.errors import InputError, TooLargeError
from vuza.logger import caution

MAX_N = 2_000_000


@dataclass(frozen=True, init=False, order=True)
class Rhythm:
    """A rhythm: the set of the beats, or onsets, that are struck in a cycle of n beats.

    A rhythm cannot be changed. It has a length, can be iterated and hashed, sorts by n and then by its onsets, and
    becomes an array of its onsets with `numpy.array`.

    Parameters
    ----------
    n : int
        The number of beats in the cycle.
    onsets : collection of int
        The beats that are struck, counted from 0. They are reduced modulo n, sorted, and kept as a tuple.

    Raises
    ------
    InputError
        If there is no onset, if two fall on the same beat, or if n is not from 1 to 2,000,000.

    Examples
    --------
    >>> rhythm = Rhythm(12, [0, 6, 9, 15])
    >>> rhythm
    Rhythm(n=12, onsets=(0, 3, 6, 9))
    >>> rhythm.intervals, rhythm.period, np.array(rhythm)
    ((3, 3, 3, 3), 3, array([0, 3, 6, 9]))
    """

    n: int
    onsets: tuple[int, ...]

    def __init__(self, n: int, onsets: Iterable[SupportsIndex]) -> None:
        n = checked_n(n)
        object.__setattr__(self, "n", n)
        object.__setattr__(self, "onsets", _residues(n, onsets))

    def __len__(self) -> int:
        return len(self.onsets)

    def __iter__(self) -> Iterator[int]:
        return iter(self.onsets)

    def __array__(self, dtype: DTypeLike | None = None, copy: bool | None = None) -> NDArray[Any]:
        if copy is False:
            raise ValueError("a Rhythm keeps its onsets in a tuple, so an array of them is always a copy")
        return np.array(self.onsets, dtype=np.int64 if dtype is None else dtype)

    @property
    def intervals(self) -> tuple[int, ...]:
        """The distance from each onset to the next, around the cycle."""
        following = (*self.onsets[1:], self.onsets[0] + self.n)
        return tuple(b - a for a, b in zip(self.onsets, following, strict=True))

    @property
    def period(self) -> int:
        """The least positive shift that maps the rhythm to itself: n if it is aperiodic.

        >>> Rhythm(12, [0, 1, 4, 5, 8, 9]).period
        4
        """
        members, period = set(self.onsets), self.n
        for p in primes(self.n):
            while period % p == 0 and all((a + period // p) % self.n in members for a in self.onsets):
                period //= p
        return period

    @property
    def aperiodic(self) -> bool:
        """Whether no shift but 0 maps the rhythm to itself."""
        return self.period == self.n

    def normal_form(self, up_to: UpTo = "translation") -> "Rhythm":
        """Find the lexicographically least rhythm in this rhythm's class. Two rhythms share a class if these are equal.

        Parameters
        ----------
        up_to : {"translation", "affine"}, default "translation"
            Which sets form one class: those that a shift maps to each other, or also a multiplication by a unit.

        Returns
        -------
        Rhythm

        Raises
        ------
        InputError
            If `up_to` is neither of the two.

        Examples
        --------
        >>> Rhythm(8, [3, 6, 7]).normal_form()
        Rhythm(n=8, onsets=(0, 1, 5))
        """
        return Rhythm(self.n, normal_form(self.n, self.onsets, up_to))


def rhythm_as_given(n: int, onsets: Iterable[SupportsIndex]) -> Rhythm:
    """The rhythm of a user's onsets, with a remark if any of them had to be reduced modulo n."""
    n, given = checked_n(n), list(whole_numbers(onsets))
    rhythm = Rhythm(n, given)
    if moved := [f"{onset} -> {onset % n}" for onset in given if not 0 <= onset < n]:
        caution(f"onsets reduced modulo {n}: {', '.join(moved[:8])}{', ...' if len(moved) > 8 else ''}")
    return rhythm


def checked_n(n: Any) -> int:
    """Return n as an int, or raise an error unless it is a whole number within the limit."""
    value = _integer(n, "n")
    if value < 1:
        raise InputError(f"n must be at least 1, not {value}")
    if value > MAX_N:
        raise TooLargeError(f"n is above the limit of {MAX_N:,}")
    return value


def _integer(value: Any, what: str) -> int:
    try:
        return operator.index(None if isinstance(value, bool) else value)  # type: ignore[arg-type]
    except TypeError:
        raise InputError(f"{what} must be an integer, not {value!r:.40}") from None


def whole_numbers(onsets: Iterable[SupportsIndex]) -> Iterator[int]:
    if not isinstance(onsets, Iterable) or getattr(onsets, "ndim", 1) == 0:
        raise InputError(f"onsets must be a collection of integers, not {onsets!r:.40}")
    if isinstance(onsets, str | bytes):
        raise InputError("onsets must be integers; to read text, use as_rhythm(text, n)")
    return (_integer(value, "an onset") for value in onsets)


def _residues(n: int, onsets: Iterable[SupportsIndex]) -> tuple[int, ...]:
    written: dict[int, int] = {}
    for onset in whole_numbers(onsets):
        if (first := written.get(onset % n)) is not None:
            if first == onset:
                raise InputError(f"onset {onset} is given twice")
            raise InputError(f"onsets {first} and {onset} collide: both are {onset % n} modulo {n}")
        written[onset % n] = onset
    if not written:
        raise InputError("a rhythm needs at least one onset")
    return tuple(sorted(written))

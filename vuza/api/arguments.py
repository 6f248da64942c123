"""Turning the arguments of the public functions into rhythms, and blocks of onsets back into rhythms."""

from collections.abc import Iterable, Iterator
from typing import SupportsIndex

from vuza.algebra.classes import Block
from vuza.algebra.rhythm import Rhythm, rhythm_as_given
from vuza.errors import InputError
from vuza.notation.reading import parse_pair, parse_rhythm

RhythmLike = Rhythm | Iterable[SupportsIndex] | str


def as_rhythm(rhythm: RhythmLike, n: int | None = None) -> Rhythm:
    """Make a `Rhythm` from onsets or from text, just as the other functions do with their first two arguments.

    Parameters
    ----------
    rhythm : Rhythm, collection of int, or str
        A collection always holds onsets. Text may be in any notation: onsets, a sum, a polynomial, a grid or intervals.
        "@FILE" reads that file.
    n : int, optional
        The number of beats in the cycle. It is needed unless `rhythm` is a `Rhythm`.

    Returns
    -------
    Rhythm

    Raises
    ------
    InputError
        If the text cannot be read or has two plausible readings, or if two onsets fall on the same beat.

    Examples
    --------
    >>> as_rhythm("intervals:(1 3 4)", 8)
    Rhythm(n=8, onsets=(0, 1, 4))
    """
    if isinstance(rhythm, Rhythm):
        if n not in (None, rhythm.n):
            raise InputError(f"the rhythm is in Z_{rhythm.n}, but n is {n}")
        return rhythm
    if isinstance(rhythm, int):
        raise InputError("the rhythm comes first and n second, as in count([0, 2], 4)")
    if n is None:
        raise InputError("n is needed unless the rhythm is a Rhythm, as in count([0, 2], n=4)")
    return parse_rhythm(n, rhythm) if isinstance(rhythm, str) else rhythm_as_given(n, rhythm)


def as_pair(rhythm: RhythmLike, n: int | None, other: RhythmLike | None = None) -> tuple[Rhythm, Rhythm | None]:
    """Read a rhythm and an optional second one. Text that holds a whole canon gives both."""
    if other is None and isinstance(rhythm, str) and n is not None:
        return parse_pair(n, rhythm)
    first = as_rhythm(rhythm, n)
    return first, None if other is None else as_rhythm(other, first.n)


def rhythms_in(n: int, blocks: Iterator[Block]) -> Iterator[Rhythm]:
    """Turn each row of each block into a `Rhythm`."""
    return (Rhythm(n, row.tolist()) for block in blocks for row in block)

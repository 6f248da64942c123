"""Turning the arguments of the public functions into rhythms, and blocks of onsets back into rhythms."""

from collections.abc import Iterable, Iterator
from typing import SupportsIndex

from vuza.algebra.classes import Block
from vuza.algebra.rhythm import Rhythm, rhythm_as_given
from vuza.errors import InputError
from vuza.notation.reading import parse_pair, parse_rhythm

RhythmLike = Rhythm | Iterable[SupportsIndex] | str


def as_rhythm(rhythm: RhythmLike, n: int | None = None) -> Rhythm:
    """The `Rhythm` that the other functions take these arguments for.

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
    """Without another rhythm, a text that holds a whole canon gives both."""
    if other is None and isinstance(rhythm, str) and n is not None:
        return parse_pair(n, rhythm)
    first = as_rhythm(rhythm, n)
    return first, None if other is None else as_rhythm(other, first.n)


def rhythms_in(n: int, blocks: Iterator[Block]) -> Iterator[Rhythm]:
    return (Rhythm(n, row.tolist()) for block in blocks for row in block)

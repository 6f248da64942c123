"""Translation and affine classes, and their normal forms."""

from collections.abc import Iterator, Sequence
from typing import Literal, get_args

import numpy as np
from numpy.typing import NDArray

from vuza.algebra.arithmetic import units
from vuza.errors import InputError

UpTo = Literal["translation", "affine"]
Block = NDArray[np.integer]
"""Rhythms of one size, a row of sorted onsets each."""


def checked_up_to(up_to: str) -> None:
    """Refuse anything but the two equivalences."""
    if up_to not in get_args(UpTo):
        raise InputError(f"up_to must be 'translation' or 'affine', not {up_to!r}")


def multipliers(n: int, up_to: UpTo) -> list[int]:
    """The u of the maps x -> ux + t that make up a class."""
    checked_up_to(up_to)
    return units(n) if up_to == "affine" else [1]


def onset_dtype(n: int) -> np.dtype[np.unsignedinteger]:
    """The type in which blocks hold the onsets of Z_n."""
    return np.dtype(np.uint16 if n <= 1 << 16 else np.uint32)


def normal_form(n: int, onsets: Sequence[int], up_to: UpTo = "translation") -> tuple[int, ...]:
    """The lexicographically least sorted member of the class.

    >>> normal_form(12, [2, 7, 9])
    (0, 2, 7)
    >>> normal_form(12, [2, 7, 9], "affine")
    (0, 1, 2)
    """
    return min(_least_translate(n, sorted(u * b % n for b in onsets)) for u in multipliers(n, up_to))


def anchored_images(n: int, onsets: Sequence[int], up_to: UpTo) -> Iterator[NDArray[np.int64]]:
    """Every distinct set u(B - b) with b in B, for an aperiodic B: a block per translation class."""
    forms = {_least_translate(n, sorted(u * b % n for b in onsets)) for u in multipliers(n, up_to)}
    for form in sorted(forms):
        row = np.array(form, dtype=np.int64)
        yield np.sort((row - row[:, None]) % n, axis=1)


def _least_translate(n: int, onsets: list[int]) -> tuple[int, ...]:
    """Rotate the sequence of gaps to its least form, in linear time.

    Two starts race. If they agree on `run` gaps and then differ, no start among the loser's first
    `run + 1` can be least, since the winner offers a better one for each.
    """
    size = len(onsets)
    twice = onsets + [b + n for b in onsets] + [onsets[0] + 2 * n]
    gaps = [twice[i + 1] - twice[i] for i in range(2 * size)]
    best, rival, run = 0, 1, 0
    while rival < size and run < size:
        if gaps[best + run] == gaps[rival + run]:
            run += 1
            continue
        if gaps[best + run] < gaps[rival + run]:
            rival += run + 1
        else:
            best = max(best + run + 1, rival)
            rival = best + 1
        run = 0
    return tuple(b - twice[best] for b in twice[best : best + size])

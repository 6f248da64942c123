"""What compiled code must know of a call's arguments. It is compiled once for each such signature."""

from collections.abc import Iterator
from typing import Any

import numpy as np

ARRAY_FLAGS = 0x001 | 0x100 | 0x400
"""NumPy's bits for C-contiguous, aligned and writeable."""


def signature_of(value: Any) -> str:
    """The types in a value as text. All signed whole numbers count as one type.

    >>> signature_of((3, np.int32(4), True, np.zeros((2, 2), dtype="u1")))
    'tuple(int, int, bool, |u1[2]501)'
    """
    if isinstance(value, np.ndarray):
        return f"{value.dtype.str}[{value.ndim}]{value.flags.num & ARRAY_FLAGS:x}"
    if isinstance(value, tuple):
        return f"{type(value).__name__}({', '.join(map(signature_of, value))})"
    if isinstance(value, bool | np.bool_):
        return "bool"
    if isinstance(value, np.uint64):
        return "word"
    if isinstance(value, int | np.integer):
        return "int"
    raise TypeError(f"a kernel takes whole numbers, arrays and named tuples of them, but no {type(value).__name__}")


def guards_of(value: Any) -> Iterator[object]:
    """The classes and dtypes in a value, depth first. A kernel's entry compares each call with these by identity."""
    yield type(value)
    if isinstance(value, np.ndarray):
        yield value.dtype
    elif isinstance(value, tuple):
        for item in value:
            yield from guards_of(item)

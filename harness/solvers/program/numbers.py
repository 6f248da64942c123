"""Lines of whole numbers to rows of residues."""

import numpy as np
from numpy.typing import NDArray

from vuza.algebra.classes import Block, onset_dtype
from vuza.jit import helper, kernel
from vuza.jit.words import i64

NO_NUMBERS = -1
"""In place of the count of a line's numbers, if it holds anything else."""

_NEWLINE, _SPACE, _TAB, _RETURN, _COMMA, _MINUS, _ZERO, _NINE = b"\n \t\r,-09"
_BEFORE_OVERFLOW = 1 << 56


def read_numbers(text: bytes, n: int, size: int) -> tuple[NDArray[np.int32], Block]:
    """How many numbers each line holds, and those of the lines that hold `size`, modulo n. The text ends a line.

    >>> counts, rows = read_numbers(b"0, 13\\nno 1\\n\\n1 2 3\\n-1 4\\n", 12, 2)
    >>> counts.tolist(), rows.tolist()
    ([2, -1, 0, 3, 2], [[0, 1], [11, 4]])
    """
    counts = np.empty(text.count(b"\n"), dtype=np.int32)
    rows = np.empty((min(len(counts), len(text) // (2 * size)) + 1, size), dtype=np.int64)
    found = _read_lines(np.frombuffer(text, dtype=np.uint8), n, counts, rows)
    return counts, rows[:found].astype(onset_dtype(n))


@kernel
def _read_lines(text: Block, n: int, counts: Block, rows: Block) -> int:
    size = rows.shape[1]
    line, found, count, value, digits, sign, only_numbers = 0, 0, 0, 0, 0, 1, True
    for place in range(len(text)):
        byte = i64(text[place])
        if _ZERO <= byte <= _NINE:
            value, digits = 10 * value + byte - _ZERO, digits + 1
            if value > _BEFORE_OVERFLOW:
                value %= n
        elif byte == _MINUS and digits == 0 and sign == 1:
            sign = -1
        elif _separates(byte):
            if digits:
                if count < size:
                    rows[found, count] = value if sign == 1 and value < n else sign * value % n
                count += 1
            elif sign == -1:
                only_numbers = False
            value, digits, sign = 0, 0, 1
            if byte == _NEWLINE:
                counts[line] = count if only_numbers else NO_NUMBERS
                if only_numbers and count == size:
                    found += 1
                line, count, only_numbers = line + 1, 0, True
        else:
            only_numbers = False
    return found


@helper
def _separates(byte: int) -> bool:
    return byte in (_SPACE, _NEWLINE, _COMMA, _TAB, _RETURN)

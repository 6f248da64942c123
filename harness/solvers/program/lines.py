"""A program's lines as people mean them: as a terminal shows them, with solutions that span several, as numbers."""

import re
from collections.abc import Iterator

import numpy as np
from numpy.typing import NDArray

from vuza.algebra.classes import Block, onset_dtype
from vuza.jit import helper, kernel
from vuza.jit.words import i64

FORMS = ("onsets", "literals", "vector")
"""The values of the key `as`, under `read`."""

_ERASING_THE_LINE = re.compile(rb"\x1b\[[12]K|\x1b\[[01]?G")
_ESCAPE = re.compile(rb"\x1b(\[[0-?]*[ -/]*[@-~]|\][^\x07\x1b\n]*(\x07|\x1b\\)|[ -/]*[0-~])")
_OVERWRITTEN = re.compile(rb"^[^\n]*\r(?=[^\r\n])", re.MULTILINE)
_BACKSPACE = re.compile(rb"[^\x08\n]\x08")
_LITERAL = re.compile(r"(?P<sign>[-~]?)x?(?P<variable>[0-9]{1,18})")
_TRUTH_VALUES = {"false": "0", "true": "1"}
NO_NUMBERS = -1
"""In place of the count of a line's numbers, if it holds anything else."""

_NEWLINE, _SPACE, _TAB, _RETURN, _COMMA, _MINUS, _ZERO, _NINE = b"\n \t\r,-09"
_BEFORE_OVERFLOW = 1 << 56


def as_a_terminal_shows(text: bytes) -> bytes:
    r"""The lines without their colours, and without what a later part of a line replaces, such as a progress bar.

    >>> as_a_terminal_shows(b"50% done\r\x1b[K\x1b[32m0 1\x1b[0m\r\n|\x08/\x080 2\n")
    b'0 1\n0 2\n'
    """
    if b"\x1b" in text:
        text = _ESCAPE.sub(b"", _ERASING_THE_LINE.sub(b"\r", text))
    if b"\r" in text:
        text = _OVERWRITTEN.sub(b"", text).replace(b"\r", b"")
    while b"\x08" in text and (shorter := _BACKSPACE.sub(b"", text)) != text:
        text = shorter
    return text


class Gatherer:
    """Puts together solutions that may span several lines, and gives the onsets of each.

    >>> literals = Gatherer("literals", n=4, size=2)
    >>> [list(literals.take(line)) for line in ("1 2 -3", "-4 5 0")]
    [[], ['0 1']]
    >>> list(Gatherer("vector", n=4, size=2).take("1, 0, 0, 1"))
    ['0 3']
    """

    def __init__(self, form: str, n: int, size: int) -> None:
        self._form, self._n, self._size = form, n, size
        self._values: list[str] = []

    @property
    def is_within_a_solution(self) -> bool:
        return bool(self._values)

    def take(self, text: str) -> Iterator[str]:
        """Yield the solutions that this part of a line completes. Raises ValueError if it is not of the form."""
        words = text.replace(",", " ").split()
        if self._form == "literals":
            return self._literals(words)
        return self._vector(words) if self._form == "vector" else self._onsets(words)

    def _onsets(self, words: list[str]) -> Iterator[str]:
        self._values += words
        if len(self._values) >= self._size:
            yield " ".join(self._finished())

    def _literals(self, words: list[str]) -> Iterator[str]:
        """Variable i + 1 says that i is an onset, as in our DIMACS files. Further variables are the model's own."""
        for word in words:
            if not (literal := _LITERAL.fullmatch(word)):
                raise ValueError("is not a list of literals")
            if int(literal["variable"]):
                self._values.append("" if literal["sign"] else literal["variable"])
            else:
                true = [int(variable) for variable in self._finished() if variable]
                yield " ".join(str(variable - 1) for variable in true if variable <= self._n) or "nothing"

    def _vector(self, words: list[str]) -> Iterator[str]:
        self._values += "".join(_TRUTH_VALUES.get(word.lower(), word) for word in words)
        if not set(self._values) <= {"0", "1"} or len(self._values) > self._n:
            raise ValueError(f"is not a vector of {self._n} zeros and ones")
        if len(self._values) == self._n:
            yield " ".join(str(beat) for beat, value in enumerate(self._finished()) if value == "1") or "nothing"

    def _finished(self) -> list[str]:
        values, self._values = self._values, []
        return values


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

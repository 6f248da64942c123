"""Writing rhythms down, in forms that `vuza.notation.reading` reads back."""

from typing import Literal, get_args

import numpy as np
from numpy.typing import NDArray

from vuza.algebra.classes import Block
from vuza.algebra.rhythm import Rhythm
from vuza.errors import InputError, VerificationError
from vuza.jit import kernel
from vuza.jit.words import Words, i64, store_word, u64
from vuza.notation.lists import looks_like_intervals

Style = Literal["onsets", "intervals", "grid", "csv", "json"]
Text = NDArray[np.uint8]

_FRAMES = {  # what comes before a row, between its numbers, and after it
    "onsets": (b"", b" ", b"\n"),
    "intervals": (b"intervals:(", b" ", b")\n"),
    "csv": (b"", b",", b"\n"),
    "json": (b"[", b",", b"]\n"),
}
_SPILL = 8  # a number is stored as a whole word, whose spare bytes the next one overwrites


def format_rhythm(rhythm: Rhythm, style: Style = "onsets") -> str:
    """Write a rhythm as text that `as_rhythm` reads back.

    Parameters
    ----------
    rhythm : Rhythm
        The rhythm to write.
    style : {"onsets", "intervals", "grid", "csv", "json"}, default "onsets"
        The notation. Intervals do not say where the rhythm starts, so they read back as starting at 0.

    Returns
    -------
    str

    Raises
    ------
    InputError
        If the style is unknown.

    Examples
    --------
    >>> [format_rhythm(Rhythm(8, [0, 1, 4]), style) for style in ("onsets", "intervals", "grid", "csv", "json")]
    ['0 1 4', 'intervals:(1 3 4)', 'xx..x...', '0,1,4', '[0,1,4]']
    """
    if _checked(style) == "grid":
        return _grid(rhythm.n, np.array([rhythm.onsets])).tobytes().decode().rstrip()
    start, separator, end = (part.decode() for part in _FRAMES[style])
    text = start + separator.join(map(str, rhythm.intervals if style == "intervals" else rhythm.onsets)) + end.rstrip()
    if style == "intervals" or not looks_like_intervals(rhythm.n, rhythm.onsets):
        return text
    return f'{{"n":{rhythm.n},"onsets":{text}}}' if style == "json" else f"onsets:{text}"


class Printer:
    """Turns whole blocks into lines, on any thread. In JSON, a comma and a line end come before each row."""

    def __init__(self, n: int, style: Style) -> None:
        self._n, self._style = n, _checked(style)
        start, separator, end = _FRAMES.get(style, _FRAMES["onsets"])
        if style == "json":
            start, end = b",\n" + start, end.rstrip()
        self._start, self._end = (np.array(list(part), dtype=np.uint8) for part in (start, end))
        self._cells = np.strings.add(np.arange(n + 1).astype("S7"), separator).astype("S8")
        self._widths = np.strings.str_len(self._cells).astype(np.uint8)

    def lines(self, rows: Block) -> Text:
        if rows.min() < 0 or rows.max() >= self._n:  # they may be unverified, and the kernel tests no index
            raise VerificationError(f"a block holds a number that is no residue modulo {self._n}")
        if self._style == "grid":
            return _grid(self._n, rows)
        if self._style == "intervals":
            rows = (np.roll(rows, -1, axis=1).astype(np.int64) - rows - 1) % self._n + 1
        plain = np.require(rows, np.uint16 if rows.dtype == np.uint16 else np.int64, ["C", "W"])
        longest = rows.shape[1] * int(self._widths[-1]) + len(self._start) + len(self._end)
        text = np.empty(len(rows) * longest + _SPILL, dtype=np.uint8)
        return text[: _write(plain, self._cells.view(np.uint64), self._widths, self._start, self._end, text)]


def _checked(style: Style) -> Style:
    if style not in get_args(Style):
        raise InputError(f"unknown style {style!r}; choose from {', '.join(get_args(Style))}")
    return style


def _grid(n: int, rows: Block) -> Text:
    grid = np.full((len(rows), n + 1), ord("."), dtype=np.uint8)
    grid[np.arange(len(rows))[:, None], rows] = ord("x")
    grid[:, -1] = ord("\n")
    return grid.ravel()


@kernel
def _write(rows: Block, cells: Words, widths: Text, start: Text, end: Text, text: Text) -> int:
    """`cells` has the digits and the separator of each number, in one word. Returns the length of the text."""
    at = 0
    for r in range(len(rows)):
        for i in range(len(start)):
            text[at + i] = start[i]
        at += len(start)
        for i in range(rows.shape[1]):
            number = u64(rows[r, i])
            store_word(text, at, cells[number])
            at += i64(widths[number])
        for i in range(len(end)):
            text[at - 1 + i] = end[i]
        at += len(end) - 1
    return at

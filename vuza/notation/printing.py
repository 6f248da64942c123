"""Writing rhythms down, in forms that `vuza.notation.reading` reads back."""

from typing import Literal, get_args

import numpy as np

from vuza.algebra.classes import Block
from vuza.algebra.rhythm import Rhythm
from vuza.errors import InputError
from vuza.notation.reading import looks_like_intervals

Style = Literal["onsets", "intervals", "grid", "csv", "json"]

_FRAMES = {
    "onsets": (b"", b" ", b""),
    "intervals": (b"intervals:(", b" ", b")"),
    "csv": (b"", b",", b""),
    "json": (b"[", b",", b"]"),
}


def format_rhythm(rhythm: Rhythm, style: Style = "onsets") -> str:
    """The rhythm as text. Intervals do not say where it starts, so they read back as starting at 0.

    >>> [format_rhythm(Rhythm(8, [0, 1, 4]), style) for style in ("onsets", "intervals", "grid", "csv", "json")]
    ['0 1 4', 'intervals:(1 3 4)', 'xx..x...', '0,1,4', '[0,1,4]']
    """
    text = Printer(rhythm.n, style).lines(np.array([rhythm.onsets])).decode().rstrip()
    if style in ("intervals", "grid") or not looks_like_intervals(rhythm.n, rhythm.onsets):
        return text
    return f'{{"n":{rhythm.n},"onsets":{text}}}' if style == "json" else f"onsets:{text}"


class Printer:
    """Turns whole blocks into lines, by table look-up rather than number by number."""

    def __init__(self, n: int, style: Style) -> None:
        if style not in get_args(Style):
            raise InputError(f"unknown style {style!r}; choose from {', '.join(get_args(Style))}")
        self._n, self._style = n, style
        self._start, separator, self._end = _FRAMES.get(style, (b"", b"", b""))
        # Each number and its separator, right-aligned in a machine word and padded with NULs.
        width, numbers = 4 if n < 1000 else 8, np.arange(n + 1)
        cells = np.zeros((n + 1, width), dtype=np.uint8)
        cells[:, -1] = ord(separator or b"\0")
        for place in range(len(str(n))):
            cells[10**place * bool(place) :, -2 - place] = numbers[10**place * bool(place) :] // 10**place % 10 + 48
        self._cells = cells.view(f"u{width}").ravel()

    def lines(self, rows: Block) -> bytes:
        if self._style == "grid":
            grid = np.full((len(rows), self._n + 1), ord("."), dtype=np.uint8)
            grid[np.arange(len(rows))[:, None], rows] = ord("x")
            grid[:, -1] = ord("\n")
            return grid.tobytes()
        if self._style == "intervals":
            rows = (np.roll(rows, -1, axis=1).astype(np.int64) - rows - 1) % self._n + 1
        text = np.take(self._cells, rows).view(np.uint8)
        text[:, -1] = ord("\n")
        plain = text.tobytes().translate(None, b"\0")
        if not self._start:
            return plain
        return b"".join(self._start + line + self._end + b"\n" for line in plain.splitlines())

"""The symbols of a grid, and the mixtures of them that have more than one reading."""

import re

from vuza.errors import InputError

MARKS, RESTS = "x*●•■◼⬛✕", "~.-_·o○◦□◻⬜"
STRIKES = {*MARKS, "1", "t", "true"}
SYMBOL = re.compile(f"true|false|nil|[{re.escape(MARKS + RESTS)}10tf]")
EMPTY = ""

_DRUM_STROKES = {"o", "f", "○", "◦", "□", "◻", "⬜"}
"""Rests that other notations use for a stroke: in a drum tab, o is a hit and f is a flam."""
_CELL = f"[{re.escape(MARKS + RESTS)}]"
_QUOTE_AS_A_CELL = re.compile(f"{_CELL}['\"`$‘’“”]+{_CELL}", re.IGNORECASE)
_HASH_AS_A_CELL = re.compile(f"(?:{_CELL}|\\|)#(?:{_CELL}|[#| ])*$", re.IGNORECASE | re.MULTILINE)


def refuse_mixed_symbols(cells: list[str], typed: str) -> None:
    """Refuse a grid with more than one kind of rest.

    `typed` is its text as it was written, with its capitals, quotes and comments.
    """
    if _QUOTE_AS_A_CELL.search(typed.partition("#")[0]):
        raise InputError("a quote inside this grid would be dropped: write x for an onset, or . for a rest")
    if _HASH_AS_A_CELL.search(typed):
        raise InputError(
            "this # could be a cell of the grid or begin a comment: write x for an onset, or a space before a comment"
        )
    letters = re.sub("#.*", "", typed)
    last = max((place for place, cell in enumerate(cells) if cell != EMPTY), default=0)
    rests = list(dict.fromkeys(cell for cell in cells if cell not in STRIKES and cell != EMPTY))
    if len(rests) > 1:
        raise _two_kinds_of_rest(
            cells, *sorted(rests, key=lambda rest: (rest in _DRUM_STROKES, -cells.count(rest)))[:2]
        )
    if rests and rests[0] in _DRUM_STROKES and EMPTY in cells[:last]:
        raise _two_kinds_of_rest(cells, EMPTY, rests[0])
    if rests == ["o"] and "o" in letters and "O" in letters:
        raise InputError("this grid has both 'o' and 'O', so one could be a stroke: write x for every onset")
    marks = list(dict.fromkeys(cells)) if set(cells) <= STRIKES else []
    if marks == ["x"] and "x" in letters and "X" in letters:
        marks = ["X", "x"]
    if len(marks) > 1:
        raise InputError(
            f"this grid has {marks[0]!r} and {marks[1]!r} but no rest, so one of them could be the rest: "
            "write x for every onset and . for every rest"
        )


def _two_kinds_of_rest(cells: list[str], usual: str, odd: str) -> InputError:
    as_stroke, as_rest = (
        "".join("x" if cell in hits else "." for cell in cells) for hits in (STRIKES | {odd}, STRIKES)
    )
    return InputError(
        f"this grid has both {repr(usual) if usual else 'an empty cell'} and {odd!r}, but it may have only one kind of "
        f"rest: write {as_stroke:.80} if {odd!r} is a stroke, or {as_rest:.80} if it is a rest; leave a separator out"
    )

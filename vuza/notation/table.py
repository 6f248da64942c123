"""A table of rhythms: CSV with a header row, a column of names, and the rhythm in one cell or spread over many."""

import csv
import re
from dataclasses import dataclass

from vuza.errors import InputError

_NAMES = ("name", "id", "label", "title")
_NOTATIONS = ("intervals", "grid", "polynomial")
_RHYTHMS = ("rhythm", "onsets", "representative", "pattern", "a", "inner", *_NOTATIONS)
_PARTNERS = ("b", "outer", "complement")
_WORD = re.compile(r"[^\W\d_][\w ./()-]*")
_SYMBOLS = re.compile(r"(?:true|false|nil|[xotf ._-])*|i_?\d+|phi.*")  # words that a line of rhythm can have
_NUMBERED = re.compile(r"(?:[^\W\d]+[ _]?)?\d+|")


@dataclass(frozen=True)
class Row:
    name: str | None
    rhythm: str
    partner: str | None = None


@dataclass(frozen=True)
class Columns:
    separator: str
    header: list[str]
    name: int | None
    rhythm: int
    spread: bool
    """Whether the rhythm goes on to the end of the row."""

    def row(self, line: str, n: int | None) -> Row:
        cells = _cells(line, self.separator)
        if not self.spread and any(cells[len(self.header) :]):
            raise InputError("the row has more cells than the header; put the rhythm in double quotes")
        named = dict(zip(self.header, cells, strict=False))
        if n is not None and named.get("n") and not re.fullmatch(rf"0*{n}(\.0*)?", named["n"]):
            raise InputError(f"the row's n is {named['n']!r:.20}, but n is {n}")
        own = cells[self.rhythm :] if self.spread else cells[self.rhythm : self.rhythm + 1]
        if not any(own):
            raise InputError("the row has no rhythm")
        if not any(own[1:]) and len(own[0]) > 1:
            own = own[:1]
        title = self.header[self.rhythm]
        prefix = f"{title}:" if title in _NOTATIONS and ":" not in own[0] else ""
        name = None if self.name is None else " ".join("".join(cells[self.name : self.name + 1]).split())
        partner = next((named[key] for key in _PARTNERS if named.get(key)), None)
        return Row(name, prefix + ",".join(own), partner)


def columns_of(line: str) -> Columns | None:
    """None unless the line is a header: it begins with a word or an empty cell, and goes on with words or numbers."""
    separator = max(",;\t", key=re.sub(r'"[^"]*"', "", line).count)
    if re.search("[=:{}[]", line):
        return None
    header = [cell.lower() for cell in _cells(line, separator)]
    titles = [cell for cell in header if _WORD.fullmatch(cell) and not _SYMBOLS.fullmatch(cell)]
    known = any(cell in (*_NAMES, *_RHYTHMS) for cell in titles)
    if not (known or (len(titles) > 1 and all(cell in titles or _NUMBERED.fullmatch(cell) for cell in header))):
        return None
    name, rhythm = (next((header.index(key) for key in keys if key in header), None) for keys in (_NAMES, _RHYTHMS))
    if name is None and rhythm != 0 and header[0] not in ("n", *_PARTNERS):
        name = 0
    if rhythm is None:
        others = [i for i, cell in enumerate(header) if i != name and cell != "n"]
        if not others or not all(_NUMBERED.fullmatch(header[i]) for i in others[1:]):
            raise InputError("this looks like a header, but no column is called 'rhythm' or 'onsets'")
        rhythm = others[0]
    return Columns(separator, header, name, rhythm, spread=all(map(_NUMBERED.fullmatch, header[rhythm + 1 :])))


def _cells(line: str, separator: str) -> list[str]:
    csv.field_size_limit(max(csv.field_size_limit(), len(line)))
    try:
        return [cell.strip() for cell in next(csv.reader([line], delimiter=separator, skipinitialspace=True))]
    except csv.Error as error:
        raise InputError(f"the row is not CSV: {error}") from None

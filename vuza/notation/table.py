"""A table of rhythms: CSV with a header row, a column of names, and the rhythm in one cell or spread over many."""

import csv
import re
from dataclasses import dataclass
from itertools import pairwise, takewhile

from vuza.errors import InputError

_NAMES = ("name", "id", "label", "title")
_NOTATIONS = ("intervals", "grid", "polynomial")
_RHYTHMS = ("rhythm", "onsets", "representative", "pattern", "a", "inner", "motif", *_NOTATIONS)
_PARTNERS = ("b", "outer", "complement", "entries")
_SUMMARIES = ("total", "totals", "subtotal", "grand total", "sum", "mean", "average")
_WORD = re.compile(r"[^\W\d_][\w ./()-]*")
_SYMBOLS = re.compile(r"(?:true|false|nil|[xotf ._-])*|i_?\d+|phi.*")  # words that a line of rhythm can have
_LIKE_A_RHYTHM = re.compile(r"[][(){}\s]*\d+[][(){}\s,;+⊕]+\d[][(){}\d\s,;+⊕]*|[xX.~_ |-]{3,}|[01]{4,}|.*\^.*")
_NUMBERED = re.compile(r"(?:[^\W\d]+[ _]?)?\d{1,9}|")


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
    rhythm: list[int]
    """The columns of the rhythm. If they end the header, a row may have more."""
    is_guessed: bool = False
    """Whether the columns of the name and of the rhythm were both told by their places alone."""

    def row(self, line: str, n: int | None) -> Row:
        cells = _cells(line, self.separator)
        cells += [""] * (len(self.header) - len(cells))
        beyond = cells[len(self.header) :]
        if any(beyond) and self.rhythm[-1] != len(self.header) - 1:
            raise InputError("the row has more cells than the header; put the rhythm in double quotes")
        named, own = dict(zip(self.header, cells, strict=False)), [cells[i] for i in self.rhythm] + beyond
        if n is not None and named.get("n") and not _is_number(named["n"], n):
            raise InputError(f"the row's n is {named['n']!r:.20}, but n is {n}")
        if not any(own):
            raise InputError("the row has no rhythm")
        if not any(own[1:]) and len(own[0]) > 1:
            own = own[:1]
        if sum(map(bool, own)) > 1 and (several := next((c for c in own if re.search(r"\d[ ,;]+\d", c)), None)):
            raise InputError(f"the rhythm has a cell for each number, but {several!r:.40} could be two or a decimal")
        if self.is_guessed and self.name is not None and _LIKE_A_RHYTHM.fullmatch(cells[self.name]):
            raise InputError(
                f"{cells[self.name]!r:.40} could be a name or the rhythm; call its column 'name' or 'rhythm'"
            )
        text, title = ",".join(own), self.header[self.rhythm[0]]
        if "" in own and re.search(r"(^|,),.*[2-9]|[2-9].*,,+[^,]", text):
            raise InputError("the row has empty cells like a grid, but numbers like a list")
        prefix = f"{title}:" if title in _NOTATIONS and ":" not in own[0] else ""
        name = None if self.name is None else " ".join(cells[self.name].split())
        if name and name.lower().rstrip(":") in _SUMMARIES and len(self.rhythm) > 1:
            raise InputError(f"the row {name!r} looks like a spreadsheet's summary; delete it, or give it another name")
        return Row(name, prefix + text, next((named[key] for key in _PARTNERS if named.get(key)), None))


def columns_of(line: str) -> Columns | None:
    """The columns that a header line names, or None if the line is no header.

    A header has words that no rhythm has, or beats after an empty corner.
    """
    separator = max(",;\t", key=re.sub(r'"[^"]*"', "", line).count)
    if re.search("[=:{}[]", line):
        return None
    header = [_plain(cell.lower()) for cell in _cells(line.lstrip("\ufeff"), separator)]
    titles = [cell for cell in header if _WORD.fullmatch(cell) and not _SYMBOLS.fullmatch(cell)]
    numbered = [i for i, cell in enumerate(header) if _NUMBERED.fullmatch(cell)]
    known = any(cell in (*_NAMES, *_RHYTHMS) for cell in titles)
    only_titles = len(titles) > 1 and all(cell in titles or i in numbered for i, cell in enumerate(header))
    beats = len(header) > 4 and header[1:] in ([str(i + k) for i in range(len(header) - 1)] for k in (0, 1))
    if not (known or only_titles or (beats and header[0] in ("", *titles))):
        return None
    name, first = (next((header.index(key) for key in keys if key in header), None) for keys in (_NAMES, _RHYTHMS))
    if name is None and first != 0 and header[0] not in ("n", *_PARTNERS) and (0 not in numbered or not header[0]):
        name = 0
    if first is not None:
        following = takewhile(lambda i: i in numbered, range(first + 1, len(header)))
        return Columns(separator, header, name, [first, *following])
    others = [i for i, cell in enumerate(header) if i != name and cell not in ("n", *_PARTNERS)]
    beat = {i: int(re.sub(r"\D", "", header[i])) for i in numbered if i != name and header[i]}
    rhythm = sorted(beat, key=beat.__getitem__)
    for left, right in pairwise(rhythm):
        if beat[right] > beat[left] + 1:
            raise InputError(f"the header numbers its columns, but none is numbered {beat[left] + 1}")
    if not rhythm and len([i for i in others if header[i]]) != 1:
        raise InputError("this looks like a header, but no column is called 'rhythm' or 'onsets'")
    is_guessed = not rhythm and name is not None and header[name] not in _NAMES
    return Columns(separator, header, name, rhythm or others, is_guessed)


def _plain(cell: str) -> str:
    """A whole number without the decimals or the exponent that a spreadsheet may give it."""
    if re.fullmatch(r"\d{1,9}(\.\d+)?(e\+?0?\d)?", cell) and not cell.isdigit() and float(cell).is_integer():
        return str(int(float(cell)))
    return cell


def _is_number(text: str, number: int) -> bool:
    try:
        return float(text) == number
    except ValueError:
        return False


def _cells(line: str, separator: str) -> list[str]:
    csv.field_size_limit(max(csv.field_size_limit(), len(line)))
    try:
        return [cell.strip() for cell in next(csv.reader([line], delimiter=separator, skipinitialspace=True))]
    except csv.Error as error:
        raise InputError(f"the row is not CSV: {error}") from None

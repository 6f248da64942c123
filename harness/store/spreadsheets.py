"""The cells of a CSV file that we wrote, and that a spreadsheet may have saved again in its own way."""

import csv
import io
import re
import sys
from collections.abc import Sequence
from dataclasses import dataclass, field
from pathlib import Path

from vuza.errors import InputError
from vuza.notation.files import decoded

_DELIMITERS, _BEYOND_ASCII = ",;\t", bytes(range(128, 256))
_TRUE, _FALSE = ("wahr", "vrai", "vero", "verdadero", "waar"), ("falsch", "faux", "falso", "onwaar")
TRUTH_VALUES = dict.fromkeys(_TRUE, "true") | dict.fromkeys(_FALSE, "false")
"""As spreadsheets write them in other languages."""


@dataclass
class Sheet:
    path: Path
    rows: list[tuple[int, dict[str, str]]] = field(default_factory=list)
    """The number of each line, and its cells by their columns."""
    columns: frozenset[str] = frozenset()
    delimiter: str = ","
    is_ours: bool = True
    """Whether writing the rows again would lose nothing of the file."""

    def error(self, line: int, cause: str) -> InputError:
        return InputError(f"{self.path}, line {line}: {cause}")


def read_sheet(path: Path, columns: Sequence[str]) -> Sheet:
    """The rows of the file. A last line that lacks cells as well as its end is a write that was cut off."""
    data = path.read_bytes() if path.exists() else b""
    text, _ = decoded(data.rstrip(_BEYOND_ASCII), str(path))  # a torn write may end within a character
    sheet = Sheet(path, is_ours=(b"\r" not in data and data.endswith(b"\n") and text.encode() == data) or not data)
    body = re.sub(r"\Asep=.(\r\n?|\n)", "\n", text)
    sheet.delimiter = max(_DELIMITERS, key=re.split(r"[\r\n]", body.lstrip(), maxsplit=1)[0].count)
    csv.field_size_limit(sys.maxsize)
    reader = csv.reader(io.StringIO(body, newline=""), delimiter=sheet.delimiter)
    try:
        lines = [(reader.line_num, cells) for cells in reader]
    except csv.Error as error:
        raise sheet.error(reader.line_num, f"is not CSV: {error}") from None
    filled = [(number, cells) for number, cells in lines if "".join(cells).strip()]
    if not filled:
        return sheet
    (first, written), *rest = filled
    header = _header(sheet, first, written, columns)
    sheet.columns = frozenset(header)
    sheet.is_ours &= sheet.delimiter == "," and written == list(columns[: len(written)]) and filled == lines
    if rest and len(rest[-1][1]) < len(header) and not text.endswith(("\n", "\r")):
        rest.pop()
    for number, cells in rest:
        if any(header[len(cells) :]) or "".join(cells[len(header) :]).strip():
            raise sheet.error(number, f"does not have one cell for each column: it has {len(cells)} for {len(header)}")
        sheet.rows.append((number, {name: cell for name, cell in zip(header, cells, strict=False) if name and cell}))
    return sheet


def _header(sheet: Sheet, line: int, written: list[str], columns: Sequence[str]) -> list[str]:
    """Our name of each column, or nothing for one that somebody has added."""
    ours = {name.lower(): name for name in columns}
    header = [ours.get(name.strip().lower(), "") for name in written]
    if not any(header):
        raise sheet.error(line, f"must name the columns, which begin with {', '.join(columns[:3])}")
    if twice := [name for name in columns if header.count(name) > 1]:
        raise sheet.error(line, f"has the column {twice[0]} twice")
    return header

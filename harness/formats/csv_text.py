"""Writing CSV that is safe in a spreadsheet."""

import csv
import io
from collections.abc import Iterable, Sequence
from typing import Any

# A spreadsheet runs a cell that starts like a formula. An apostrophe before it keeps it text.
_GUARDED = ("=", "+", "-", "@", "\t", "\r", "'")


def csv_lines(rows: Iterable[Sequence[Any]], rounded: bool = True) -> bytes:
    """The rows as CSV. Each row is exactly one line, so a torn write can only damage the last."""
    text = io.StringIO()
    csv.writer(text, lineterminator="\n").writerows([cell_text(value, rounded) for value in row] for row in rows)
    return text.getvalue().encode(errors="replace")


def cell_text(value: Any, rounded: bool = True) -> str:
    if isinstance(value, str):
        return ("'" if value.startswith(_GUARDED) else "") + " ".join(value.replace("\0", "").splitlines())
    if isinstance(value, bool):
        return str(value).lower()
    if isinstance(value, float):
        return f"{value:.7g}" if rounded else repr(float(value))
    return "" if value is None else str(value)

"""Many rhythms, one a line."""

import io
import logging
import re
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from vuza.errors import InputError, VuzaError
from vuza.logger import caution, notes
from vuza.notation.files import lines_of, opened
from vuza.notation.reading import MAX_BYTES, quietly_read
from vuza.notation.scanner import Scanner
from vuza.notation.table import Columns, Row, columns_of

_TITLE = re.compile(r"[^\W\d_]{2}")
_MOST_TITLE_LINES = 5


def numbered_rows(source: str, n: int | None, folder: Path | None = None) -> Iterator[tuple[int, Row]]:
    """The rhythms of `@FILE`, `-` or the text itself, as they arrive, with the numbers of their lines.

    Blank lines and comments are passed over, and so are the brackets around a JSON array of rhythms. If the first
    line is a header, the others are the rows of a table. A title above that header is passed over with a note.
    """
    columns, found, lines = None, False, enumerate(_lines(source, folder), start=1)
    titles: list[tuple[int, str]] = []
    for number, line in lines:
        if _is_blank(line, columns) or re.fullmatch(r"sep=.\s*", line):
            continue
        if not (found or columns):
            with on_line(number):
                columns = columns_of(line)
            if columns:
                for place, title in titles:
                    caution(f"line {place} is passed over as the table's title: {title!r:.60}")
                titles = []
                continue
            if len(titles) < _MOST_TITLE_LINES and _TITLE.search(line) and quietly_read(line, n) is None:
                titles.append((number, line.strip(" \t\n,;")))
                continue
            if titles:
                break
        with on_line(number):
            while columns and line.count('"') % 2 and re.search(r'(^|[,;\t])"', line):  # a cell of several lines
                if (following := next(lines, None)) is None:
                    raise InputError("a double quote is never closed")
                line += following[1]
            row = columns.row(line, n) if columns else Row(None, line.strip(" \n"))
        found = True
        yield number, row
    if titles:  # no header has followed, so this was meant as a rhythm; reading it says what is wrong
        yield titles[0][0], Row(None, titles[0][1])
    elif not found:
        caution("the input holds no rhythm", logging.WARNING)


def _is_blank(line: str, columns: Columns | None) -> bool:
    if columns and re.match(r"#\S", line) and columns.separator in line:  # a name such as #1 is no comment
        return False
    return Scanner(line, None).with_tildes.strip(" \t\n\x1a,;") in ("", "[", "]")


@contextmanager
def on_line(number: int) -> Iterator[None]:
    """Name the line in each error and note of the block."""

    def with_number(record: logging.LogRecord) -> bool:
        record.msg = f"line {number}: {record.msg}"
        return True

    notes.addFilter(with_number)
    try:
        yield
    except VuzaError as error:
        raise type(error)(f"line {number}: {error}") from None
    finally:
        notes.removeFilter(with_number)


def _lines(source: str, folder: Path | None) -> Iterator[str]:
    name = source.strip()
    if name == "-":
        yield from lines_of(sys.stdin.buffer, "standard input", MAX_BYTES)
    elif name.startswith("@"):
        path = str(folder / name[1:]) if folder else name[1:]
        with opened(path) as stream:
            yield from lines_of(stream, path, MAX_BYTES)
    else:
        yield from io.StringIO(source, newline=None)

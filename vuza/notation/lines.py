"""Many rhythms, one a line."""

import io
import logging
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from vuza.errors import VuzaError
from vuza.logger import notes
from vuza.notation.files import lines_of, opened
from vuza.notation.reading import MAX_BYTES
from vuza.notation.scanner import Scanner


def numbered_lines(source: str, folder: Path | None = None) -> Iterator[tuple[int, str]]:
    """The lines of `@FILE`, `-` or the text itself that hold a rhythm, as they arrive, with their numbers.

    Blank lines and comments are passed over, and so are the brackets around a JSON array of rhythms.
    """
    found = False
    for number, line in enumerate(_lines(source, folder), start=1):
        if Scanner(line, None).text.strip(" \t\n\x1a,;") not in ("", "[", "]"):
            found = True
            yield number, line.strip(" \n")
    if not found:
        notes.warning("the input holds no rhythm")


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

"""Reading a text file however it was saved."""

import io
import re
from collections.abc import Iterator
from contextlib import suppress
from math import inf
from typing import Any, BinaryIO

from vuza.errors import InputError, TooLargeError
from vuza.logger import caution

_ENCODINGS = ["utf_8", "cp1252", "utf_32", "utf_16", "utf_16_le", "utf_16_be"]
_SAMPLE = 4096
_CONTROL = re.compile(r"[\x00-\x08\x0e-\x19]")
_BINARY_KINDS = {
    b"MThd": "MIDI",
    b"\x93NUMPY": "a NumPy array",
    b"PK\3\4": "a zip archive or a spreadsheet",
    b"\xd0\xcf\x11\xe0": "a spreadsheet",
    b"\x1f\x8b": "gzip",
    b"\x89PNG": "a picture",
    b"%PDF": "PDF",
}


def opened(path: str) -> BinaryIO:
    try:
        return open(path, "rb")
    except OSError as error:
        raise InputError(f"{path}: cannot be read: {error.strerror}") from None
    except ValueError:
        raise InputError(f"{path!r} is not a file name") from None


def read_file(path: str, limit: int) -> str:
    """The text of a file of at most `limit` bytes."""
    with opened(path) as stream:
        return read_stream(stream, path, limit)


def read_stream(stream: BinaryIO, name: str, limit: int) -> str:
    """The text of a stream, with any kind of line end."""
    data = stream.read(limit + 1)
    if len(data) > limit:
        raise TooLargeError(f"{name}: is larger than the limit of {limit:,} bytes")
    text, encoding = decoded(data, name)
    if encoding == "cp1252":
        caution(f"{name} is not Unicode, so it is read as Windows-1252; save it as UTF-8 if its names come out wrong")
    return text.rstrip("\x1a").replace("\r\n", "\n").replace("\r", "\n")


def lines_of(stream: BinaryIO, name: str, limit: int) -> Iterator[str]:
    """Decode a stream as `read_stream` does, but a line at a time as it arrives. The limit is on each line."""
    buffered: Any = stream if hasattr(stream, "peek") else io.BufferedReader(stream)
    _, encoding = decoded(buffered.peek(_SAMPLE), name)
    is_wide = encoding not in _ENCODINGS[:2]
    text = io.TextIOWrapper(buffered, encoding if is_wide else "latin-1")  # Latin-1 keeps the bytes as they are
    try:
        while line := text.readline(limit + 1):
            if len(line) > limit:
                raise TooLargeError(f"{name}: has a line longer than the limit of {limit:,} bytes")
            yield line if is_wide or line.isascii() else read_stream(io.BytesIO(line.encode("latin-1")), name, limit)
    except UnicodeDecodeError:
        raise InputError(f"{name}: begins as {encoding}, but does not go on so; save it as UTF-8") from None
    finally:
        with suppress(ValueError):  # it is closed already
            text.detach()


def decoded(data: bytes, name: str) -> tuple[str, str]:
    """The text in UTF-8, UTF-16, UTF-32 or Windows-1252, and which of them it is. A binary file is refused.

    The library ranks its readings by how much they look like prose, and so takes `x.x.` for Chinese in UTF-16. Our
    files are mostly digits and signs, so we take the reading with the most ASCII.
    """
    from charset_normalizer import from_bytes

    readings = from_bytes(data, cp_isolation=_ENCODINGS, threshold=inf, preemptive_behaviour=False)
    best = min(
        readings,
        key=lambda one: ("\0" in str(one), -len(str(one).encode("ascii", "ignore")), _ENCODINGS.index(one.encoding)),
        default=None,
    )
    kind = next((f" ({kind})" for start, kind in _BINARY_KINDS.items() if data.startswith(start)), "")
    if kind or best is None or _CONTROL.search(str(best), 0, _SAMPLE):
        raise InputError(f"{name}: is a binary file{kind}, not text")
    return str(best).lstrip("\ufeff"), best.encoding

"""Reading a text file however it was saved."""

import codecs
import io
import re
from collections.abc import Iterator
from contextlib import suppress
from typing import Any, BinaryIO

from vuza.errors import InputError, TooLargeError
from vuza.logger import caution

_MARKS = [
    (codecs.BOM_UTF32_LE, "utf-32"),  # begins with UTF-16's mark, so it comes first
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8"),
]
_SAMPLE = 4096
_CONTROL = re.compile(r"[\x00-\x08\x0e-\x19]")
_BINARY_KINDS = {
    b"MThd": "MIDI",
    b"\x93NUMPY": "a NumPy array",
    b"PK": "a zip archive or a spreadsheet",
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
    """Decode UTF-8, UTF-16, UTF-32 or a Windows code page, with any kind of line end."""
    data = stream.read(limit + 1)
    if len(data) > limit:
        raise TooLargeError(f"{name}: is larger than the limit of {limit:,} bytes")
    encoding = _marked_encoding(data, name)
    try:
        text = data.decode(encoding or "utf-8")
    except UnicodeDecodeError:
        if encoding:
            raise _not_text(name, encoding) from None
        text = _from_code_page(data, name)
    return text.lstrip("\ufeff").rstrip("\x1a").replace("\r\n", "\n").replace("\r", "\n")


def lines_of(stream: BinaryIO, name: str, limit: int) -> Iterator[str]:
    """Decode a stream as `read_stream` does, but a line at a time as it arrives. The limit is on each line."""
    buffered: Any = stream if hasattr(stream, "peek") else io.BufferedReader(stream)
    encoding = _marked_encoding(buffered.peek(_SAMPLE), name)
    text = io.TextIOWrapper(buffered, encoding or "latin-1")  # Latin-1 keeps the bytes as they are
    try:
        while line := text.readline(limit + 1):
            if len(line) > limit:
                raise TooLargeError(f"{name}: has a line longer than the limit of {limit:,} bytes")
            yield line if encoding or line.isascii() else read_stream(io.BytesIO(line.encode("latin-1")), name, limit)
    except UnicodeDecodeError:
        raise _not_text(name, encoding or "") from None
    finally:
        with suppress(ValueError):  # it is closed already
            text.detach()


def _marked_encoding(data: bytes, name: str) -> str | None:
    """The encoding that the first bytes show, if they show one. A binary file is refused."""
    encoding = next((encoding for mark, encoding in _MARKS if data.startswith(mark)), None)
    if encoding is None and b"\0" in data[:2]:
        encoding = "utf-16-be" if data[0] == 0 else "utf-16-le"
    if _CONTROL.search(data[:_SAMPLE].decode(encoding or "latin-1", errors="ignore")):
        kind = next((f" ({kind})" for start, kind in _BINARY_KINDS.items() if data.startswith(start)), "")
        raise InputError(f"{name}: is a binary file{kind}, not text")
    return encoding


def _not_text(name: str, encoding: str) -> InputError:
    return InputError(f"{name}: begins like {encoding.upper()} but is not valid text; is it a binary file?")


def _from_code_page(data: bytes, name: str) -> str:
    """Decode text that is not Unicode.

    A code page cannot be told from the bytes, so a comment may name it. Only names and comments depend on it.
    """
    declared = re.match(rb"(?:.*\n)?#.*?coding[:=] *([-\w]+)", data)
    if declared is None:
        caution(f"{name} is not UTF-8, so it is read as Windows-1252; '# encoding: cp1251' on line 1 names another")
        return data.decode("cp1252", errors="replace")
    try:
        return data.decode(declared[1].decode())
    except (LookupError, UnicodeError):
        raise InputError(f"{name}: is not text in its declared encoding {declared[1].decode()}") from None

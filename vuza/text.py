"""Reading a text file however it was saved."""

import codecs
from typing import BinaryIO

from vuza.errors import InputError, TooLargeError
from vuza.notes import notes

_MARKS = [
    (codecs.BOM_UTF32_LE, "utf-32"),  # begins with UTF-16's mark, so it comes first
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8"),
]


def read_file(path: str, limit: int) -> str:
    """The text of a file of at most `limit` bytes."""
    try:
        with open(path, "rb") as stream:
            return read_stream(stream, path, limit)
    except OSError as error:
        raise InputError(f"{path}: cannot be read: {error.strerror}") from None
    except InputError:
        raise
    except ValueError:
        raise InputError(f"{path!r} is not a file name") from None


def read_stream(stream: BinaryIO, name: str, limit: int) -> str:
    """Decode UTF-8, UTF-16, UTF-32 or Windows-1252, with any kind of line end."""
    data = stream.read(limit + 1)
    if len(data) > limit:
        raise TooLargeError(f"{name}: is larger than the limit of {limit:,} bytes")
    encoding = next((encoding for mark, encoding in _MARKS if data.startswith(mark)), None)
    if encoding is None and b"\0" in data[:2]:
        encoding = "utf-16-be" if data[0] == 0 else "utf-16-le"
    try:
        text = data.decode(encoding or "utf-8")
    except UnicodeDecodeError:
        if encoding:
            raise InputError(f"{name}: begins like {encoding.upper()} but is not valid text") from None
        notes.info("%s is not UTF-8; read as Windows-1252", name)
        text = data.decode("cp1252", errors="replace")
    return text.lstrip("\ufeff").rstrip("\x1a").replace("\r\n", "\n").replace("\r", "\n")

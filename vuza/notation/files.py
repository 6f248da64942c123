"""Reading a text file however it was saved."""

import codecs
import re
from typing import BinaryIO

from vuza.errors import InputError, TooLargeError
from vuza.logger import notes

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
    """Decode UTF-8, UTF-16, UTF-32 or a Windows code page, with any kind of line end."""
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
        text = _from_code_page(data, name)
    return text.lstrip("\ufeff").rstrip("\x1a").replace("\r\n", "\n").replace("\r", "\n")


def _from_code_page(data: bytes, name: str) -> str:
    """A code page cannot be told from the bytes, so a comment may name it. Only names and comments depend on it."""
    declared = re.match(rb"(?:.*\n)?#.*?coding[:=] *([-\w]+)", data)
    if declared is None:
        notes.info("%s is not UTF-8, so it is read as Windows-1252; '# encoding: cp1251' on line 1 names another", name)
        return data.decode("cp1252", errors="replace")
    try:
        return data.decode(declared[1].decode())
    except (LookupError, UnicodeError):
        raise InputError(f"{name}: is not text in its declared encoding {declared[1].decode()}") from None

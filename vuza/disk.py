"""Writing files so that a kill or a full disk leaves none half written."""

import contextlib
import os
from pathlib import Path


def replace_file(path: Path, content: bytes) -> None:
    """Write a file. Afterwards the file has all of its old content or all of the new."""
    partial = path.with_name(f".{path.name}.partial")
    try:
        partial.write_bytes(b"")
        append(partial, content)
        partial.replace(path)
    finally:
        partial.unlink(missing_ok=True)


def append(path: Path, content: bytes) -> None:
    descriptor = os.open(path, os.O_WRONLY | os.O_APPEND | getattr(os, "O_BINARY", 0))  # or Windows rewrites \n
    size = os.fstat(descriptor).st_size
    try:
        write_all(descriptor, content)
        os.fsync(descriptor)
    except OSError as error:
        with contextlib.suppress(OSError):
            os.ftruncate(descriptor, size)
        raise OSError(error.errno, error.strerror, str(path)) from None
    finally:
        os.close(descriptor)


def write_all(descriptor: int, data: bytes | memoryview) -> None:
    """Write all the bytes. `os.write` may stop short, as it does just before a disk is full."""
    view = memoryview(data)
    while view:
        view = view[os.write(descriptor, view) :]

"""Keeping what a plug-in prints while its server loads and prepares it."""

import os
import select
import threading
from collections.abc import Iterator
from contextlib import contextmanager

_MOST_BYTES = 1 << 16


@contextmanager
def output_kept_in(kept: bytearray) -> Iterator[None]:
    """Add the beginning of standard output and error to `kept`. No thread is left afterwards."""
    (readable, writable), done = os.pipe(), threading.Event()

    def read() -> None:
        while not done.is_set() or (len(kept) < _MOST_BYTES and select.select([readable], [], [], 0)[0]):
            if select.select([readable], [], [], 0.005)[0]:
                kept.extend(os.read(readable, _MOST_BYTES)[: _MOST_BYTES - len(kept)])

    reader, before = threading.Thread(target=read), {number: os.dup(number) for number in (1, 2)}
    reader.start()
    for number in before:
        os.dup2(writable, number)
    try:
        yield
    finally:
        for number, copy in before.items():
            os.dup2(copy, number)
            os.close(copy)
        done.set()
        reader.join()
        os.close(readable)
        os.close(writable)

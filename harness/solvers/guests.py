"""Running a plug-in's top level in a process that has other work to do, and in the processes that it spawns."""

import ctypes
import os
import select
import signal
import sys
import threading
from collections.abc import Callable, Iterator
from contextlib import chdir, contextmanager, redirect_stdout
from multiprocessing import spawn
from typing import Any, TextIO

_IMPORT_SECONDS = 120
_MOST_BYTES = 1 << 16


class TooSlow(BaseException):
    """It is no Exception, so that the plug-in does not catch it by accident."""


@contextmanager
def as_a_guest() -> Iterator[None]:
    """Code in this block cannot move our working directory, print into our output, or hang for long."""
    with chdir("."), printing_to_standard_error(), _deadline():
        yield


@contextmanager
def printing_to_standard_error() -> Iterator[TextIO]:
    """What Python, C and child processes print in this block goes to standard error. It gives our own output."""
    ours = sys.stdout
    ours.flush()
    with open(os.dup(1), "w", encoding="utf-8") as kept:
        os.dup2(2, 1)
        try:
            with redirect_stdout(sys.stderr):
                yield kept if ours is sys.__stdout__ else ours
        finally:
            ours.flush()
            ctypes.CDLL(None).fflush(None)
            os.dup2(kept.fileno(), 1)


@contextmanager
def _deadline() -> Iterator[None]:
    seconds = float(os.environ.get("VUZA_IMPORT_SECONDS") or _IMPORT_SECONDS)

    def give_up(*_: object) -> None:
        raise TooSlow(
            f"importing it takes more than {seconds:g} s. Move slow work into `prepare`, or set VUZA_IMPORT_SECONDS"
        )

    if threading.current_thread() is not threading.main_thread() or signal.getitimer(signal.ITIMER_REAL)[0]:
        yield  # the one timer is not ours to use
        return
    handler = signal.signal(signal.SIGALRM, give_up)
    signal.setitimer(signal.ITIMER_REAL, seconds)
    try:
        yield
    finally:
        signal.setitimer(signal.ITIMER_REAL, 0)
        signal.signal(signal.SIGALRM, handler)


@contextmanager
def first_in_spawned_processes(function: Callable[..., object], *arguments: object) -> Iterator[None]:
    """Have each new Python of `multiprocessing` call the function before it is sent any work.

    It could not import a plug-in by name, as that exists only as text. The call travels with what `multiprocessing`
    sends first, and is made as that is unpickled.
    """

    class Call:
        def __reduce__(self) -> tuple[Any, ...]:
            return function, arguments

    original = spawn.get_preparation_data
    spawn.get_preparation_data = lambda name: original(name) | {"vuza": Call()}
    try:
        yield
    finally:
        spawn.get_preparation_data = original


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

"""Running one query so that a time limit and Ctrl-C hold, and a long wait shows on a terminal."""

import logging
import os
import sys
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import NoReturn, TypeVar

from harness.cli.common.progress import Progress
from vuza.jit import loading_seconds
from vuza.logger import notes, progress

T = TypeVar("T")

_TICK_SECONDS = 0.2


class _TimeIsUp(Exception):
    """Our own limit has passed. A method may raise TimeoutError for reasons of its own."""


class _Activity(logging.Handler):
    """Keeps the library's latest word on its progress."""

    text = "working"

    def emit(self, record: logging.LogRecord) -> None:
        self.text = record.getMessage()


class Query:
    """One query of a command.

    The work runs on a thread of its own, as native solvers hear no signals. This thread keeps watch.
    """

    def __init__(self, timeout: float | None) -> None:
        self._timeout = timeout
        self._deadline = float("inf")
        self._writing = threading.Lock()
        self._classes = 0
        self._bar = Progress()
        self.output = sys.stdout

    def write(self, data: memoryview | str, classes: int = 0) -> None:
        """Print whole lines. Once the time is up, nothing more comes out."""
        with self._writing:
            if _clock() > self._deadline:
                raise _TimeIsUp
            if self.output.isatty():
                self._bar.close()
            self.output.buffer.write(data.encode() if isinstance(data, str) else data)
            self.output.buffer.flush()
            self._classes += classes

    @contextmanager
    def off_the_clock(self) -> Iterator[None]:
        left, self._deadline = self._deadline - _clock(), float("inf")
        try:
            yield
        finally:
            self._deadline = _clock() + left

    def run(self, work: Callable[[], T], prepare: Callable[[], None] = lambda: None) -> T:
        """Do the work, and return its result.

        A time limit covers neither `prepare`, which loads the solver, nor the compiling of kernels.
        """
        results: list[T] = []
        failures: list[BaseException] = []

        def attempt() -> None:
            try:
                if self._timeout:
                    prepare()
                    self._deadline = _clock() + self._timeout
                results.append(work())
            except BaseException as error:
                failures.append(error)

        worker = threading.Thread(target=attempt, daemon=True)
        progress.addHandler(activity := _Activity())
        try:
            worker.start()
            while worker.is_alive() and _clock() <= self._deadline:
                worker.join(_TICK_SECONDS)
                self._bar.show(f"{self._classes:,} classes" if self._classes else activity.text)
        except KeyboardInterrupt:
            self._abandon("interrupted", 130)
        progress.removeHandler(activity)
        if worker.is_alive() or (failures and isinstance(failures[0], _TimeIsUp)):
            self._abandon(f"stopped at the time limit of {self._timeout:g} s", 1)
        self._bar.close()
        if failures:
            raise failures[0]
        return results[0]

    def _abandon(self, cause: str, code: int) -> NoReturn:
        self._writing.acquire(timeout=0.5)
        self._bar.close()
        so_far = f" after {self._classes:,} classes" if self._classes else ""
        notes.error("%s%s: the answer is INCOMPLETE", cause, so_far)
        os._exit(code)  # the solver's thread cannot be stopped in any other way


def _clock() -> float:
    return time.monotonic() - loading_seconds()

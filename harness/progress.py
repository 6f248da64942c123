"""Showing a person how far a long task is: on a terminal and in a notebook, but not in a log."""

import logging
import sys
import time
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from tqdm import tqdm

from vuza.logger import notes


def is_watched() -> bool:
    """Whether standard error goes to a terminal or to the cell of a notebook."""
    return "ipykernel" in type(sys.stderr).__module__ or (sys.stderr is not None and sys.stderr.isatty())


def progress_bar(total: int, unit: str) -> Any:
    """A bar with the time that is left. It disappears when it is closed."""
    hidden = not (total and is_watched())
    return tqdm(total=total, unit=unit, disable=hidden, file=sys.stderr, leave=False, mininterval=0, miniters=1)


class Rounds:
    """The progress of measuring commits in rounds: a bar for a person who watches, and a line a round in a log.

    Nothing is shown if no rounds are planned.
    """

    def __init__(self, planned: int) -> None:
        self._planned, self._started = planned, time.monotonic()
        self._bar = progress_bar(0, "commit") if planned else None

    def begin_round(self, number: int, commits: int) -> None:
        if self._bar is None:
            return
        is_planned = number <= self._planned
        text = f"round {number} of {self._planned}" if is_planned else f"round {number}, of what is not yet clear"
        if is_watched():
            self._bar.total = self._bar.n + commits * max(1, self._planned - number + 1)
            self._bar.set_description_str(text)
        elif is_planned and number > 1:
            left = (time.monotonic() - self._started) / (number - 1) * (self._planned - number + 1)
            notes.info("%s; about %s left", text, tqdm.format_interval(left))
        elif is_planned or (number - 1) % self._planned == 0:
            notes.info("%s", text)

    def advance(self) -> None:
        if self._bar is not None:
            self._bar.update()

    def close(self) -> None:
        if self._bar is not None:
            self._bar.close()


@contextmanager
def notes_shown() -> Iterator[None]:
    """Show our remarks as the command does, if a person is watching and the program has set up no logging."""
    handlers = [*notes.handlers, *logging.getLogger().handlers]
    if not is_watched() or not all(isinstance(handler, logging.NullHandler) for handler in handlers):
        yield
        return
    handler, level = logging.StreamHandler(), notes.level
    handler.setFormatter(logging.Formatter("vuza: %(message)s"))
    notes.addHandler(handler)
    notes.setLevel(logging.INFO)
    try:
        yield
    finally:
        notes.removeHandler(handler)
        notes.setLevel(level)

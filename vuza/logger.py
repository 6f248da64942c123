"""Remarks for the user. They go to the logger "vuza", which is silent unless a program configures logging."""

import logging
import sys
import warnings

from vuza.errors import VuzaWarning

notes = logging.getLogger("vuza")
notes.addHandler(logging.NullHandler())

progress = logging.Logger("vuza.progress")
"""Says how far a long call has come. Each message replaces the one before, so it is kept apart from the remarks."""
progress.addHandler(logging.NullHandler())

ECHO = 15
"""The level, just below INFO, at which the parser says which onsets it has read."""


def caution(text: str, level: int = logging.INFO) -> None:
    """Make a remark that bears on the answer. A program gets it as a `VuzaWarning` too, so that it cannot be missed."""
    if not notes.disabled:
        notes.log(level, "%s", text)
        warnings.warn(text, VuzaWarning, stacklevel=_depth_of_the_caller())


def _depth_of_the_caller() -> int:
    """The `stacklevel` with which a warning points at the line of the program that called vuza."""
    frame, depth = sys._getframe(1), 1
    while frame.f_back and frame.f_globals.get("__name__", "").partition(".")[0] in ("vuza", "harness"):
        frame, depth = frame.f_back, depth + 1
    return depth

"""Loading the kernels ahead of their use: for whoever times them, and as `python -m vuza.kernels` at set-up."""

import sys

import numpy as np

from vuza.algebra.rhythm import Rhythm
from vuza.jit import always_compile
from vuza.methods.fillout import FillOutJit
from vuza.methods.interface import Log, Task
from vuza.methods.split.cases import begin
from vuza.methods.split.forms import normal_forms
from vuza.methods.split.glue import batch_of
from vuza.methods.split.method import Split
from vuza.methods.split.search import next_rows
from vuza.methods.split.table import Table
from vuza.notation.printing import Printer
from vuza.verify.complements import verify_normal_forms


def load_kernels(task: Task) -> None:
    """Load or compile the kernels that `split` and the verifier need for this task.

    Nothing is interpreted afterwards.
    """
    always_compile()
    Split().prepare(task)
    for dtype in (np.uint16, np.int64):
        verify_normal_forms(2, [0, 1], np.zeros((1, 1), dtype=dtype))


def compile_listing_without(module: str) -> None:
    """Compile most kernels of a listing: first the long ones, unless in this module. Call it in a fresh process."""
    table, no_units = Table(4, (0, 2)), np.zeros(0, dtype=np.int32)  # interpreted, so that its search can come first
    always_compile()
    if module not in (begin.__module__, next_rows.__module__):
        table.page()
        Table(4, (0, 2))
    if module != normal_forms.__module__:
        normal_forms(4, 2, *batch_of(4, np.array([[0, 1]], dtype=np.int32)), no_units)
    verify_normal_forms(2, [0, 1], np.zeros((1, 1), dtype=np.uint16))
    Printer(2, "onsets").lines(np.zeros((1, 1), dtype=np.uint16))


def _for_listing() -> None:
    load_kernels("enumerate")
    for dtype in (np.uint16, np.int64):
        Printer(2, "onsets").lines(np.zeros((1, 1), dtype=dtype))


def _for_fill_out() -> None:
    FillOutJit().prepare("enumerate")
    FillOutJit().decide(Rhythm(4, [0, 2]), Log())


def _for_the_census() -> None:
    from vuza.api.periods import family_members
    from vuza.api.picking import random_canon
    from vuza.census.period import prepare_census

    prepare_census()
    list(family_members(144, "3.4.8-2"))
    random_canon(144, seed=0)


_GROUPS = {"listing": _for_listing, "fillout": _for_fill_out, "census": _for_the_census}

if __name__ == "__main__":
    for group in sys.argv[1:] or _GROUPS:
        _GROUPS[group]()

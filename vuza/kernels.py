"""Loading the kernels ahead of their use: for whoever times them, and as `python -m vuza.kernels` at set-up."""

import sys

import numpy as np

from vuza.algebra.rhythm import Rhythm
from vuza.jit import always_compile
from vuza.methods.fillout import FillOutJit
from vuza.methods.interface import Log, Task
from vuza.methods.split.method import Split
from vuza.notation.printing import Printer
from vuza.verify.complements import verify_normal_forms


def load_kernels(task: Task) -> None:
    """Load or compile those of `split` for this task, and the verifier's. Nothing is interpreted afterwards."""
    always_compile()
    Split().prepare(task)
    for dtype in (np.uint16, np.int64):
        verify_normal_forms(2, [0, 1], np.zeros((1, 1), dtype=dtype))


def _for_listing() -> None:
    load_kernels("enumerate")
    for dtype in (np.uint16, np.int64):
        Printer(2, "onsets").lines(np.zeros((1, 1), dtype=dtype))


def _for_fill_out() -> None:
    FillOutJit().prepare("enumerate")
    FillOutJit().decide(Rhythm(4, [0, 2]), Log())


def _for_the_census() -> None:
    from vuza.api import family_members, random_canon
    from vuza.census.period import prepare_census

    prepare_census()
    list(family_members(144, "3.4.8-2"))
    random_canon(144, seed=0)


_GROUPS = {"listing": _for_listing, "fillout": _for_fill_out, "census": _for_the_census}

if __name__ == "__main__":
    for group in sys.argv[1:] or _GROUPS:
        _GROUPS[group]()

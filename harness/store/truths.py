"""The true answers that the referee has given, and what they make of a run.

Every listed class is verified, and none may come twice. So a list that has the true number of classes is complete.
"""

from collections.abc import Iterable
from dataclasses import replace
from pathlib import Path

from harness.spec.status import CUT_SHORT
from harness.store.rows import Ruling, Run
from harness.store.solutions import read_solutions
from vuza.algebra.classes import Block, UpTo
from vuza.methods.registry import BUILT_IN

REFEREE = "split"
"""The method that referees all the others."""


class Truths:
    def __init__(self, rulings: Iterable[Ruling], solutions: Path) -> None:
        self._solutions = solutions
        self._rulings: dict[tuple[int, str], list[Ruling]] = {}
        for ruling in rulings:
            if ruling.status == "ok":
                self._rulings.setdefault((ruling.n, ruling.rhythm), []).append(ruling)

    def answer_to(self, run: Run) -> int | None:
        """The true count of what the run was asked, or for `decide` the true answer. None if it is not known."""
        answers = (getattr(ruling, _column_of(run)) for ruling in self._rulings.get((run.n, run.rhythm), []))
        return next((answer for answer in answers if answer is not None), None)

    def judged(self, run: Run) -> Run:
        """The run with its columns `referee` and `missing` filled in."""
        if not is_refereed(run.algorithm, run.task) or run.status not in ("ok", *CUT_SHORT):
            return run
        found, truth = getattr(run, _column_of(run)), self.answer_to(run)
        if run.status != "ok":
            return replace(run, referee="wrong") if None not in (found, truth) and found > truth else run
        if run.referee and run.task == "decide" and found:  # its witness is verified
            return replace(run, referee="confirmed")
        if found is None or truth is None:
            return run
        if found == truth:
            is_verified = run.task != "enumerate" or run.verified == found
            return replace(run, referee="confirmed" if is_verified else "unconfirmed", missing=None)
        if self.is_refuted_by(run):
            return replace(run, referee="unconfirmed", missing=None)
        is_stated_loss = found < truth and run.formulation == "paper" and run.algorithm in BUILT_IN
        missing = truth - found if found < truth and run.task != "decide" else None
        return replace(run, referee="lossy" if is_stated_loss else "wrong", missing=missing)

    def is_refuted_by(self, run: Run) -> bool:
        """Whether the run has more verified classes than the referee knows of, which proves the referee wrong."""
        truth = self.answer_to(run)
        return run.status == "ok" and truth is not None and (run.verified or 0) > truth

    def fault_of(self, run: Run) -> str:
        """What is wrong with the answer of a run that was judged to be wrong or lossy."""
        if (truth := self.answer_to(run)) is None:
            return "the referee found its answer wrong"
        if run.task == "decide":
            return false_no(self._class_missing_from(run))
        return wrong_count(getattr(run, _column_of(run)), truth, run.up_to, self._class_missing_from(run))

    def has_list_for(self, run: Run) -> bool:
        return self._list_for(run) is not None

    def _list_for(self, run: Run) -> Path | None:
        for ruling in self._rulings.get((run.n, run.rhythm), []):
            fits = run.task == "decide" or (ruling.task, ruling.up_to) == (run.task, run.up_to)
            if fits and (file := self._solutions / Path(ruling.solutions).name).is_file():
                return file
        return None

    def _class_missing_from(self, run: Run) -> list[int] | None:
        own = self._solutions / Path(run.solutions).name
        if run.task == "enumerate" and not run.digest:  # its stored list is not all that it found
            return None
        if run.status != "ok" or (whole := self._list_for(run)) is None or (run.solutions and not own.is_file()):
            return None
        return first_missing(read_solutions(whole), [read_solutions(own)] if run.solutions else [])


def is_refereed(method: str, task: str) -> bool:
    """Whether the referee judges this method on this task. It cannot confirm itself."""
    return method != REFEREE and task != "census"


def first_missing(whole: Block, found: Iterable[Block]) -> list[int] | None:
    listed = {row.tobytes() for block in found for row in block.astype(whole.dtype)}
    return next((row.tolist() for row in whole if row.tobytes() not in listed), None)


def wrong_count(found: int, truth: int, up_to: UpTo, example: list[int] | None) -> str:
    """A sentence on how a count differs from the true one.

    >>> wrong_count(5, 6, "translation", [0, 1])
    'it finds 5 of the 6 translation classes: 1 is missing, such as {0, 1}'
    >>> wrong_count(3, 2, "affine", None)
    'it counts 3 affine classes, but there are 2: 1 too many'
    """
    if found > truth:
        return f"it counts {found} {up_to} classes, but there are {truth}: {found - truth} too many"
    missing = "1 is missing" if truth - found == 1 else f"{truth - found} are missing"
    return f"it finds {found} of the {truth} {up_to} classes: {missing}{_such_as(example)}"


def false_no(witness: list[int] | None) -> str:
    return f"it says no, but there is a complement{_such_as(witness)}"


def _such_as(example: list[int] | None) -> str:
    return "" if example is None else f", such as {{{', '.join(map(str, example))}}}"


def _column_of(run: Run) -> str:
    return "aperiodic_complement" if run.task == "decide" else f"{run.up_to}_classes"

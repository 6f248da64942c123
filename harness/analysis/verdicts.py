"""The verdict on one search of a new folder, given what the base did. Right answers come first, and speed second."""

from collections.abc import Iterable
from dataclasses import dataclass, replace
from typing import Literal

from harness.analysis.checked_runs import figure
from harness.analysis.ranks import least_p, p_slower
from harness.analysis.searches import Measured, changed_answer
from harness.analysis.speed import is_slower, per_probe
from harness.analysis.thresholds import Thresholds
from harness.spec.status import CUT_SHORT
from harness.store.expectations import more_than_the_whole

Kind = Literal[
    "wrong", "failed", "stopped", "slower",  # the regressions
    "fixed", "finishes", "faster", "same", "too few repeats", "drifted", "not judged",
]  # fmt: skip


@dataclass(frozen=True)
class Verdict:
    kind: Kind
    text: str
    """Short enough for the cell of a table."""
    detail: str = ""
    ratio: float | None = None
    p: float | None = None

    @property
    def is_regression(self) -> bool:
        return self.kind in ("wrong", "failed", "stopped", "slower")

    def as_slowdown(self) -> "Verdict":
        return replace(self, kind="slower", text=f"{figure(self.ratio or 0)} times slower")


def verdict_on(old: Measured, now: Measured, others: Iterable[Measured], thresholds: Thresholds) -> Verdict:
    """Judge one search. `others` are the other methods of the base on the same problem."""
    if now.state == "wrong":
        return Verdict("wrong", "wrong answer", f"{now.fault}; {_what_the_base_did(old, now)}")
    if now.state == "failed":
        text = "no longer finishes: error" if old.state == "finished" else "error"
        return Verdict("failed", text, f"{now.fault}; {_what_the_base_did(old, now)}")
    if old.state != "wrong" and (change := changed_answer(old, now)):
        return Verdict("wrong", change)
    if conflict := _conflict_with_the_base(now, [old, *others], old):
        return Verdict("wrong", "disagrees with the base", f"{conflict}; {_what_the_base_did(old, now)}")
    if now.state == "unfinished":
        if old.timing.seconds is not None:
            return Verdict("stopped", f"no longer finishes: {now.timing.failure}")
        return Verdict("not judged", "finishes in neither")
    if old.state == "missing":
        return Verdict("not judged", "only in the new folder")
    if old.state in ("wrong", "failed"):
        return Verdict("fixed", "fixed", f"in the base: {old.fault}")
    if old.state == "unfinished":
        return Verdict("finishes", "finishes now")
    return _verdict_on_speed(old, now, thresholds)


def _what_the_base_did(old: Measured, now: Measured) -> str:
    if old.state == "missing":
        return "the base has no such run"
    if old.state == "failed":
        return "the base failed too" if now.state == "failed" else "the base failed"
    if old.state == "unfinished":
        return f"the base did not finish: {old.timing.failure}"
    if now.timing.finished and now.state != "failed" and not changed_answer(old, now):
        return "the base gave the same answer"
    if old.state == "wrong":
        return "the base gave a wrong answer" if now.state == "failed" else "the base was wrong too, in another way"
    return "the base was right" if old.confirmed else "the base finished without a fault"


def _conflict_with_the_base(now: Measured, in_base: list[Measured], old: Measured) -> str:
    """How the new answer contradicts the base, if it does.

    The base's other methods and lower bounds can show a new answer to be wrong where no spec expects one.

    Runs of the base that are in dispute count too, unless the new folder has confirmed the answer by itself.
    """
    witnesses = [measured for measured in in_base if measured.state != "wrong"]
    if not now.confirmed and not any(measured.timing.finished for measured in witnesses):
        witnesses += [measured for measured in in_base if measured.state == "wrong" and measured is not old]
        if old.state == "wrong" and now.timing.finished and not changed_answer(old, now):
            return old.fault
    for witness in witnesses:
        if change := changed_answer(witness, now):
            return f"against {witness.timing.runs[0].method} in the base, {change}"
        for partial in witness.timing.runs:
            for whole in now.timing.finished if partial.status in CUT_SHORT else ():
                if excess := more_than_the_whole(partial, whole):
                    return f"{excess} in the base"
    return ""


def _verdict_on_speed(old: Measured, now: Measured, thresholds: Thresholds) -> Verdict:
    before, after = old.timing, now.timing
    ratio = after.at_least / before.at_least if before.at_least else None
    if ratio is None or least_p(before.times, len(after.runs)) > thresholds.alpha:
        return Verdict("too few repeats", "too few repeats", ratio=ratio)
    same = Verdict("same", "no change", ratio=ratio, p=p_slower(before.times, after.times))
    if is_slower(after, before, thresholds):
        return replace(same, kind="faster", text="faster")
    if not is_slower(before, after, thresholds):
        return same
    before, after = per_probe(before, after)
    if is_slower(before, after, thresholds):
        return same.as_slowdown()
    return replace(same, kind="drifted", text="slower, but so was the machine")

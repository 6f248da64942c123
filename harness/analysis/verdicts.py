"""The verdict on each search of a new folder, given what the base did. Right answers come first, and costs second."""

import errno
import os
import re
from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass, replace
from typing import Literal

from harness.analysis import costs
from harness.analysis.change import Change, Judgement
from harness.analysis.measures import INSTRUCTIONS, MEMORY, STEADY_INSTRUCTIONS, Measure
from harness.analysis.searches import Measured, Search, changed_answer, searches_in
from harness.analysis.thresholds import Budget, Thresholds
from harness.formats.cells import figure
from harness.spec.status import CUT_SHORT
from harness.store.expectations import ANSWERS, more_than_the_whole
from harness.store.folder import Stored

_LEAST_MB_FOR_A_WARNING = 10
_NO_COUNT = re.compile("its instructions could not be counted.*")

Kind = Literal[
    "wrong", "failed", "stopped", "slower",  # worse. "slower" and "faster" stand for every measure
    "fixed", "finishes", "faster", "same", "risen", "same code", "accepted",  # no worse
    "open", "too few repeats", "drifted", "by chance", "not measured", "not judged",  # cannot tell
]  # fmt: skip


@dataclass(frozen=True)
class Verdict:
    kind: Kind
    text: str
    """Short enough for the cell of a table."""
    detail: str = ""
    change: Change | None = None
    may_be_worse: bool = False
    """Where the runs cannot tell: whether the estimate is beyond the limit, or the measuring failed."""

    @property
    def is_regression(self) -> bool:
        return self.kind in ("wrong", "failed", "stopped", "slower")

    @property
    def judgement(self) -> Judgement:
        if self.is_regression:
            return "worse"
        is_fine = self.kind in ("fixed", "finishes", "faster", "same", "risen", "same code", "accepted")
        return "no worse" if is_fine else "cannot tell"


NO_CHANGE = "no change"
SAME_OUTCOME = Verdict("same", "the same outcome")
SAME_CODE = Verdict("same code", "same code")


def verdict_on_cost(measure: Measure, old: Measured, now: Measured, thresholds: Thresholds) -> Verdict:
    """Judge a search that both sides have finished."""
    before, after, limit = old.timing, now.timing, thresholds.limit(measure)
    change = costs.change_in(measure, before, after, thresholds)
    if change is None:
        why = next((found[0] for run in after.runs + before.runs if (found := _NO_COUNT.search(run.message))), "")
        return Verdict("not measured", "not measured", why, may_be_worse=True)
    if measure is INSTRUCTIONS and change.high > limit:
        steady = verdict_on_cost(STEADY_INSTRUCTIONS, old, now, thresholds)
        if steady.judgement == "no worse":
            return replace(steady, kind="risen", text=f"{steady.text}, apart from the heap's upkeep")
    is_beyond, size = change.ratio > limit, f"{factor(change.ratio, measure)} times {measure.worse}"
    if not costs.can_be_tested(measure, before, after, thresholds):
        return Verdict("too few repeats", "too few repeats", change=Change(change.ratio), may_be_worse=is_beyond)
    rise = (costs.level_of(measure, after) or 0) - (costs.level_of(measure, before) or 0)
    is_trifle = bool(measure.trifle) and rise <= measure.trifle
    if change.judged(limit) == "worse" and not is_trifle:
        may_drift = not isinstance(thresholds, Budget) and not measure.is_exact
        if may_drift and costs.machine_explains(change, before, after, limit, thresholds.alpha):
            return Verdict("drifted", "slower, but so was the machine", change=change, may_be_worse=True)
        return Verdict("slower", size, change=change)
    if change.reversed.judged(limit) == "worse":
        return Verdict("faster", measure.better, change=change)
    if change.judged(limit) == "no worse" or is_trifle:
        has_risen = change.low > 1 or is_beyond
        return Verdict(
            "risen" if has_risen else "same", f"{size}, within the limit" if has_risen else NO_CHANGE, "", change
        )
    return Verdict("open", "cannot tell", change=change, may_be_worse=is_beyond)


def memory_growth(old: Measured, now: Measured) -> str:
    """A warning for those who have not asked about memory, if it has clearly grown."""
    was, is_now = (costs.level_of(MEMORY, side.timing) or 0 for side in (old, now))
    is_worse = verdict_on_cost(MEMORY, old, now, Thresholds()).is_regression
    if not is_worse or is_now - was < _LEAST_MB_FOR_A_WARNING:
        return ""
    return f"the memory grew from {figure(was)} MB to {figure(is_now)} MB; --measure memory makes that a regression"


def factor(ratio: float, measure: Measure) -> str:
    """A ratio, with as many digits as the measure bears."""
    if ratio == float("inf"):
        return "∞"
    return f"{ratio:.3f}" if measure.ratio < 1.1 and 0.5 < ratio < 2 else figure(ratio)


def verdict_on_outcome(old: Measured, now: Measured, others: Iterable[Measured]) -> Verdict | None:
    """None if both sides finish and agree. `others` are the other methods of the base on the same problem."""
    if now.state == "wrong":
        details = [changed_answer(old, now), now.fault, _what_the_base_did(old, now)]
        return Verdict("wrong", "wrong answer", "; ".join(filter(None, details)))
    if now.state == "failed":
        text = "no longer finishes: error" if old.state == "finished" else "error"
        return Verdict("failed", text, f"{now.fault}; {_what_the_base_did(old, now)}")
    if old.state != "wrong" and (change := changed_answer(old, now)):
        if old.timing.is_lossy and not now.timing.is_lossy and now.confirmed:
            return Verdict("fixed", "fixed", "the base lost classes")
        return Verdict("wrong", change)
    if conflict := _conflict_with_the_base(now, [old, *others], old):
        return Verdict("wrong", "disagrees with the base", f"{conflict}; {_what_the_base_did(old, now)}")
    if mishap := mishap_of(old) or (mishap_of(now) if old.timing.cost is None else ""):
        return Verdict("not measured", "not measured", mishap, may_be_worse=True)
    if now.state == "unfinished":
        if old.timing.cost is not None:
            return Verdict("stopped", f"no longer finishes: {now.timing.failure}")
        return Verdict("not judged", "finishes in neither")
    if old.state == "missing":
        return Verdict("not judged", "only in the new folder")
    if old.state in ("wrong", "failed"):
        return Verdict("fixed", "fixed", f"in the base: {old.fault}")
    if old.state == "unfinished":
        return Verdict("finishes", "finishes now")
    return None


def mishap_of(side: Measured) -> str:
    """The message of a search that did not finish, if the machine may be to blame."""
    for run in side.timing.runs if side.state in ("unfinished", "failed") else ():
        if run.status == "output_limit" or run.is_starved or os.strerror(errno.ENOSPC) in run.message:
            return run.message or "it was starved of the processor"
    return ""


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
    if now.timing.is_lossy:  # its loss is known, and is the same as in the base
        return ""
    witnesses = [measured for measured in in_base if measured.state != "wrong" and not measured.timing.is_lossy]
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


@dataclass(frozen=True)
class Growth:
    """What one function costs by itself, without those that it calls."""

    function: str
    base: float
    new: float
    unit: str
    """"instructions" of the processor, "bytecodes" of Python's interpreter, or "s"."""


@dataclass(frozen=True)
class Judged:
    """One search of the new folder, beside the same search of the base."""

    search: Search
    measure: Measure
    old: Measured
    now: Measured
    verdict: Verdict
    where: tuple[Growth, ...] = ()
    """The functions to blame for a rise, the greatest growth first."""
    hint: str = ""
    """Why that list is empty or poor, and what to do about it."""

    @property
    def has_finished_twice(self) -> bool:
        """Whether both sides finish and agree, so that only their costs can differ."""
        return self.old.state == self.now.state == "finished" and self.verdict.kind != "wrong"

    @property
    def is_same_code(self) -> bool:
        return self.verdict.kind == "same code"

    @property
    def ratio(self) -> float:
        return self.verdict.change.ratio if self.verdict.change else 0

    @property
    def interval(self) -> str:
        """Between what the ratio lies. Empty if the runs set no bound."""
        change = self.verdict.change
        if change is None or (change.low, change.high) == (0, float("inf")):
            return ""
        return f"{factor(change.low, self.measure)}–{factor(change.high, self.measure)}"

    @property
    def sentence(self) -> str:
        detail = self.verdict.detail
        if self.verdict.judgement == "cannot tell" and self.verdict.kind != "not judged":
            change = self.verdict.change
            estimate = f"the ratio is {factor(change.ratio, self.measure)}" if change else detail
            detail = ", ".join(filter(None, [self.measure.name, estimate, self.interval and f"within {self.interval}"]))
        return f"{self.now.instance}, {self.search.label}: {self.verdict.text}" + (f" ({detail})" if detail else "")


def judge(base: Stored, new: Stored, thresholds: Thresholds) -> tuple[list[Judged], dict[Search, Measured]]:
    """The verdicts on the searches of the new folder, and the searches that only the base has."""
    if any(run.waited_s is None and run.status == "ok" for run in base.runs + new.runs):  # as in format 4
        base, new = map(_with_whole_times, (base, new))
    by_seed = bool(base.spec.seeds or new.spec.seeds)
    before, after = searches_in(base, by_seed, new.spec), searches_in(new, by_seed, base.spec)
    by_problem: dict[tuple[object, ...], dict[Search, Measured]] = defaultdict(dict)
    for search, old in before.items():
        by_problem[search.problem][search] = old
    witnesses = {problem: _one_of_each_kind(list(own.values())) for problem, own in by_problem.items()}
    judged = []
    for search, now in after.items():
        old = before.get(search, Measured())
        others = [other for other in witnesses.get(search.problem, []) if other is not old]
        if verdict := verdict_on_outcome(old, now, others):
            judged.append(Judged(search, thresholds.measures[0], old, now, verdict))
            continue
        for measure in thresholds.measures:
            judged.append(Judged(search, measure, old, now, verdict_on_cost(measure, old, now, thresholds)))
    return judged, {search: old for search, old in before.items() if search not in after}


def _with_whole_times(stored: Stored) -> Stored:
    return replace(stored, runs=[replace(run, waited_s=None) if run.status == "ok" else run for run in stored.runs])


def _one_of_each_kind(searches: list[Measured]) -> list[Measured]:
    """A thousand seeds that give one answer are one witness. A second is kept, as none is a witness for itself."""
    kinds: dict[object, list[Measured]] = defaultdict(list)
    for one in searches:
        found = {(run.status, *(getattr(run, name) for name in ANSWERS)) for run in one.timing.runs}
        kinds[one.state, frozenset(found)].append(one)
    return [one for alike in kinds.values() for one in alike[:2]]

"""The runs of a results folder grouped by what they compute, so that two folders can be laid side by side."""

import json
from collections import defaultdict
from dataclasses import dataclass, field, replace
from typing import Literal, NamedTuple

from harness.analysis.checked_runs import CheckedRuns, Timing
from harness.spec.schema import Expect, Instance, Spec
from harness.spec.status import COUNTERS
from harness.store.expectations import ANSWERS
from harness.store.folder import Stored
from harness.store.rows import Run

State = Literal["finished", "wrong", "failed", "unfinished", "missing"]


class Search(NamedTuple):
    """One method on one problem. The instance's id is no part of it, so an instance may be renamed."""

    n: int
    rhythm: str
    task: str
    up_to: str
    method: str
    seed: int | None
    """None unless a spec has `seeds`."""

    @property
    def problem(self) -> tuple[int, str, str, str]:
        return self.n, self.rhythm, self.task, self.up_to

    @property
    def label(self) -> str:
        return self.method if self.seed is None else f"{self.method}, seed {self.seed}"


@dataclass(frozen=True)
class Measured:
    """The repeats of one search in one folder."""

    timing: Timing = field(default_factory=Timing)
    fault: str = ""
    """What the check of the folder found wrong with them."""

    @property
    def state(self) -> State:
        """The state of the search over all its repeats.

        One wrong or crashed repeat decides. One timeout does not, as that is noise near the limit.
        """
        if not self.timing.runs:
            return "missing"
        if self.timing.wrong:
            return "wrong"
        if any(run.status == "error" for run in self.timing.runs):
            return "failed"
        return "unfinished" if self.timing.cost is None else "finished"

    @property
    def instance(self) -> str:
        return self.timing.runs[0].instance

    @property
    def confirmed(self) -> bool:
        """Whether the answer matches the referee's, an expected one, or that of another method."""
        finished = self.timing.finished
        return any(run.referee == "confirmed" or run.check == "match" or run.agreement == "agree" for run in finished)

    def values(self, column: str) -> set[object]:
        """What the finished repeats have in this column."""
        return {getattr(run, column) for run in self.timing.finished} - {None, ""}

    @property
    def counters(self) -> dict[str, set[object]]:
        """The values of each counter in the finished repeats: ours, and the numbers that the method has recorded."""
        found = {name: self.values(name) for name in COUNTERS}
        for recorded in self.values("counters"):
            for name, value in json.loads(str(recorded)).items():
                if isinstance(value, int | float):
                    found.setdefault(name, set()).add(value)
        return found


def searches_in(stored: Stored, by_seed: bool, other: Spec | None = None) -> dict[Search, Measured]:
    """Check the runs afresh and group them. What only the `other` spec expects of a rhythm is checked too."""
    checked = CheckedRuns(replace(stored, spec=_with_expectations_of(other, stored.spec)) if other else stored)
    flagged = {run.slot for run in stored.runs if run.check == "mismatch"}  # its solutions may be gone by now
    faults = {run.slot: finding.cause for finding in reversed(checked.findings) for run in finding.runs}
    groups: dict[Search, dict[int, Run]] = defaultdict(dict)
    for run in map(_without_waiting, checked.runs):
        run = replace(run, check="mismatch") if run.slot in flagged else run
        repeats = groups[Search(run.n, run.rhythm, run.task, run.up_to, run.method, run.seed if by_seed else None)]
        if run.repeat not in repeats or run.check == "mismatch":  # two instances may have one rhythm
            repeats[run.repeat] = run
    found = {}
    for search, repeats in groups.items():
        bad = [run for run in repeats.values() if run.check == "mismatch"]
        bad += [run for run in repeats.values() if run.status == "error"]
        fault = faults.get(bad[0].slot, "its stored check is a mismatch") if bad else ""
        found[search] = Measured(Timing(tuple(repeats.values())), fault)
    return found


def _without_waiting(run: Run) -> Run:
    """The run as if other programs had never kept it from a processor. On a busy machine, that is most of the noise."""
    if run.status != "ok" or not (run.waited_s and run.wall_s and run.cpu_s):
        return run
    return replace(run, wall_s=max(run.wall_s - run.waited_s, min(run.wall_s, run.cpu_s)), waited_s=0)


def changed_answer(old: Measured, now: Measured) -> str:
    """How the answer differs, or nothing."""
    for name in ANSWERS:
        was, is_now = old.values(name), now.values(name)
        if was and is_now and was != is_now:
            return "the set of solutions changed" if name == "digest" else f"{name} changed: {shift(was, is_now)}"
    return ""


def changed_counters(old: Measured, now: Measured, only_steady: bool = False) -> str:
    """With threads, a counter differs from repeat to repeat. `only_steady` leaves such counters out."""
    before = old.counters
    pairs = {name: (before[name], values) for name, values in now.counters.items() if values and before.get(name)}
    if only_steady:
        pairs = {name: (a, b) for name, (a, b) in pairs.items() if len(a) == len(b) == 1}
    return "; ".join(f"{name} {shift(a, b)}" for name, (a, b) in pairs.items() if a != b)


def shift(was: set[object], now: set[object]) -> str:
    return " -> ".join("/".join(sorted(map(str, values))) for values in (was, now))


def _with_expectations_of(other: Spec, spec: Spec) -> Spec:
    def question(owner: Spec, instance: Instance) -> tuple[object, ...]:
        return instance.n, tuple(instance.rhythm), (instance.task or owner.task) == "census"

    borrowed: dict[tuple[object, ...], Expect] = {}
    for instance in other.instances:
        key = question(other, instance)
        borrowed[key] = _filled_from(instance.expect, borrowed.get(key, Expect()))
    instances = [
        instance.model_copy(update={"expect": _filled_from(instance.expect, borrowed.get(question(spec, instance)))})
        for instance in spec.instances
    ]
    return spec.with_changes(instances=instances)


def _filled_from(own: Expect, other: Expect | None) -> Expect:
    return own.model_copy(update={name: value for name, value in other or () if getattr(own, name) in (None, [])})

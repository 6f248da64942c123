"""Two results folders side by side: each search with its verdict, and with one for each measure if both finish it."""

from collections import defaultdict
from dataclasses import dataclass, field, replace

from harness.analysis.blame import Blame
from harness.analysis.measures import Measure
from harness.analysis.searches import Measured, Search, searches_in
from harness.analysis.thresholds import Thresholds
from harness.analysis.verdicts import Verdict, factor, verdict_on_cost, verdict_on_outcome
from harness.store.expectations import ANSWERS
from harness.store.folder import Stored


@dataclass(frozen=True)
class Judged:
    """One search of the new folder, beside the same search of the base."""

    search: Search
    measure: Measure
    old: Measured
    now: Measured
    verdict: Verdict
    blame: Blame = field(default_factory=Blame)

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

"""Finding the commits at which a search changed: in its answer, its counters, whether it finishes, or a cost.

For a cost the timeline only proposes the commits, and a duel decides.
"""

from collections import defaultdict
from collections.abc import Iterator, Mapping
from dataclasses import asdict, dataclass, field, replace
from itertools import pairwise
from math import isfinite, log
from pathlib import Path
from typing import Any, Literal, NamedTuple

from harness.analysis import costs
from harness.analysis.measures import Measure
from harness.analysis.searches import Measured, Search, changed_answer, changed_counters
from harness.analysis.segments import jumps_in
from harness.analysis.thresholds import Budget, Thresholds
from harness.analysis.verdicts import Judged, Verdict, factor, verdict_on_cost
from harness.revisions.repository import Commit
from harness.revisions.revision import CannotRun
from harness.tracking.blame import with_blame
from harness.tracking.duel import Duel, Question
from harness.tracking.rounds import Bench
from harness.tracking.timeline import LEAST_JUMP, Series
from vuza.logger import notes

Kind = Literal["slower", "faster", "answer", "status", "counter"]
_SHARE_OF_THE_NEIGHBOURS = 0.2
"""Of alpha. The rest is for the duels at the proposed places."""
_PRICE_OF_A_CUT = 1 / 3
"""In units of the logarithm of the limit."""


@dataclass(frozen=True)
class Step:
    """A change in one search between two measured commits. `harness.History.steps` is a list of these."""

    commit: str
    """The full hash of the first measured commit that shows the change."""
    after: str
    """That of the last commit before it at which the search could be judged."""
    exact: bool
    """Whether that one is its parent. If not, any commit between the two may be the cause."""
    instance: str
    method: str
    seed: int | None
    kind: Kind
    text: str
    ratio: float | None = None
    """For a step in a cost: the new cost over the old one."""
    measure: str | None = None
    low: float | None = None
    high: float | None = None
    """The interval of the ratio."""
    outcome: Literal["wrong", "fixed", ""] = ""
    """Whether an answer is known to have become wrong, or right again."""
    where: list[dict[str, Any]] = field(default_factory=list)


def step_between(search: Search, now: Measured, before: Commit, after: Commit, kind: Kind, text: str) -> Step:
    exact = before.hash in after.parents
    return Step(after.hash, before.hash, exact, now.instance, search.method, search.seed, kind, text)


def changes_in(histories: Mapping[Search, Series], commits: list[Commit]) -> Iterator[Step]:
    """The steps that need no timing."""
    answers: dict[tuple[object, ...], dict[Commit, list[Measured]]] = {}
    for search, series in histories.items():
        for commit, one in series.items():
            if one.timing.finished:
                answers.setdefault(search.problem, {}).setdefault(commit, []).append(one)
    for search, series in histories.items():
        first = next(iter(series))
        earlier = [commit for commit in commits[: commits.index(first)] if commit in answers.get(search.problem, {})]
        if earlier:
            yield from _first_answer(search, earlier[-1], answers[search.problem][earlier[-1]], first, series[first])
        yield from _changes_of(search, series)


def _first_answer(search: Search, before: Commit, others: list[Measured], first: Commit, now: Measured) -> list[Step]:
    """An answer belongs to the instance. So a method that is new, or has a new name, is held to what others gave."""
    old = next((one for one in others if one.state != "wrong"), others[0])
    change = changed_answer(old, now)
    return [_answer_step(search, old, now, before, first, change)] if change else []


def _changes_of(search: Search, series: Series) -> Iterator[Step]:
    answered = {commit: one for commit, one in series.items() if one.timing.finished}
    new_answers = set()
    for (before, old), (after, now) in pairwise(answered.items()):
        if change := changed_answer(old, now):
            new_answers.add(after)
            yield _answer_step(search, old, now, before, after, change)
        elif change := changed_counters(old, now, only_steady=True):
            yield step_between(search, now, before, after, "counter", change)
    for (before, old), (after, now) in pairwise(series.items()):
        if (was := status_of(old)) != (is_now := status_of(now)) and after not in new_answers:
            text = f"{was} -> {is_now}" + (f" ({now.fault})" if now.fault else "")
            yield _with_outcome(step_between(search, now, before, after, "status", text), old, now)


def _answer_step(search: Search, old: Measured, now: Measured, before: Commit, after: Commit, change: str) -> Step:
    state = {"wrong": ", which is wrong", "finished": ", which is right" if now.confirmed else ""}
    return _with_outcome(
        step_between(search, now, before, after, "answer", change + state.get(now.state, "")), old, now
    )


def _with_outcome(step: Step, old: Measured, now: Measured) -> Step:
    if now.state == "wrong":
        return replace(step, outcome="wrong")
    is_fixed = now.state == "finished" and (old.state == "failed" or (old.state == "wrong" and now.confirmed))
    return replace(step, outcome="fixed") if is_fixed else step


def status_of(measured: Measured) -> str:
    names = {"finished": "ok", "failed": "error", "unfinished": measured.timing.failure}
    return names.get(measured.state, measured.state)


@dataclass(frozen=True)
class Checked:
    """A proposed step, and what its duel found. For a fall, the duel judges the older commit against the newer."""

    before: Commit
    after: Commit
    is_rise: bool
    judged: Judged

    @property
    def is_confirmed(self) -> bool:
        return self.judged.verdict.kind == "slower"

    @property
    def is_open(self) -> bool:
        return self.judged.verdict.judgement == "cannot tell"

    @property
    def levels(self) -> tuple[float, float]:
        """The two costs in the duel: the older commit's median, and that times the ratio."""
        older = self.judged.old if self.is_rise else self.judged.now
        level = costs.level_of(self.judged.measure, older.timing) or 0
        return level, level * (self.step.ratio or 1)

    @property
    def step(self) -> Step:
        one, change = self.judged, self.judged.verdict.change
        assert change is not None
        text = f"{factor(change.ratio, one.measure)} times {one.measure.worse if self.is_rise else one.measure.better}"
        step = step_between(one.search, one.now, self.before, self.after, "slower" if self.is_rise else "faster", text)
        change = change if self.is_rise else change.reversed
        high, where = change.high if isfinite(change.high) else None, list(map(asdict, one.where))
        return replace(step, ratio=change.ratio, measure=one.measure.name, low=change.low, high=high, where=where)


class _Proposal(NamedTuple):
    search: Search
    place: int
    """In the search's series, of the first commit after the step."""
    is_rise: bool


def checked_steps(
    histories: Mapping[Search, Series], measure: Measure, bench: Bench, budget: Budget, folder: Path
) -> list[Checked]:
    """Noise can put a cut one commit off. So if a duel refutes a large jump, the two places beside it are tried too."""
    measured = {
        search: {c: one for c, one in series.items() if one.state == "finished" and costs.level_of(measure, one.timing)}
        for search, series in histories.items()
    }
    jumps = {
        _Proposal(search, place, jump > 0): abs(jump)
        for search, series in measured.items()
        for place, jump in _proposed_jumps(series, measure, budget)
    }
    budget = budget.shared_by(max(1, sum(not one.is_exact for one in budget.measures)))
    found = _checked(
        list(jumps), measured, measure, bench, budget.shared_by(1 / (1 - _SHARE_OF_THE_NEIGHBOURS)), folder
    )
    confirmed = {proposal for proposal, one in found.items() if one.is_confirmed}
    neighbours = []
    for proposal, jump in jumps.items():
        near = [proposal._replace(place=proposal.place + offset) for offset in (-1, 1)]
        is_large = jump >= log(budget.limit(measure))
        if is_large and not measure.is_exact and confirmed.isdisjoint([proposal, *near]):
            neighbours += [one for one in near if 0 < one.place < len(measured[one.search]) and one not in jumps]
    budget = budget.shared_by(1 / _SHARE_OF_THE_NEIGHBOURS)
    beside = _checked(list(dict.fromkeys(neighbours)), measured, measure, bench, budget, folder)
    return [*found.values(), *(one for one in beside.values() if one.is_confirmed)]


def _proposed_jumps(series: Series, measure: Measure, thresholds: Thresholds) -> Iterator[tuple[int, float]]:
    """The places at which the logarithm of the cost seems to jump, and by how much."""
    if measure.is_exact:
        for place, (old, now) in enumerate(pairwise(series.values()), start=1):
            verdict = verdict_on_cost(measure, old, now, thresholds)
            if verdict.change and verdict.kind not in ("same", "risen"):
                yield place, log(verdict.change.ratio)
        return
    limit = log(thresholds.limit(measure))
    for levels in zip(*(costs.steady_levels(measure, one.timing) for one in series.values()), strict=True):
        jumps = jumps_in(levels, _PRICE_OF_A_CUT * limit)
        yield from ((place, jump) for place, jump in jumps.items() if abs(jump) >= LEAST_JUMP * limit)


def _checked(
    proposals: list[_Proposal],
    measured: Mapping[Search, Series],
    measure: Measure,
    bench: Bench,
    budget: Budget,
    folder: Path,
) -> dict[_Proposal, Checked]:
    by_duel: dict[tuple[Commit, Commit, bool], dict[Search, _Proposal]] = defaultdict(dict)
    for proposal in proposals:
        before, after = list(measured[proposal.search])[proposal.place - 1 : proposal.place + 1]
        by_duel[before, after, proposal.is_rise][proposal.search] = proposal
    found = {}
    for number, ((before, after, is_rise), asked) in enumerate(by_duel.items(), start=1):
        notes.info("checking possible step %d of %d, at %s", number, len(by_duel), after.short)
        questions = [Question(search, measured[search][after].instance, measure) for search in asked]
        one, other = (before, after) if is_rise else (after, before)
        try:
            outcomes = Duel(bench, budget.shared_by(len(by_duel)), one, other, questions).held_in(folder)
        except CannotRun as error:
            unchecked = Verdict("not measured", "not measured", str(error), may_be_worse=True)
            outcomes = [Judged(s, measure, measured[s][one], measured[s][other], unchecked) for s in asked]
        for judged in with_blame(bench, before, after, outcomes) if is_rise else outcomes:
            if judged.verdict.change or judged.verdict.may_be_worse:
                found[asked[judged.search]] = Checked(before, after, is_rise, judged)
        bench.release([before, after])
    return found

"""Finding the commits at which a cost changed. The timeline proposes them, and a duel of two commits decides."""

from collections import defaultdict
from collections.abc import Iterator, Mapping
from dataclasses import asdict, dataclass, replace
from itertools import pairwise
from math import isfinite, log
from pathlib import Path
from typing import NamedTuple

from harness.analysis import costs
from harness.analysis.judged import Judged
from harness.analysis.measures import Measure
from harness.analysis.searches import Search
from harness.analysis.segments import jumps_in
from harness.analysis.thresholds import Budget, Thresholds
from harness.analysis.verdicts import Verdict, factor, verdict_on_cost
from harness.revisions.repository import Commit
from harness.revisions.revision import CannotRun
from harness.tracking.bench import Bench
from harness.tracking.blaming import with_blame
from harness.tracking.duel import Duel, Question
from harness.tracking.steps import Series, Step, step_between
from harness.tracking.timeline import LEAST_JUMP
from vuza.logger import notes

_SHARE_OF_THE_NEIGHBOURS = 0.2
"""Of alpha. The rest is for the duels at the proposed places."""
_PRICE_OF_A_CUT = 1 / 3
"""In units of the logarithm of the limit."""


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
        high, where = change.high if isfinite(change.high) else None, list(map(asdict, one.blame.functions))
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

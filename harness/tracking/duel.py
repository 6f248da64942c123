"""Measuring two commits in alternation until it is clear whether one is worse than the other.

A shared machine can run at half its speed for seconds at a time. The two runs of a round are made within a moment of
each other, so their ratio is far steadier than either time. A duel therefore judges the ratios of the rounds.
"""

from collections.abc import Collection, Mapping
from dataclasses import dataclass, replace
from pathlib import Path

from harness.analysis import costs
from harness.analysis.measures import INSTRUCTIONS, Measure
from harness.analysis.multiplicity import with_one_alpha
from harness.analysis.searches import Measured, Search
from harness.analysis.thresholds import Budget
from harness.analysis.verdicts import SAME_OUTCOME, Judged, judge, verdict_on_cost
from harness.revisions.repository import Commit
from harness.store.folder import Stored
from harness.tracking.rounds import ROUNDS_IN_VAIN, Bench, Wanted, alternate

_ROUNDS_FOR_A_TIMEOUT = 3
"""One timeout may be noise, but each costs the whole limit."""
_COUNTS_OF_A_CHANGE = 2
"""A change in the instructions is counted again, which shows whether the counts repeat."""


@dataclass(frozen=True)
class Question:
    """Whether one search costs more than `ratio` times as much. Without a measure, only its outcome is asked."""

    search: Search
    instance: str
    measure: Measure | None = None
    ratio: float | None = None
    any_method: bool = False
    """For a method that only one side has."""

    def is_about(self, search: Search) -> bool:
        return search == self.search or (self.any_method and search.problem == self.search.problem)


@dataclass(frozen=True)
class Duel:
    """The commit `other` against the commit `one`, on these questions, or without them on every search and measure."""

    bench: Bench
    budget: Budget
    one: Commit
    other: Commit
    questions: Collection[Question] | None = None
    is_thorough: bool = False
    """Whether to make the least number of rounds also where the first has shown a fault, and to show the progress."""
    left_out: frozenset[str] = frozenset()
    """The labels of methods that are not to be measured."""

    def held_in(self, folder: Path) -> list[Judged]:
        """Keep the runs under the folder, from which the duel can be resumed. Raises CannotRun.

        Exact measures need no pairs, so for them a commit has one subfolder for all its duels.
        """
        pair = folder / "duels" / f"{self.one.hash[:12]}-{self.other.hash[:12]}"
        folders = {c: pair / c.short if self._is_paired else folder / c.hash for c in (self.one, self.other)}
        return self.judged(self.measured_into(folders))

    def measured_into(self, folders: Mapping[Commit, Path]) -> dict[Commit, Stored]:
        return alternate(self.bench, folders, self._due, announced=self.budget.least if self.is_thorough else 0)

    def judged(self, stored: Mapping[Commit, Stored]) -> list[Judged]:
        if len(stored) < 2:
            return []
        found = judge(stored[self.one], stored[self.other], self.budget)[0]
        if self.questions is None:
            found = [one for one in found if one.now.instance in self.bench.subject.instance_ids]
        else:
            answers = {(q, one.search): one for q in self.questions for one in found if q.is_about(one.search)}
            found = [self._as_asked(one, question) for (question, _), one in answers.items()]
        return with_one_alpha(found, self.budget)

    @property
    def _is_paired(self) -> bool:
        asked = self.budget.measures if self.questions is None else [q.measure for q in self.questions]
        return not all(measure and measure.is_exact for measure in asked)

    def _as_asked(self, one: Judged, question: Question) -> Judged:
        if not one.has_finished_twice:
            return one
        if question.measure is None:
            return replace(one, verdict=SAME_OUTCOME)
        thresholds = replace(self.budget, ratio=question.ratio or self.budget.ratio)
        verdict = verdict_on_cost(question.measure, one.old, one.now, thresholds)
        return replace(one, measure=question.measure, verdict=verdict)

    def _due(self, stored: Mapping[Commit, Stored], made: int) -> dict[Commit, Wanted]:
        if made >= self.budget.most:
            return {}
        due, judged = {}, self.judged(stored)
        for commit in self.one, self.other:
            searches = self._unseen(stored.get(commit)) if made == 0 else set()
            counted = bool(searches) and self._asks_for(INSTRUCTIONS)
            for one in judged:
                side = one.old if commit == self.one else one.now
                lacks_count = self._lacks_a_count(one, side, made)
                if lacks_count or 0 < len(side.timing.runs) < self._rounds_due(one):
                    searches.add((one.now.instance, one.search.method))
                    counted |= lacks_count
            if searches:
                due[commit] = Wanted(frozenset(searches), counted, self._is_paired, self.left_out)
        return due

    def _unseen(self, stored: Stored | None) -> set[tuple[str, str | None]]:
        seen = {(run.instance, method) for run in (stored.runs if stored else []) for method in (run.method, None)}
        asked = {(q.instance, None if q.any_method else q.search.method) for q in self.questions or ()}
        if self.questions is None:
            asked = {(instance, None) for instance in self.bench.subject.instance_ids}
        return asked - seen

    def _asks_for(self, measure: Measure) -> bool:
        if self.questions is None:
            return measure in self.budget.measures
        return any(question.measure is measure for question in self.questions)

    def _lacks_a_count(self, one: Judged, side: Measured, made: int) -> bool:
        if one.measure is not INSTRUCTIONS or not one.has_finished_twice or one.verdict is SAME_OUTCOME:
            return False
        counts = max(self.budget.counts, 1 if one.verdict.kind in ("same", "not measured") else _COUNTS_OF_A_CHANGE)
        return max(made, len(costs.values_of(INSTRUCTIONS, side.timing))) < counts

    def _rounds_due(self, one: Judged) -> int:
        """How many runs of this search each side should have, by what is known so far."""
        least, states = self.budget.least, {one.old.state, one.now.state} - {"missing"}
        if states == {"unfinished"}:
            return min(least, ROUNDS_IN_VAIN) if self.is_thorough else 1
        if one.verdict.change is None:
            for_the_outcome = _ROUNDS_FOR_A_TIMEOUT if states == {"finished", "unfinished"} else 1
            return max(for_the_outcome, least) if self.is_thorough else for_the_outcome
        if one.measure.is_exact:
            return self.budget.repeat or one.measure.repeat
        made, limit = min(len(one.old.timing.runs), len(one.now.timing.runs)), self._limit(one)
        is_settled = made >= least and one.verdict.change.is_clear_of(limit) and one.verdict.kind != "by chance"
        return made if is_settled else min(made + 1, self.budget.most)

    def _limit(self, one: Judged) -> float:
        own = [q.ratio for q in self.questions or () if q.measure is one.measure and q.is_about(one.search) and q.ratio]
        return own[0] if own else self.budget.limit(one.measure)

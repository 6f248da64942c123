"""Measuring two commits in alternation until it is clear whether one is slower than the other."""

from collections.abc import Collection
from dataclasses import dataclass, replace
from pathlib import Path
from statistics import median

from harness.reporting.checked_runs import Timing
from harness.store.folder import Stored
from harness.store.writer import earlier_results
from harness.tracking.bench import Bench, rounds_in
from harness.tracking.compare import Judged, judge
from harness.tracking.ranks import p_slower
from harness.tracking.repository import Commit
from harness.tracking.searches import Search
from harness.tracking.speed import is_slower
from harness.tracking.thresholds import Thresholds

_CLEAR = 0.02
"""The level at which a ratio counts as clearly above or clearly below the threshold."""
_MOST_EXTENSION = 4


@dataclass(frozen=True)
class Question:
    """Whether one search takes more than `ratio` times as long, in the direction that the duel is about."""

    search: Search
    instance: str
    ratio: float


@dataclass(frozen=True)
class Duels:
    """Runs duels on a bench, and keeps each in a subfolder of `folder`, from which it can be resumed."""

    bench: Bench
    folder: Path
    rounds: int
    thresholds: Thresholds

    def between(self, one: Commit, other: Commit, questions: Collection[Question] | None = None) -> list[Judged]:
        """Judge `other` against `one`, on these searches or on all. Raises CannotRun.

        A search whose ratio is close to its threshold is measured again, up to four times as often. The verdict is
        "slower" if the ratio is above the threshold and significant. As the two commits alternate, a drift of the
        machine cannot cause that.
        """
        folders = {commit: self.folder / f"{one.hash[:12]}-{other.hash[:12]}" / commit.short for commit in (one, other)}
        stored = {commit: earlier_results(folder) for commit, folder in folders.items()}
        least = max(self.rounds, self.thresholds.repeats_needed)
        for _ in range(least * _MOST_EXTENSION):
            waiting = self._waiting(stored[one], stored[other], questions, least)
            if waiting == []:
                break
            instances = sorted({question.instance for question in waiting or ()})
            methods = sorted({question.search.method for question in waiting or ()})
            for commit in [one, other] if rounds_in(stored[one]) % 2 else [other, one]:
                stored[commit] = self.bench.measure(commit, folders[commit], instances, methods)
        return [judged for judged, _ in self._judged(stored[one], stored[other], questions)]

    def _waiting(
        self, old: Stored | None, new: Stored | None, questions: Collection[Question] | None, least: int
    ) -> list[Question] | None:
        """The searches that need another round. None stands for all that there may be."""
        if old is None or new is None:
            return None if questions is None else list(questions)
        found = self._judged(old, new, questions)
        unseen = [question for question in questions or () if question not in [asked for _, asked in found]]
        waiting = [question for judged, question in found if _needs_another_round(judged, question.ratio, least)]
        return waiting + (unseen if rounds_in(new) < least else [])

    def _judged(
        self, old: Stored | None, new: Stored | None, questions: Collection[Question] | None
    ) -> list[tuple[Judged, Question]]:
        assert old is not None and new is not None
        asked = {question.search: question for question in questions or ()}
        found = []
        for judged in judge(old, new, self.thresholds)[0]:
            if questions is None or judged.search in asked:
                default = Question(judged.search, judged.now.instance, self.thresholds.ratio)
                question = asked.get(judged.search, default)
                found.append((self._by_own_ratio(judged, question.ratio), question))
        return found

    def _by_own_ratio(self, judged: Judged, ratio: float) -> Judged:
        if judged.verdict.p is None:
            return judged
        slower = is_slower(judged.old.timing, judged.now.timing, replace(self.thresholds, ratio=ratio))
        return replace(judged, verdict=judged.verdict.as_slowdown() if slower else judged.verdict.as_no_slowdown())


def _needs_another_round(judged: Judged, ratio: float, least: int) -> bool:
    old, now = judged.old.timing, judged.now.timing
    made = min(len(old.runs), len(now.runs))
    if judged.old.state != "finished" or judged.now.state != "finished" or judged.verdict.kind == "wrong":
        stopped_or_started = {judged.old.state, judged.now.state} == {"finished", "unfinished"}
        return stopped_or_started and made < 3  # one timeout may be noise, but each costs the whole limit
    return made < least or (made < least * _MOST_EXTENSION and _is_close(old, now, ratio))


def _is_close(old: Timing, now: Timing, ratio: float) -> bool:
    """Whether the ranks leave it open on which side of the threshold the ratio lies."""
    limits = [ratio * time for time in old.times]
    if median(now.times) > median(limits):
        return p_slower(limits, now.times) > _CLEAR
    return p_slower(now.times, limits) > _CLEAR

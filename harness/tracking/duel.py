"""Measuring two commits in alternation until it is clear whether one is slower than the other.

A shared machine can run at half its speed for seconds at a time. The two runs of a round are made within a moment of
each other, so their ratio is far steadier than either time. A duel therefore goes by the median of the rounds' ratios,
and tests them with Wilcoxon's signed-rank test.
"""

from collections.abc import Collection
from dataclasses import dataclass, replace
from pathlib import Path
from statistics import median

from harness.analysis.ranks import p_above
from harness.analysis.searches import Search
from harness.analysis.thresholds import Thresholds
from harness.analysis.verdicts import Verdict
from harness.store.folder import Stored
from harness.store.writer import earlier_results
from harness.tracking.bench import Bench, rounds_in
from harness.tracking.compare import Judged, judge
from harness.tracking.repository import Commit

_CLEAR = 0.02
"""The level at which a ratio counts as clearly above or clearly below the threshold."""
_MOST_EXTENSION = 4
_ROUNDS_FOR_A_TIMEOUT = 3
"""One timeout may be noise, but each costs the whole limit."""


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

        The verdict is "slower" if the ratio is above the threshold, and significantly above 1. While that is a close
        call, a search is measured again, up to four times as often.
        """
        folders = {commit: self.folder / f"{one.hash[:12]}-{other.hash[:12]}" / commit.short for commit in (one, other)}
        stored = {commit: earlier_results(folder) for commit, folder in folders.items()}
        least = max(self.rounds, self.thresholds.rounds_needed)
        for _ in range(least * _MOST_EXTENSION):
            waiting = self._waiting(stored[one], stored[other], questions, least)
            if waiting == []:
                break
            instances = sorted({question.instance for question in waiting or ()})
            methods = sorted({question.search.method for question in waiting or ()})
            made = min(map(rounds_in, stored.values()))
            for commit in [one, other] if made % 2 else [other, one]:
                if rounds_in(stored[commit]) == made:  # after an interrupt, one side may be a round ahead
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
        waiting = [question for judged, question in found if self._is_open(judged, question.ratio, least)]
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
                found.append((self._by_the_rounds(judged, question.ratio), question))
        return found

    def _by_the_rounds(self, judged: Judged, threshold: float) -> Judged:
        """The verdict on speed by the ratios of the rounds, in place of that of `compare`."""
        if not _is_about_speed(judged):
            return judged
        ratios = _ratios(judged)
        verdict = Verdict("same", "no change", ratio=median(ratios), p=p_above(ratios, 1))
        if median(ratios) > threshold and p_above(ratios, 1) <= self.thresholds.alpha:
            verdict = verdict.as_slowdown()
        return replace(judged, verdict=verdict)

    def _is_open(self, judged: Judged, threshold: float, least: int) -> bool:
        made = min(len(judged.old.timing.runs), len(judged.now.timing.runs))
        if not _is_about_speed(judged):
            stopped_or_started = {judged.old.state, judged.now.state} == {"finished", "unfinished"}
            return stopped_or_started and made < _ROUNDS_FOR_A_TIMEOUT
        if not least <= made < least * _MOST_EXTENSION:
            return made < least
        ratios = _ratios(judged)
        if judged.verdict.kind == "slower":
            return p_above(ratios, threshold) > _CLEAR
        return p_above([1 / ratio for ratio in ratios], 1 / threshold) > _CLEAR


def _is_about_speed(judged: Judged) -> bool:
    return judged.old.state == judged.now.state == "finished" and judged.verdict.kind != "wrong"


def _ratios(judged: Judged) -> list[float]:
    """The new time over the old one in each round. A run that was cut short counts with the time that it had."""
    old, now = ({run.repeat: run.wall_s for run in side.timing.runs} for side in (judged.old, judged.now))
    return [after / before for repeat, before in old.items() if before and (after := now.get(repeat))] or [1.0]

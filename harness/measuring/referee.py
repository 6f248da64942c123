"""The referee: split gives the true answer of each instance once, after the runs and under a time limit of its own."""

import os
from collections.abc import Iterable, Iterator, Sequence
from typing import NamedTuple

from harness.measuring.job import Executor, Job, Setup
from harness.solvers.fingerprints import code_fingerprint, source_fingerprint
from harness.solvers.interface import Outcome
from harness.spec.status import Task
from harness.spec.values import seconds
from harness.store.details import Details
from harness.store.folder import SOLUTIONS
from harness.store.rows import Ruling, Run
from harness.store.truths import REFEREE, Truths
from harness.store.writer import Writer
from vuza.algebra.classes import UpTo
from vuza.errors import InputError

MOST_ONSETS_LISTED = 2_000_000
"""To name a missing class, the referee lists them all if they have no more onsets than this."""

_LEAST_SECONDS = 10
_LIMIT_VARIABLE = "VUZA_REFEREE_SECONDS"


class Doubt(NamedTuple):
    """A question for the referee."""

    n: int
    rhythm: str
    task: Task
    up_to: UpTo


class Referee:
    """It remembers its answers, so it can serve many folders, as when commits are tracked."""

    def __init__(self, executor: Executor, timeout: float) -> None:
        """`timeout` is the limit of the runs that are judged."""
        self._executor = executor
        self._outcomes: dict[Doubt, Outcome] = {}
        try:
            self.seconds = seconds(os.environ.get(_LIMIT_VARIABLE) or max(timeout, _LEAST_SECONDS))
        except ValueError as error:
            raise InputError(f"{_LIMIT_VARIABLE}: {error}") from None

    def answers(self, doubts: Sequence[Doubt]) -> Iterator[tuple[Doubt, Outcome]]:
        new = [doubt for doubt in doubts if doubt not in self._outcomes]
        yield from ((doubt, self._outcomes[doubt]) for doubt in doubts if doubt in self._outcomes)
        for index, outcome in self._executor.run(list(map(self._job, new))):
            self._outcomes[new[index]] = outcome
            yield new[index], outcome

    def rule_on(self, runs: Sequence[Run], details: Details, writer: Writer, trusts_split: bool) -> None:
        """Add the rulings that these runs still need to `details` and to the folder.

        With `trusts_split`, the runs of split are by our own code, so what they have answered is not asked again.
        """

        def add(ruling: Ruling) -> None:
            writer.add_details(Details(rulings=[ruling]))
            details.rulings.append(ruling)

        if trusts_split:
            for ruling in _taken_from_split(runs, Truths(details.rulings, writer.path / SOLUTIONS)):
                add(ruling)
        for needed in _counts_needed, _lists_needed:
            tried = {_doubt_of(ruling) for ruling in details.rulings if self._is_final(ruling)}
            doubts = dict.fromkeys(needed(runs, Truths(details.rulings, writer.path / SOLUTIONS)))
            for doubt, outcome in self.answers([doubt for doubt in doubts if doubt not in tried]):
                has_list = outcome.stored and outcome.status == "ok"
                solutions = writer.add_solutions("referee", *outcome.stored) if has_list and outcome.stored else ""
                add(_ruling(doubt, outcome, solutions, self.seconds))

    def _is_final(self, ruling: Ruling) -> bool:
        return ruling.status == "ok" or (ruling.status == "timeout" and (ruling.timeout_s or 0) >= self.seconds)

    def _job(self, doubt: Doubt) -> Job:
        setup = Setup(REFEREE, "{}", doubt.task, source_fingerprint())
        return Job(setup, doubt.n, tuple(map(int, doubt.rhythm.split())), doubt.up_to, self.seconds, memory=None)


def _taken_from_split(runs: Sequence[Run], truths: Truths) -> Iterable[Ruling]:
    doubted = {(doubt.n, doubt.rhythm) for doubt in _counts_needed(runs, truths)}
    own = [run for run in runs if run.algorithm == REFEREE and run.status == "ok" and run.task != "census"]
    by_doubt = {_doubt_of(run): run for run in own if (run.n, run.rhythm) in doubted}
    return [_ruling(doubt, run, run.solutions, run.timeout_s) for doubt, run in by_doubt.items()]


def _counts_needed(runs: Sequence[Run], truths: Truths) -> Iterator[Doubt]:
    for run in runs:
        if truths.judged(run).referee == "unconfirmed" and truths.answer_to(run) is None:
            yield Doubt(run.n, run.rhythm, "decide" if run.task == "decide" else "count", run.up_to)


def _lists_needed(runs: Sequence[Run], truths: Truths) -> Iterator[Doubt]:
    for run in map(truths.judged, runs):
        onsets = (truths.answer_to(run) or 0) * run.n // len(run.rhythm.split())
        if run.task == "enumerate" and run.missing and onsets <= MOST_ONSETS_LISTED and not truths.has_list_for(run):
            yield _doubt_of(run)


def _doubt_of(row: Run | Ruling) -> Doubt:
    return Doubt(row.n, row.rhythm, row.task, row.up_to)


def _ruling(doubt: Doubt, found: Run | Outcome, solutions: str, limit: float | None) -> Ruling:
    answers = found.translation_classes, found.affine_classes, found.aperiodic_complement
    known = answers if found.status == "ok" else (None, None, None)
    return Ruling(*doubt, found.status, *known, solutions, found.wall_s, limit, code_fingerprint())

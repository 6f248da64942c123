"""Measuring commits in interleaved rounds, so that a drift of the machine touches all of them alike.

Each run of a round becomes the next repeat of its search in a folder.
"""

import random
from collections import Counter, defaultdict
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing, suppress
from dataclasses import dataclass, replace
from itertools import chain
from pathlib import Path
from typing import NamedTuple, TypeVar

import psutil

from harness.executors.local import LocalExecutor
from harness.measuring.job import Job
from harness.measuring.referee import Referee
from harness.measuring.watched_runs import megabytes_under_valgrind, with_count
from harness.plan import Planned, jobs_for
from harness.progress import Rounds
from harness.resuming import Resumed
from harness.revisions.cache import sweep
from harness.revisions.repository import Commit
from harness.revisions.revision import OUTSIDE, CannotRun, Revision
from harness.revisions.subject import Subject
from harness.runner import Ledger, session_of
from harness.solvers.interface import Outcome
from harness.store.folder import Stored
from harness.store.inputs import read_inputs
from harness.store.writer import Writer, earlier_results
from vuza.cores import usable_cores
from vuza.logger import notes

T = TypeVar("T")
U = TypeVar("U")

_MOST_SIDE_BY_SIDE = 4
ROUNDS_IN_VAIN = 2
"""To wait for a time limit in every round would cost much and tell little."""


@dataclass(frozen=True)
class Wanted:
    """One round: each of these searches is run once, with every seed."""

    searches: frozenset[tuple[str, str | None]]
    """The id of an instance, and the label of a method, or None for all methods but those `left_out`."""
    counted: bool = False
    """Whether the instructions are counted too."""
    afresh: bool = False
    """Whether the repeats are spread over servers, as they are in `vuza run`."""
    left_out: frozenset[str] = frozenset()
    watched: bool = False
    """Whether to see the files of every search, and not only of each method's first."""

    def has(self, instance: str, method: str) -> bool:
        return (instance, method) in self.searches or (
            (instance, None) in self.searches and method not in self.left_out
        )


Due = Callable[[Mapping[Commit, Stored], int], Mapping[Commit, Wanted]]
"""From what each commit has stored, and the number of rounds made in this call: what each is to run next."""


class _Task(NamedTuple):
    commit: Commit
    ledger: Ledger
    rows: list[Planned]
    """Identical searches run once."""
    job: Job


class Bench:
    """Holds a revision of each commit that has been measured, and the folders that are being added to."""

    def __init__(self, subject: Subject, newest: Commit) -> None:
        sweep()
        self.subject, self._newest = subject, newest
        self._width = min(usable_cores(), _MOST_SIDE_BY_SIDE)
        self._executor, self._threads = LocalExecutor(1), ThreadPoolExecutor(self._width)
        self.launcher = self._executor.launcher
        self._referee = Referee(self._executor, subject.overrides.timeout or subject.spec.timeout)
        self._revisions: dict[Commit, Revision | CannotRun] = {}
        self._outputs: set[Path] = set()
        """What the builds have written outside their checkouts."""
        self._ledgers: dict[Path, Ledger] = {}
        self._watched: set[tuple[object, ...]] = set()

    def revision(self, commit: Commit) -> Revision:
        """Raises CannotRun."""
        if commit not in self._revisions:
            self._make(commit)
        if isinstance(revision := self._revisions[commit], CannotRun):
            raise revision
        return revision

    def stored_in(self, folder: Path) -> Stored | None:
        """What a folder holds, without the runs that are outdated."""
        if folder in self._ledgers:
            return self._ledgers[folder].stored
        stored = earlier_results(folder)
        return stored and replace(stored, runs=self._kept_of(stored).runs)

    def measure(
        self, wanted: Mapping[Commit, Wanted], folders: Mapping[Commit, Path]
    ) -> Iterator[tuple[Commit, Stored | CannotRun]]:
        """Add a round to the folder of each commit, and give what that then holds, or why the commit cannot run.

        Each search is run for one commit after another, in this order. Servers are loaded side by side, and
        instructions are counted side by side. Nothing runs beside a timed run.
        """
        self._make_side_by_side(wanted)
        tasks = self._tasks(wanted, folders)
        self._side_by_side(self.launcher.load, {task.job.of_its_server: task.job for task in tasks}.values())
        to_count = []
        for task in tasks:
            if self._can_run(task.commit):
                outcome = self.launcher.run(replace(task.job, counted=False))
                if task.job.counted:
                    to_count.append((task, outcome))
                else:
                    self._add(task, outcome)
        megabytes = max((outcome.peak_rss_mb or 0 for _, outcome in to_count), default=0)
        counted = self.as_fits(lambda one: with_count(self.launcher.run, one[0].job, one[1]), to_count, megabytes)
        for (task, _), outcome in zip(to_count, counted, strict=True):
            self._add(task, outcome)
        for commit in wanted:
            yield commit, self._after_a_round(commit, folders[commit])

    def check_answers(self, commit: Commit, wanted: Wanted, folder: Path) -> None:
        """Add one run of each search, whose time will not be compared. So the methods run side by side."""
        by_server = defaultdict(list)
        for task in self._tasks({commit: wanted}, {commit: folder}):
            by_server[task.job.of_its_server].append(task)
        done = self._side_by_side(lambda own: [(one, self.launcher.run(one.job)) for one in own], by_server.values())
        for task, outcome in chain(*done):
            self._add(task, outcome, parallel=min(self._width, len(by_server)))
        self._after_a_round(commit, folder)

    def as_fits(self, function: Callable[[T], U], items: Sequence[T], megabytes: float) -> list[U]:
        """Side by side if there is memory for that many runs of this size under Valgrind, and else in turn."""
        room = psutil.virtual_memory().available / 2**20 / megabytes_under_valgrind(megabytes)
        fits = min(self._width, len(items)) <= room
        return self._side_by_side(function, items) if fits else list(map(function, items))

    def finish(self) -> None:
        """Check and close the folders that have been added to."""
        while self._ledgers:
            with closing((ledger := self._ledgers.popitem()[1]).writer):
                ledger.finish()

    def release(self, commits: Iterable[Commit]) -> None:
        """End the processes that are kept for these commits."""
        done = [one.checkout for commit in commits if isinstance(one := self._revisions.get(commit), Revision)]
        self.launcher.release(lambda setup: setup.checkout in done)

    def close(self) -> None:
        """End all processes. Of the files in the cache, only the builds are kept."""
        self._executor.close()
        self._threads.shutdown(cancel_futures=True)
        for ledger in self._ledgers.values():
            ledger.writer.close()
        for revision in self._revisions.values():
            if isinstance(revision, Revision):
                revision.close()
        sweep()

    def _make(self, commit: Commit, is_alone: bool = True) -> None:
        try:
            made = Revision(self.subject, commit, self.launcher.survey, commit == self._newest)
        except CannotRun as error:
            self._revisions |= {commit: error} if is_alone else {}
            return
        if made.outputs and not is_alone:
            return made.close(keep=False)
        self._revisions[commit] = made
        self._outputs |= made.outputs.keys()

    def _make_side_by_side(self, commits: Iterable[Commit]) -> None:
        """The first build shows whether builds write to a common place. Any that does so or fails is left for later."""
        waiting = [commit for commit in commits if commit not in self._revisions]
        if waiting and not self._revisions:
            self._make(waiting.pop())
        if len(waiting) > 1 and not self._outputs:
            self._side_by_side(lambda commit: self._make(commit, is_alone=False), waiting)

    def _can_run(self, commit: Commit) -> bool:
        try:
            return bool(self.revision(commit))
        except CannotRun:
            return False

    def _tasks(self, wanted: Mapping[Commit, Wanted], folders: Mapping[Commit, Path]) -> list[_Task]:
        by_search: dict[tuple[object, ...], list[_Task]] = defaultdict(list)
        for commit in [commit for commit in wanted if self._can_run(commit)]:
            asked, ledger, groups = wanted[commit], self._ledger(commit, folders[commit]), defaultdict(list)
            made = Counter(run.slot[:3] for run in ledger.runs)
            for planned in self.revision(commit).plan.runs:
                if asked.has(planned.instance, planned.method):
                    planned = replace(planned, repeat=made[planned.slot[:3]] + 1)
                    groups[planned.key, planned.repeat].append(planned)
            for rows, job in zip(groups.values(), jobs_for(list(groups.values())), strict=True):
                job = replace(
                    job, shares_a_server=True, counted=asked.counted, generation=job.generation if asked.afresh else 1
                )
                job = replace(job, is_watched=self._is_to_be_watched(job, asked))
                by_search[rows[0].slot[:3]].append(_Task(commit, ledger, rows, job))
        return [task for tasks in by_search.values() for task in tasks]

    def _is_to_be_watched(self, job: Job, asked: Wanted) -> bool:
        """Without a mount, only watching each search shows whether the commit reaches into the working tree."""
        is_each = asked.watched or not self.subject.is_mounted
        what = (job.setup, job.question) if is_each else (job.setup.checkout, job.setup.method)
        is_first = job.setup.has_inputs and what not in self._watched
        self._watched.add(what)
        return is_first

    def _add(self, task: _Task, outcome: Outcome, parallel: int = 1) -> None:
        try:
            revision = self.revision(task.commit)
            if outcome.sighting:
                task.ledger.add_inputs(OUTSIDE, revision.take(task.rows[0].method, outcome.sighting, self._outputs))
        except CannotRun as error:
            if isinstance(refused := self._revisions[task.commit], Revision):
                refused.close()
                self._revisions[task.commit] = error
            return
        for planned in task.rows:
            task.ledger.add(planned, outcome, parallel)

    def _after_a_round(self, commit: Commit, folder: Path) -> Stored | CannotRun:
        if isinstance(refusal := self._revisions[commit], CannotRun):
            if ledger := self._ledgers.pop(folder, None):  # its runs may be those of other code
                with closing(ledger.writer):
                    ledger.writer.start_afresh()
            return refusal
        self._ledgers[folder].consult(self._referee)
        return self._ledgers[folder].stored

    def _ledger(self, commit: Commit, folder: Path) -> Ledger:
        if folder not in self._ledgers:
            revision, writer = self.revision(commit), Writer(folder)
            stored = earlier_results(folder)
            kept = self._kept_of(stored) if stored else Resumed()
            if kept.outdated:
                notes.info(
                    "stored runs %s; the folder as it was is in %s", next(iter(kept.outdated)), writer.set_aside()
                )
            self._ledgers[folder] = Ledger(
                revision.plan, writer, stored, kept, session_of(revision.plan, self._executor)
            )
            if revision.build_inputs:
                self._ledgers[folder].add_inputs(OUTSIDE, revision.build_inputs)
        return self._ledgers[folder]

    def _kept_of(self, stored: Stored) -> Resumed:
        kept, present = Resumed(stored.runs, read_inputs(stored.path)), self.subject.spec.by_id
        if OUTSIDE in kept.inputs and (change := self.subject.contents.first_change(kept.inputs[OUTSIDE])):
            kept.drop(f"are outdated, as {change}", lambda _: True)
            kept.inputs = {}
        changed = {one.id for one in stored.spec.instances if present.get(one.id) != one}
        kept.drop("are of an instance that the spec has changed", lambda run: run.instance in changed)
        return kept

    def _side_by_side(self, function: Callable[[T], U], items: Iterable[T]) -> list[U]:
        return list(self._threads.map(function, items))


def make_results_folder(folder: Path) -> None:
    """A folder that we make ignores itself, so that it leaves `git status` clean if it lies in a working tree."""
    with suppress(OSError):  # it is there already, or its writer will say why it cannot be used
        folder.mkdir(parents=True)
        (folder / ".gitignore").write_text("*\n")


def alternate(
    bench: Bench,
    folders: Mapping[Commit, Path],
    due: Due,
    announced: int = 0,
    cannot_run: dict[Commit, str] | None = None,
) -> dict[Commit, Stored]:
    """Add rounds to each commit's folder for as long as any are due, and return what the folders then hold.

    The progress is shown if some rounds are `announced`. A commit that gives no runs is entered in `cannot_run`, and
    without that raises CannotRun.
    """
    stored = {commit: held for commit, folder in folders.items() if (held := bench.stored_in(folder)) and held.runs}
    made, shuffle = 0, random.Random(0)
    with closing(Rounds(announced)) as progress:
        while wanted := {c: own for c, own in due(stored, made).items() if c not in (cannot_run or {})}:
            order = shuffle.sample(list(wanted), len(wanted))
            if len(folders) == 2:  # each goes first as often as the other
                order = list(wanted)[:: -1 if made % 2 else 1]
            made += 1
            progress.begin_round(made, len(order))
            for commit, found in bench.measure({commit: wanted[commit] for commit in order}, folders):
                if not isinstance(found, CannotRun):
                    stored[commit] = found
                elif cannot_run is None:
                    bench.finish()
                    raise found
                else:
                    cannot_run[commit] = found.reason
                    stored.pop(commit, None)
                progress.advance()
    bench.finish()
    return stored

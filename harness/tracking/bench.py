"""Measuring commits one round at a time. Each run of a round becomes the next repeat of its search in a folder."""

import shutil
from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from contextlib import closing, contextmanager
from dataclasses import replace
from pathlib import Path
from typing import Any

from harness.revisions.cache import Entry, sweep
from harness.revisions.messages import Loading, Profiling, Reloading, Request, Round, Timing, Wanted
from harness.revisions.repository import Commit
from harness.revisions.revision import CannotRun
from harness.revisions.subject import Subject
from harness.solvers.outcome import Profile
from harness.store.folder import Stored, read_folder
from harness.store.joining import Joined
from harness.store.writer import Writer, earlier_results
from harness.tracking.revisions import Revisions
from vuza.errors import InputError
from vuza.logger import notes

Measurement = tuple[Commit, Stored | CannotRun]
"""A commit, and all that its folder holds after a round, or why it gave no runs."""


class Bench:
    """Holds a revision of each commit that has been measured. The folder `scratch` lasts as long as it does."""

    def __init__(self, subject: Subject, scratch: Path) -> None:
        self.subject, self.scratch = subject, scratch
        self._rounds = scratch / "rounds"
        spec = subject.source if isinstance(subject.source, Path) else scratch / "experiment.yaml"
        if isinstance(subject.source, str):
            spec.write_text(subject.source, encoding="utf-8")
        self.revisions = Revisions(subject, spec)

    def stored_in(self, folder: Path) -> Stored | None:
        """What a folder holds. The runs of an instance that the spec now defines otherwise are set aside."""
        stored, present = earlier_results(folder), self.subject.spec.by_id
        changed = {one.id for one in stored.spec.instances if present.get(one.id, one) != one} if stored else set()
        if stored is None or not changed:
            return stored
        runs = [run for run in stored.runs if run.instance not in changed]
        spec = stored.spec.with_changes(instances=[present.get(one.id, one) for one in stored.spec.instances])
        with closing(Writer(folder)) as writer:
            if len(runs) < len(stored.runs):
                notes.info("the spec has changed an instance; the folder as it was is in %s", writer.set_aside())
            return Joined([replace(stored, spec=spec, runs=runs)]).write(writer)

    def measure(self, wanted: Mapping[Commit, Wanted], folders: Mapping[Commit, Path]) -> Iterator[Measurement]:
        """Add a round to the results folder of each commit, in this order.

        A few commits at a time are loaded side by side, and counted side by side. Nothing runs beside a timed run.
        """
        waiting, width = list(wanted), self.revisions.width
        while waiting:
            group, waiting = {commit: wanted[commit] for commit in waiting[:width]}, waiting[width:]
            for commit, answer in self._round_of(group):
                yield commit, answer if isinstance(answer, CannotRun) else _added(self._out(commit), folders[commit])
            self.revisions.make_room()

    def profiles(self, commits: Sequence[Commit], question: Profiling, megabytes: float) -> list[Profile]:
        """A profile of each commit, of a search that takes this much memory. Raises CannotRun."""
        questions = dict.fromkeys(commits, question)
        is_timed = question.instrument == "time"
        answers = dict(self.revisions.in_turn(questions) if is_timed else self.revisions.as_fits(questions, megabytes))
        self.revisions.make_room()
        if failures := [answer for answer in answers.values() if isinstance(answer, CannotRun)]:
            raise failures[0]
        return [answers[commit] for commit in commits]

    def _round_of(self, group: Mapping[Commit, Wanted]) -> Iterator[tuple[Commit, Any]]:
        """Yield each commit as its round is stored in `_out`, or as it fails."""
        shutil.rmtree(self._rounds, ignore_errors=True)
        revisions = self.revisions
        loadings: dict[Commit, Request] = {}
        for commit, wanted in group.items():
            if commit not in revisions.loaded:
                loadings[commit] = Loading(wanted)
            elif wanted.afresh:
                loadings[commit] = Reloading(wanted)
        answers = revisions.side_by_side(loadings)
        counted = [commit for commit in group if group[commit].counted and commit in revisions.loaded]
        answers.update(revisions.in_turn({commit: Timing(group[commit]) for commit in counted}))
        yield from ((commit, answer) for commit, answer in answers.items() if isinstance(answer, CannotRun))

        rounds = {commit: Round(group[commit], self._out(commit)) for commit in group if commit in revisions.loaded}
        counts = {commit: rounds.pop(commit) for commit in counted if commit in rounds}
        yield from revisions.in_turn(rounds)
        yield from revisions.as_fits(counts, megabytes=max((answers[commit] for commit in counts), default=0))

    def _out(self, commit: Commit) -> Path:
        return self._rounds / f"of-{commit.hash}"


@contextmanager
def bench_for(subject: Subject) -> Iterator[Bench]:
    """A bench whose processes are gone when the block ends, and of whose files only the builds are kept."""
    sweep()
    try:
        with closing(Entry()) as scratch:
            bench = Bench(subject, scratch.folder)
            with closing(bench.revisions):
                yield bench
    finally:
        sweep()


def make_results_folder(folder: Path) -> None:
    """A folder that we make ignores itself, so that it leaves `git status` clean if it lies in a working tree."""
    try:
        if not folder.exists():
            folder.mkdir(parents=True)
            (folder / ".gitignore").write_text("*\n")
        elif not folder.is_dir():
            raise InputError(f"{folder} cannot be used as a results folder: it is a file")
    except OSError as error:
        raise InputError(f"{folder} cannot be used as a results folder: {error.strerror}") from None


def _added(out: Path, folder: Path) -> Stored:
    """Add the round that lies in `out` to a results folder, and return all that this then holds."""
    earlier = earlier_results(folder)
    latest = _following(earlier, read_folder(out))
    with closing(Writer(folder)) as writer:
        return Joined([earlier, latest] if earlier else [latest]).write(writer)


def _following(earlier: Stored | None, latest: Stored) -> Stored:
    """The runs of a round, each numbered as the next repeat of its search."""
    made = Counter(run.slot[:3] for run in (earlier.runs if earlier else []))
    runs = [replace(run, repeat=made[run.slot[:3]] + 1) for run in latest.runs]
    solves = [replace(s, repeat=made[s.instance, s.method, s.seed] + 1) for s in latest.details.solves]
    spec = latest.spec.with_changes(repeat=max((run.repeat for run in runs), default=1))
    return replace(latest, spec=spec, runs=runs, details=replace(latest.details, solves=solves))

"""Measuring commits one round at a time. Each run of a round becomes the next repeat of its search in a folder."""

import shutil
from collections import Counter
from collections.abc import Callable, Iterator, Mapping
from contextlib import closing, contextmanager
from dataclasses import replace
from itertools import product
from pathlib import Path
from typing import Any

import psutil

from harness.store.details import Details
from harness.store.folder import Stored, read_folder
from harness.store.joining import Joined
from harness.store.writer import Writer, earlier_results
from harness.tracking.build_cache import Entry, sweep
from harness.tracking.messages import Loading, Round, Wanted
from harness.tracking.repository import Commit
from harness.tracking.revision import CannotRun, Revision
from harness.tracking.subject import Subject
from vuza.cores import usable_cores
from vuza.errors import InputError
from vuza.logger import notes

_MOST_KEPT_LOADED = 24
_MOST_MEMORY_PERCENT = 60
_MOST_SIDE_BY_SIDE = 4

Measurement = tuple[Commit, Stored | CannotRun]
"""A commit, and all that its folder holds after a round, or why it gave no runs."""


class Bench:
    """Holds a revision of each commit that has been measured. The folder `scratch` lasts as long as it does."""

    def __init__(self, subject: Subject, scratch: Path) -> None:
        self.subject, self.scratch = subject, scratch
        self._revisions: dict[Commit, Revision] = {}
        self._loaded: list[Commit] = []
        self._width = min(usable_cores(), _MOST_SIDE_BY_SIDE)
        self._spec = subject.source if isinstance(subject.source, Path) else scratch / "experiment.yaml"
        if isinstance(subject.source, str):
            self._spec.write_text(subject.source, encoding="utf-8")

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

        A few commits at a time are loaded side by side. Nothing else runs while one of them is timed.
        """
        waiting = list(wanted)
        while waiting:
            group, waiting = waiting[: self._width], waiting[self._width :]
            loaded = self._side_by_side({c: Loading(wanted[c]) for c in group if c not in self._loaded})
            for commit in group:
                answer, out = loaded.get(commit), self.scratch / "round"
                if not isinstance(answer, CannotRun):
                    shutil.rmtree(out, ignore_errors=True)
                    answer = self._side_by_side({commit: Round(wanted[commit], out)})[commit]
                yield commit, answer if isinstance(answer, CannotRun) else _added(out, folders[commit])
            self._make_room()

    def ask(self, commit: Commit, question: object) -> Any:
        """Put a question to the commit's worker, which stays loaded if there is room. Raises CannotRun."""
        answer = self._side_by_side({commit: question})[commit]
        self._make_room()
        if isinstance(answer, CannotRun):
            raise answer
        return answer

    def release(self, commit: Commit) -> None:
        """End the processes that are kept for the commit's next round."""
        if commit in self._loaded:
            self._loaded.remove(commit)
            self._revisions[commit].release()

    def close(self) -> None:
        for revision in self._revisions.values():
            revision.close()

    def _side_by_side(self, questions: Mapping[Commit, object]) -> dict[Commit, Any]:
        """The answer of each commit's worker, or the CannotRun that tells why there is none."""
        answers: dict[Commit, Any] = {}
        steps: list[Callable[[Commit], Any]] = [
            lambda commit: self._revision_of(commit).start(),
            lambda commit: self._revisions[commit].put(questions[commit]),
            lambda commit: self._revisions[commit].answer(),
        ]
        for step, commit in product(steps, questions):
            if not isinstance(answers.get(commit), CannotRun):
                try:
                    answers[commit] = step(commit)
                except CannotRun as error:
                    answers[commit] = error
        for commit, answer in answers.items():
            if isinstance(answer, CannotRun):
                self.release(commit)
            elif commit not in self._loaded:
                self._loaded.append(commit)
        return answers

    def _revision_of(self, commit: Commit) -> Revision:
        if commit not in self._revisions:
            self._revisions[commit] = Revision(self.subject, commit, self._spec)
        return self._revisions[commit]

    def _make_room(self) -> None:
        """Release the commits that were loaded first, while there are too many. The two of a duel always stay."""
        while len(self._loaded) > 2 and (
            len(self._loaded) > _MOST_KEPT_LOADED or psutil.virtual_memory().percent > _MOST_MEMORY_PERCENT
        ):
            self.release(self._loaded[0])


@contextmanager
def bench_for(subject: Subject) -> Iterator[Bench]:
    """A bench whose processes are gone when the block ends, and of whose files only the builds are kept."""
    sweep()
    try:
        with closing(Entry()) as scratch, closing(Bench(subject, scratch.folder)) as bench:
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
    return replace(
        latest, spec=spec, runs=runs, details=Details(solves, latest.details.families, latest.details.refutations)
    )

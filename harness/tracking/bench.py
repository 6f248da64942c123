"""Measuring commits one round at a time. A round runs each search once, and becomes the next repeat of its folder."""

import shutil
import tempfile
from collections import Counter
from collections.abc import Collection, Iterator
from contextlib import closing, contextmanager, suppress
from dataclasses import replace
from pathlib import Path

import psutil

from harness.store.details import Details
from harness.store.folder import Stored, read_folder
from harness.store.joining import Joined
from harness.store.writer import Writer, earlier_results
from harness.tracking.checkouts import PluginCheckout, VuzaCheckout
from harness.tracking.plugin_worker import Round
from harness.tracking.repository import WORKING_TREE, Commit, GitError
from harness.tracking.subject import Subject
from vuza.errors import InputError, VuzaError

_MOST_KEPT_LOADED = 24
_MOST_MEMORY_PERCENT = 60


class CannotRun(VuzaError):
    """A commit gives no runs at all."""

    def __init__(self, commit: Commit, reason: str) -> None:
        super().__init__(f"{commit} cannot run: {reason}")
        self.commit, self.reason = commit, reason


class Bench:
    """Holds a checkout of each commit that has been measured, in the folder `scratch`."""

    def __init__(self, subject: Subject, scratch: Path) -> None:
        self.subject, self.scratch = subject, scratch
        self._checkouts: dict[Commit, VuzaCheckout | PluginCheckout] = {}
        self._loaded: set[Commit] = set()
        self._spec = subject.source if isinstance(subject.source, Path) else scratch / "experiment.yaml"
        if isinstance(subject.source, str):
            self._spec.write_text(subject.source, encoding="utf-8")

    def measure(
        self, commit: Commit, folder: Path, instances: Collection[str] = (), methods: Collection[str] = ()
    ) -> Stored:
        """Add a round to the results folder, and return all that it then holds. Raises CannotRun.

        By default the round has every method, and every instance but those on which nothing has ever finished.
        """
        earlier = earlier_results(folder)
        wanted = Round(self.scratch / "round", tuple(instances or self._worth_another_try(earlier)), tuple(methods))
        latest = _as_repeat(self._one_round(commit, wanted), rounds_in(earlier) + 1)
        with closing(Writer(folder)) as writer:
            return Joined([earlier, latest] if earlier else [latest]).write(writer)

    def release(self, commit: Commit) -> None:
        """End the processes that are kept for the commit's next round."""
        if commit in self._checkouts:
            self._checkouts[commit].close()
        self._loaded.discard(commit)

    def close(self) -> None:
        for commit in self._checkouts:
            self.release(commit)

    def _worth_another_try(self, earlier: Stored | None) -> list[str]:
        """Whether to measure an instance again.

        To wait for a time limit in every round would cost much and tell little, so two such rounds are enough.
        """
        if earlier is None or rounds_in(earlier) < 2:
            return self.subject.instance_ids
        alive = {run.instance for run in earlier.runs if run.status in ("ok", "error")}
        return [name for name in self.subject.instance_ids if name in alive] or self.subject.instance_ids[:1]

    def _one_round(self, commit: Commit, wanted: Round) -> Stored:
        """Run one round of a commit. What the round has stored decides whether it ran. Its messages only explain."""
        shutil.rmtree(wanted.out, ignore_errors=True)
        reason = self._checkout(commit).run(wanted)
        with suppress(InputError):
            stored = read_folder(wanted.out)
            made = Counter(run.instance for run in stored.runs)
            each = len(stored.spec.methods) * len(stored.spec.seeds or [0])
            if len(made) >= len(wanted.instances) and min(made.values()) == each:
                self._keep_loaded_if_there_is_room(commit)
                return stored
        self.release(commit)
        raise CannotRun(commit, reason)

    def _keep_loaded_if_there_is_room(self, commit: Commit) -> None:
        self._loaded.add(commit)
        if len(self._loaded) > _MOST_KEPT_LOADED or psutil.virtual_memory().percent > _MOST_MEMORY_PERCENT:
            self.release(commit)

    def _checkout(self, commit: Commit) -> VuzaCheckout | PluginCheckout:
        subject = self.subject
        if commit not in self._checkouts:
            if lack := subject.lack_in(commit):
                raise CannotRun(commit, lack)
            if commit == WORKING_TREE and not subject.tracked_plugins:
                folder = subject.repository.root  # in place, where its kernels are compiled already
            else:
                folder = Path(tempfile.mkdtemp(prefix=f"{commit.short}-", dir=self.scratch))
                try:
                    subject.repository.copy(commit, folder)
                except GitError as error:
                    raise CannotRun(commit, f"git cannot check it out: {error}") from None
            kind = PluginCheckout if subject.tracked_plugins else VuzaCheckout
            self._checkouts[commit] = kind(subject, folder, self._spec)
        return self._checkouts[commit]


@contextmanager
def bench_for(subject: Subject) -> Iterator[Bench]:
    """A bench whose checkouts and processes are gone when the block ends."""
    with (
        tempfile.TemporaryDirectory(prefix="vuza-", ignore_cleanup_errors=True) as scratch,
        closing(Bench(subject, Path(scratch).resolve())) as bench,
    ):
        yield bench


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


def rounds_in(stored: Stored | None) -> int:
    return max((run.repeat for run in stored.runs), default=0) if stored else 0


def _as_repeat(stored: Stored, repeat: int) -> Stored:
    runs = [replace(run, repeat=repeat) for run in stored.runs]
    solves = [replace(solve, repeat=repeat) for solve in stored.details.solves]
    details = Details(solves, stored.details.families, stored.details.refutations)
    return replace(stored, spec=stored.spec.with_changes(repeat=repeat), runs=runs, details=details)

"""A commit, its build, which is kept between commands, and a worker that has it loaded."""

import hashlib
import json
import os
import platform
import subprocess
import sys
import time
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any, NoReturn

from harness.git import GitError, commit_of, without_git_variables
from harness.measuring.helper_process import HelperProcess
from harness.privacy import Mask
from harness.revisions import checkout as copying
from harness.revisions.build import build, toolchain
from harness.revisions.cache import KEY_LENGTH, Entry
from harness.revisions.messages import Assignment
from harness.revisions.repository import WORKING_TREE, Commit
from harness.revisions.subject import Subject
from harness.solvers.checkout import Checkout
from harness.solvers.local_modules import top_level_names
from vuza.errors import InputError, VuzaError

_LEAST_LOADING_SECONDS = 60


class CannotRun(VuzaError):
    """A commit gives no runs at all."""

    def __init__(self, commit: Commit, reason: str) -> None:
        super().__init__(f"{commit} cannot run: {reason}")
        self.commit, self.reason = commit, reason


class Revision:
    """Making one checks the commit out and builds it, unless the cache has it. All methods raise CannotRun.

    A question takes three calls: `start`, `put` and `answer`. The worker is busy between them, so several revisions can
    work at the same time.
    """

    def __init__(self, subject: Subject, commit: Commit, spec: Path) -> None:
        if lack := subject.lack_in(commit):
            raise CannotRun(commit, lack)
        self._subject, self._commit, self._spec = subject, commit, spec
        self._loading_seconds = max(_LEAST_LOADING_SECONDS, subject.overrides.timeout or subject.spec.timeout)
        self._worker: HelperProcess | None = None
        self._loading_since: float | None = None
        is_in_place = commit == WORKING_TREE and not subject.tracked_plugins  # its kernels are compiled there already
        self._entry = None if is_in_place else Entry(_key_of(subject, commit))
        self._folder = self._entry.folder if self._entry else subject.repository.root
        self._plugins = (*(self._folder / path for path in subject.tracked_plugins), *subject.fixed_plugins)
        try:
            self._build()
        except BaseException:
            self.close()
            raise

    def start(self) -> None:
        """Have a worker load the commit, unless one has done so."""
        if self._worker is not None:
            return
        with self._failures_explained():
            checkout, variables = self._checkout(), without_git_variables()
            self._worker = HelperProcess(
                "harness.tracking.worker",
                variables if checkout.holds_vuza else checkout.environment(variables),
                cwd=self._folder,
                stderr=subprocess.DEVNULL,
            )
            self._loading_since = time.monotonic()
            self._worker.send(Assignment(self._spec, self._subject.overrides, checkout, self._plugins))

    def put(self, question: object) -> None:
        """Send a question, as soon as the worker has loaded the commit."""
        with self._failures_explained():
            self._loaded_worker().send(question)

    def answer(self) -> Any:
        """Wait for the answer to the last question. A text in reply is the reason for a failure."""
        with self._failures_explained():
            answer = self._loaded_worker().receive()
            if answer and isinstance(answer, str):
                raise InputError(answer)
        return answer

    def release(self) -> None:
        """End the processes that are kept for the next question."""
        if self._worker is not None:
            self._worker.close()
            self._worker = None

    def close(self) -> None:
        self.release()
        if self._entry is not None:
            self._entry.close()

    def _build(self) -> None:
        root, entry = self._subject.repository.root, self._entry
        if entry and entry.is_built:
            return
        with self._failures_explained():
            if entry:
                if self._commit == WORKING_TREE:
                    copying.copy_working_tree(root, self._folder)
                else:
                    copying.check_out(root, self._commit.hash, self._folder)
                copying.retarget_links(root, self._folder)
            build(self._checkout(), self._plugins)
        if entry and self._commit != WORKING_TREE:
            entry.keep()

    def _loaded_worker(self) -> HelperProcess:
        assert self._worker is not None
        if self._loading_since is not None:
            deadline, self._loading_since = self._loading_since + self._loading_seconds, None
            try:
                refusal = self._worker.receive(cancelled=lambda: time.monotonic() > deadline)
            except EOFError:
                if time.monotonic() <= deadline:
                    raise
                refusal = f"importing it did not end in {self._loading_seconds:g} s"
            if refusal:
                raise InputError(refusal)
        return self._worker

    def _checkout(self) -> Checkout:
        root, commit = self._subject.repository.root, self._commit
        name = commit.hash or commit_of(root, ["."], untracked=True) or ""
        if not self._subject.tracked_plugins:
            return Checkout(self._folder, root, name, commit.subject, holds_vuza=True)
        places = _places_of_modules(self._subject)
        roots = tuple(folder for place in places if (folder := self._folder / place).is_dir())
        names = top_level_names([*roots, *(root / place for place in places)])
        names -= {Path(path).stem for path in self._subject.tracked_plugins}  # it may be named for what it wraps
        return Checkout(self._folder, root, name, commit.subject, False, roots, frozenset(names))

    @contextmanager
    def _failures_explained(self) -> Iterator[None]:
        try:
            yield
        except (EOFError, ConnectionError):
            self._give_up("the process that loads it crashed")
        except GitError as error:
            self._give_up(f"git cannot check it out: {error}")
        except InputError as error:
            self._give_up(str(error))

    def _give_up(self, reason: str) -> NoReturn:
        self.release()
        raise CannotRun(self._commit, Mask().hide(reason.replace(f"{self._folder}{os.sep}", ""))) from None


def _places_of_modules(subject: Subject) -> list[Path]:
    """Where in the repository a plug-in's modules may lie: its top, `src`, and what the user has on Python's path.

    The last covers a package that is installed in editable mode.
    """
    root, prefix = subject.repository.root, Path(sys.prefix).resolve()
    on_path = [path for entry in sys.path if entry and not (path := Path(entry).resolve()).is_relative_to(prefix)]
    own = [
        path.relative_to(root) for path in on_path if path.is_relative_to(root) and "site-packages" not in path.parts
    ]
    return list(dict.fromkeys([Path(), Path("src"), *own]))


def _key_of(subject: Subject, commit: Commit) -> str | None:
    """A hash of all that a build depends on. With another compiler, a kept build would differ from a fresh one."""
    if commit == WORKING_TREE:
        return None
    facts = [str(subject.repository.root), commit.hash, subject.tracked_plugins, sys.version, platform.machine()]
    return hashlib.sha256(json.dumps([*facts, toolchain()]).encode()).hexdigest()[:KEY_LENGTH]

"""The revisions of a command: which of them stay loaded, and putting questions to several of them."""

from collections.abc import Callable, Iterable, Iterator, Mapping
from itertools import product
from pathlib import Path
from typing import Any

import psutil

from harness.measuring.watched_runs import megabytes_under_valgrind
from harness.revisions.messages import Request
from harness.revisions.repository import Commit
from harness.revisions.revision import CannotRun, Revision
from harness.revisions.subject import Subject
from vuza.cores import usable_cores

_MOST_KEPT_LOADED = 24
_MOST_MEMORY_PERCENT = 60
_MOST_SIDE_BY_SIDE = 4


class Revisions:
    """A revision is made when its commit is first asked. One that cannot run has a CannotRun for its answer."""

    def __init__(self, subject: Subject, spec: Path) -> None:
        self._subject, self._spec = subject, spec
        self._revisions: dict[Commit, Revision] = {}
        self.loaded: list[Commit] = []
        self.width = min(usable_cores(), _MOST_SIDE_BY_SIDE)
        """How many may work side by side."""

    def in_turn(self, questions: Mapping[Commit, Request]) -> Iterator[tuple[Commit, Any]]:
        for commit, question in questions.items():
            yield from self.side_by_side({commit: question}).items()

    def as_fits(self, questions: Mapping[Commit, Request], megabytes: float) -> Iterable[tuple[Commit, Any]]:
        """Side by side if there are cores and memory for that many runs under Valgrind, and else in turn."""
        room = psutil.virtual_memory().available / 2**20 / megabytes_under_valgrind(megabytes)
        fits = len(questions) <= min(self.width, room)
        return self.side_by_side(questions).items() if fits else self.in_turn(questions)

    def side_by_side(self, questions: Mapping[Commit, Request]) -> dict[Commit, Any]:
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
            elif commit not in self.loaded:
                self.loaded.append(commit)
        return answers

    def _revision_of(self, commit: Commit) -> Revision:
        if commit not in self._revisions:
            self._revisions[commit] = Revision(self._subject, commit, self._spec)
        return self._revisions[commit]

    def make_room(self) -> None:
        """Release the commits that were loaded first, while there are too many. The two of a duel always stay."""
        while len(self.loaded) > 2 and (
            len(self.loaded) > _MOST_KEPT_LOADED or psutil.virtual_memory().percent > _MOST_MEMORY_PERCENT
        ):
            self.release(self.loaded[0])

    def release(self, commit: Commit) -> None:
        """End the processes that are kept for the commit's next round."""
        if commit in self.loaded:
            self.loaded.remove(commit)
            self._revisions[commit].release()

    def close(self) -> None:
        for revision in self._revisions.values():
            revision.close()

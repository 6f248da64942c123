"""Seeing which paths a user's solver depends on, without putting anything on its clock. This executes in the server.

Three things are traced in full: loading a Python plug-in, a run on a tiny rhythm before the first timed run, and a
second run of each search that is short. A long search is not run again. Of it we see the files of the solver's folder
that are read meanwhile, and the libraries that it has loaded. Where the system shows neither, the whole folder counts.

No traced run is stopped halfway on purpose, so the files that a solver writes are as a whole run leaves them.
"""

import os
import tempfile
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager, suppress
from dataclasses import replace
from importlib.util import source_from_cache
from pathlib import Path
from typing import IO

from harness.measuring.inputs.contents import is_bystander, modified_since, now
from harness.measuring.inputs.folder_watch import FolderWatch
from harness.measuring.job import Job
from harness.solvers.outcome import Outcome, Sighting
from harness.solvers.python import WARM_UP
from harness.solvers.tracing import Use, traced, uses_in

_LONGEST_RUN_REPEATED, _SECONDS_FOR_A_REPEAT, _SECONDS_FOR_THE_TINY_RHYTHM = 0.5, 20, 5

TracedRun = Callable[[Job, IO[bytes]], bool]
"""Runs a job with its process `traced` into the file, and says whether it has ended by itself."""


class Lookout:
    def __init__(self, folders: Sequence[Path]) -> None:
        """`folders` are those that the solver lies in."""
        self._folders = folders
        self._watch: FolderWatch | None = None
        self._unreported = Sighting()
        self._outputs: set[str] = set()
        """The files that a traced run has written before it read them."""

    @contextmanager
    def while_loading(self) -> Iterator[None]:
        with tempfile.TemporaryFile() as log:
            start = now()
            with traced(log):
                yield
            self._take_trace(log, start)

    def around(self, job: Job, timed_run: Callable[[], Outcome], traced_run: TracedRun) -> Outcome:
        """Make the timed run, and add to its outcome all that has been seen since the last one."""
        if self._watch is None:
            seconds = min(job.timeout, _SECONDS_FOR_THE_TINY_RHYTHM)
            self._is_traceable = self._trace(
                traced_run, replace(job, n=WARM_UP[0], rhythm=WARM_UP[1], timeout=seconds)
            )[0]
            self._watch = FolderWatch()
            self._watch.add(folder for folder, _ in self._walk())
        self._watch.take()
        start, outcome = now(), timed_run()
        watched, seen = self._watch.take(), self._unreported
        seen.read |= outcome.loaded_files
        self._watch.add(filter(os.path.isdir, watched[1] if watched else ()))
        seen.made |= watched[1] if watched else set()
        is_short = outcome.status == "ok" and (outcome.wall_s or 0) <= _LONGEST_RUN_REPEATED
        if not (
            is_short and self._is_traceable and self._trace(traced_run, replace(job, timeout=_SECONDS_FOR_A_REPEAT))[1]
        ):
            if watched and self._is_traceable:
                seen.read |= {_source_of(path) for path in watched[0] if not is_bystander(path)}
            else:
                self._take_whole_folder(start)
        seen.changed = {path for path in seen.read if modified_since(path, start)}
        seen.read -= {path for path in self._outputs if path in seen.changed or not os.path.lexists(path)}
        self._unreported = Sighting()
        return replace(outcome, sighting=seen)

    def _trace(self, traced_run: TracedRun, job: Job) -> tuple[bool, bool]:
        """Whether the run could be traced, and whether it was traced to its end."""
        with tempfile.TemporaryFile() as log:
            start = now()
            has_ended = traced_run(job, log)
            is_traced = self._take_trace(log, start)
        return is_traced, is_traced and has_ended

    def _take_trace(self, log: IO[bytes], start: int) -> bool:
        seen, first = self._unreported, dict[str, Use]()
        for use, given, is_relative in uses_in(log):
            path = str(Path(given))
            seen.uses_working_folder |= is_relative and not os.path.isdir(path)
            if use == "list":
                seen.listed.add(path)
            elif first.get(path, "look") == "look":
                first[path] = use
        outputs = {
            path for path, use in first.items() if use == "write" or (use == "look" and modified_since(path, start))
        }
        self._outputs |= outputs
        seen.read |= first.keys() - outputs
        seen.made |= outputs
        return bool(first)

    def _take_whole_folder(self, start: int) -> None:
        """What has been modified while the run went on is taken for its output, unless it is known to be read."""
        seen = self._unreported
        for folder, names in self._walk():
            files = {path for name in names if not is_bystander(path := os.path.join(folder, name))}
            self._outputs |= {path for path in files - seen.read if modified_since(path, start)}
            seen.read |= files - self._outputs
            seen.made |= files & self._outputs
            seen.listed.add(folder)

    def _walk(self) -> Iterable[tuple[str, list[str]]]:
        for top in self._folders:
            for folder, inner, names in os.walk(top):
                inner[:] = [name for name in inner if not is_bystander(os.path.join(folder, name))]
                yield folder, names


def _source_of(path: str) -> str:
    """Python reads a module's bytecode in place of its source."""
    with suppress(ValueError):
        return source_from_cache(path)
    return path

"""Seeing which paths a user's solver depends on, without putting anything on its clock. This executes in the server.

Three things are traced in full: loading a Python plug-in, a run on a tiny rhythm before the first timed run, and a
second run of each search that is short. A long search is not run again. Of it we see the files of the solver's folder
that are read meanwhile, and the libraries that it has loaded. Where the system shows neither, the whole folder counts.

No traced run is stopped halfway on purpose, so the files that a solver writes are as a whole run leaves them.
"""

import ctypes
import os
import struct
import sys
import tempfile
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager, suppress
from dataclasses import replace
from functools import lru_cache
from importlib.util import source_from_cache
from pathlib import Path
from typing import IO

from harness.measuring.inputs.contents import is_bystander, modified_since, now
from harness.measuring.job import Job
from harness.solvers.interface import Outcome, Sighting
from harness.solvers.python import WARM_UP
from harness.solvers.tracing import Use, traced, uses_in

_LONGEST_RUN_REPEATED, _SECONDS_FOR_A_REPEAT, _SECONDS_FOR_THE_TINY_RHYTHM = 0.5, 20, 5

_MOST_WATCHES = 16

TracedRun = Callable[[Job, IO[bytes]], bool]
"""Runs a job with its process `traced` into the file, and says whether it has ended by itself."""

_ACCESS, _MODIFY, _CLOSE_WRITE, _CLOSE_READ, _MOVED_TO, _CREATE = 0x1, 0x2, 0x8, 0x10, 0x80, 0x100
_OVERFLOW, _OF_A_FOLDER = 0x4000, 0x40000000
_READING, _WRITING = _ACCESS | _CLOSE_READ, _MODIFY | _CLOSE_WRITE | _MOVED_TO | _CREATE
_EVENT = struct.Struct("iIII")


class FolderWatch:
    """Learns from Linux's inotify which files of a folder are read and written. That holds no run up.

    It cannot tell who has used a file, so it errs on the side of too many.
    """

    def __init__(self) -> None:
        self._library = ctypes.CDLL(None)
        self._events = self._library.inotify_init1(os.O_NONBLOCK | os.O_CLOEXEC) if sys.platform == "linux" else -1
        self._folders: dict[int, str] = {}
        self._sees_all = self._events >= 0

    def __del__(self) -> None:
        if self._events >= 0:
            os.close(self._events)

    def add(self, folders: Iterable[str]) -> None:
        for folder in folders if self._sees_all else ():
            watch = self._library.inotify_add_watch(self._events, os.fsencode(folder), _READING | _WRITING)
            self._folders[watch] = folder
            if watch < 0:
                self._sees_all = False
                return

    def take(self) -> tuple[set[str], set[str]] | None:
        """The paths that were first read, and those first written, since the last call. None if any may be missing."""
        first: dict[str, int] = {}
        is_whole = self._sees_all
        with suppress(OSError):
            while events := os.read(self._events, 1 << 16):
                place = 0
                while place < len(events):
                    watch, kind, _, length = _EVENT.unpack_from(events, place)
                    place += _EVENT.size + length
                    name = os.fsdecode(events[place - length : place].rstrip(b"\0"))
                    is_whole &= not kind & _OVERFLOW
                    if name and (kind & _WRITING or not kind & _OF_A_FOLDER):
                        first.setdefault(os.path.join(self._folders[watch], name), kind)
        read = {path for path, kind in first.items() if kind & _READING}
        return (read, first.keys() - read) if is_whole else None


class Lookout:
    def __init__(self, folders: Sequence[Path]) -> None:
        """`folders` are those that the solver lies in."""
        self._folders = folders
        self._is_traceable: bool | None = None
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
        if self._is_traceable is None:
            seconds = min(job.timeout, _SECONDS_FOR_THE_TINY_RHYTHM)
            tiny = replace(job, n=WARM_UP[0], rhythm=WARM_UP[1], timeout=seconds)
            self._is_traceable = self._trace(traced_run, tiny)[0]
        watch = _watch_on(tuple(self._folders))
        watch.take()
        start, outcome = now(), timed_run()
        watched, seen = watch.take(), self._unreported
        seen.read |= outcome.loaded_files
        watch.add(filter(os.path.isdir, watched[1] if watched else ()))
        seen.made |= watched[1] if watched else set()
        is_short = outcome.status == "ok" and (outcome.wall_s or 0) <= _LONGEST_RUN_REPEATED
        if not (
            is_short and self._is_traceable and self._trace(traced_run, replace(job, timeout=_SECONDS_FOR_A_REPEAT))[1]
        ):
            seen.is_partial, seen.is_blind = True, not self._is_traceable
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
        seen, found = self._unreported, sighting_in(uses_in(log), start)
        self._outputs |= found.made
        seen.read |= found.read
        seen.made |= found.made
        seen.listed |= found.listed
        seen.uses_working_folder |= found.uses_working_folder
        return bool(found.read)

    def _take_whole_folder(self, start: int) -> None:
        """What has been modified while the run went on is taken for its output, unless it is known to be read."""
        seen = self._unreported
        for folder, names in _walk(self._folders):
            files = {path for name in names if not is_bystander(path := os.path.join(folder, name))}
            self._outputs |= {path for path in files - seen.read if modified_since(path, start)}
            seen.read |= files - self._outputs
            seen.made |= files & self._outputs
            seen.listed.add(folder)


@lru_cache(_MOST_WATCHES)
def _watch_on(folders: tuple[Path, ...]) -> FolderWatch:
    watch = FolderWatch()
    watch.add(folder for folder, _ in _walk(folders))
    return watch


def _walk(folders: Sequence[Path]) -> Iterable[tuple[str, list[str]]]:
    for top in folders:
        for folder, inner, names in os.walk(top):
            inner[:] = [name for name in inner if not is_bystander(os.path.join(folder, name))]
            yield folder, names


def sighting_in(uses: Iterable[tuple[Use, str, bool]], start: int) -> Sighting:
    """What a trace that began at `start` shows. A file that is written before it is read is made, and no input."""
    seen, first = Sighting(), dict[str, Use]()
    for use, given, is_relative in uses:
        path = str(Path(given))
        seen.uses_working_folder |= is_relative and not os.path.isdir(path)
        if use == "write":
            seen.written.add(path)
        if use == "list":
            seen.listed.add(path)
        elif first.get(path, "look") == "look":
            first[path] = use
    seen.made = {
        path for path, use in first.items() if use == "write" or (use == "look" and modified_since(path, start))
    }
    seen.read, seen.written = first.keys() - seen.made, seen.written | seen.made
    return seen


def _source_of(path: str) -> str:
    """Python reads a module's bytecode in place of its source."""
    with suppress(ValueError):
        return source_from_cache(path)
    return path

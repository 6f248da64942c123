"""Learning from Linux's inotify which files of a folder are read and written. That holds no run up."""

import ctypes
import os
import struct
import sys
from collections.abc import Iterable
from contextlib import suppress

_ACCESS, _MODIFY, _CLOSE_WRITE, _CLOSE_READ, _MOVED_TO, _CREATE = 0x1, 0x2, 0x8, 0x10, 0x80, 0x100
_OVERFLOW, _OF_A_FOLDER = 0x4000, 0x40000000
_READING, _WRITING = _ACCESS | _CLOSE_READ, _MODIFY | _CLOSE_WRITE | _MOVED_TO | _CREATE
_EVENT = struct.Struct("iIII")


class FolderWatch:
    """It cannot tell who has used a file, so it errs on the side of too many."""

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

"""The folders in which commits are checked out and built, kept between commands.

An entry is a folder, a lock that every command holds while it uses the folder, and a mark that says that its build has
succeeded. So a folder that has no mark and whose lock is free was left by a command that was killed. The
lock is shared among users, and exclusive for the builder until it is done, which filelock's locks cannot be.
"""

import fcntl
import os
import secrets
import shutil
import stat
import tempfile
import time
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path

from platformdirs import user_cache_path

from vuza.errors import InputError

KEY_LENGTH = 16
_LIMIT_VARIABLE = "VUZA_BUILD_CACHE_MB"
_DEFAULT_LIMIT_MB = 2000


class Entry:
    """A claim on a folder of the cache. Unless `is_built`, the folder is empty and ours alone."""

    def __init__(self, key: str | None = None, is_good: Callable[[Path], bool] = bool) -> None:
        """The folder is for this command only if there is no key, or if another command uses an outdated build."""
        self.folder = cache_folder() / (key or secrets.token_hex(KEY_LENGTH // 2))
        self._mark = self.folder.with_suffix(".built")
        while not self._claim():
            time.sleep(0.05)
        if self.is_built and not is_good(self.folder):
            os.close(self._lock)
            if (lock := _locked(self.folder, fcntl.LOCK_EX | fcntl.LOCK_NB)) is not None:
                _remove(self.folder)
                os.close(lock)
            Entry.__init__(self, None if lock is None else key)

    @property
    def is_built(self) -> bool:
        return self._mark.exists() and self.folder.is_dir()

    def keep(self) -> None:
        """Mark the build as a success, and let other commands use it."""
        self._mark.write_text(str(_size_of(self.folder)))
        fcntl.flock(self._lock, fcntl.LOCK_SH)

    def discard(self) -> None:
        self._mark.unlink(missing_ok=True)

    def close(self) -> None:
        if self.is_built:
            self._mark.write_text(str(_size_of(self.folder)))  # runs add to it, as when they compile kernels
        else:
            _remove(self.folder)
        os.close(self._lock)

    def _claim(self) -> bool:
        if (lock := _locked(self.folder, fcntl.LOCK_SH)) is None:
            return False
        if not self.is_built:
            os.close(lock)
            if (lock := _locked(self.folder, fcntl.LOCK_EX | fcntl.LOCK_NB)) is None:
                return False
            if self.is_built:
                os.close(lock)
                return False
            self._mark.unlink(missing_ok=True)
            _remove_folder(self.folder)
            self.folder.mkdir()
        self._lock = lock
        return True


def cache_folder() -> Path:
    """In the user's cache. If that cannot be written, in the folder for temporary files."""
    with suppress(OSError, RuntimeError):
        folder = user_cache_path("vuza") / "revisions"
        folder.mkdir(parents=True, exist_ok=True)
        if os.access(folder, os.W_OK):
            return folder.resolve()
    folder = Path(tempfile.gettempdir()) / f"vuza_revisions_{os.getuid()}"
    folder.mkdir(mode=0o700, exist_ok=True)
    if folder.lstat().st_uid != os.getuid():
        raise InputError(f"{folder} belongs to another user; set XDG_CACHE_HOME to a folder that you can write")
    return folder.resolve()


def sweep() -> None:
    """Remove what killed commands have left, and the builds used longest ago that exceed the limit."""
    room = _limit_in_bytes()
    folders = {path.with_suffix("") for path in cache_folder().iterdir()}
    for _, size, folder in sorted(((*_use_of(folder), folder) for folder in folders), reverse=True):
        room -= size
        if (not size or room < 0) and (lock := _locked(folder, fcntl.LOCK_EX | fcntl.LOCK_NB)) is not None:
            _remove(folder)
            os.close(lock)
            room += size


def _limit_in_bytes() -> int:
    text = os.environ.get(_LIMIT_VARIABLE) or str(_DEFAULT_LIMIT_MB)
    if not text.isdecimal():
        raise InputError(f"{_LIMIT_VARIABLE} must be a whole number of megabytes, not {text!r}")
    return int(text) * 2**20


def _use_of(folder: Path) -> tuple[float, int]:
    """When a build was last used, and its size. Zeros if it is no build."""
    try:
        mark = folder.with_suffix(".built")
        return mark.stat().st_mtime, int(mark.read_text() or 1)  # it is empty for a moment while it is written
    except (OSError, ValueError):
        return 0, 0


def _locked(folder: Path, how: int) -> int | None:
    """The open lock of an entry. None if it is taken, or was removed while we waited."""
    file = folder.with_suffix(".lock")
    lock = os.open(file, os.O_RDWR | os.O_CREAT, 0o600)
    with suppress(BlockingIOError, FileNotFoundError):
        fcntl.flock(lock, how)
        if os.path.samestat(os.fstat(lock), file.stat()):
            return lock
    os.close(lock)
    return None


def _remove(folder: Path) -> None:
    folder.with_suffix(".built").unlink(missing_ok=True)
    _remove_folder(folder)
    folder.with_suffix(".lock").unlink(missing_ok=True)


def _remove_folder(folder: Path) -> None:
    for parent, names, _ in os.walk(folder):  # Go's builds leave folders that are read-only
        for inner in [Path(parent, name) for name in names]:
            if not inner.is_symlink():
                with suppress(OSError):
                    inner.chmod(stat.S_IRWXU)
    shutil.rmtree(folder, ignore_errors=True)


def _size_of(folder: Path) -> int:
    size = 1
    for parent, _, names in os.walk(folder):
        for name in names:
            with suppress(OSError):
                size += os.lstat(os.path.join(parent, name)).st_size
    return size

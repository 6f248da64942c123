"""Compiling a kernel with Numba, through a cache on disk that is neither stale nor needed."""

import pickle
from contextlib import suppress
from functools import cache
from pathlib import Path
from typing import Any

import numba
from numba.core import event

from vuza.jit import intrinsics, words
from vuza.jit.source import Function, cache_name, globals_of, is_helper, rebound
from vuza.logger import notes

_OPTIONS = {"nogil": True, "error_model": "numpy"}
# A helper allocates nothing, so it needs no reference counts. Python never calls it.
_HELPER_OPTIONS = _OPTIONS | {"_nrt": False, "no_cpython_wrapper": True, "no_cfunc_wrapper": True}


def load(kernel: Function, arguments: tuple[Any, ...]) -> Function:
    """The compiled kernel, ready for arguments of these types."""
    signature, source = tuple(map(numba.typeof, arguments)), _for_numba(kernel)
    source.__qualname__ = cache_name(kernel)
    with event.install_listener("numba:compile", _Announcer()):
        try:
            compiled = numba.njit(cache=True, **_OPTIONS)(source)
        except RuntimeError:  # Numba found no folder that it can write to
            return _uncached(source, signature)
        folder = Path(compiled.stats.cache_path)
        try:
            compiled.compile(signature)
        except (OSError, EOFError, pickle.UnpicklingError):  # a full disk, or a damaged file
            _remove_files(folder, kernel, keep=None)
            return _uncached(source, signature)
    if compiled.stats.cache_misses:
        _remove_files(folder, kernel, keep=cache_name(kernel))
    return compiled


def _uncached(source: Function, signature: tuple[Any, ...]) -> Function:
    _say_once("the kernel cache cannot be used, so the next call compiles again; NUMBA_CACHE_DIR can name a folder")
    compiled = numba.njit(**_OPTIONS)(source)
    compiled.compile(signature)
    return compiled


def _remove_files(folder: Path, kernel: Function, keep: str | None) -> None:
    """Delete the kernel's cache files, but for those of the name to keep."""
    for file in folder.glob(f"{Path(kernel.__code__.co_filename).stem}.{kernel.__name__}_{'?' * 16}-*"):
        if keep is None or keep not in file.name:
            with suppress(OSError):
                file.unlink()


def _for_numba(function: Function) -> Any:
    """A copy of the function that calls the compiled forms of its helpers."""
    replacements = {}
    for name, value in globals_of(function).items():
        if is_helper(value):
            replacements[name] = _compiled_helper(value)
        elif getattr(value, "__module__", None) == words.__name__:
            replacements[name] = getattr(intrinsics, value.__name__)
    return rebound(function, replacements)


@cache
def _compiled_helper(function: Any) -> Function:
    return numba.njit(forceinline=function.inline, **_HELPER_OPTIONS)(_for_numba(function))


class _Announcer(event.Listener):
    """Numba sends this event only when it compiles, not when it loads from the cache."""

    def on_start(self, _: event.Event) -> None:
        _say_once("compiling for a question of this size; it takes up to a minute, and only the first time")

    def on_end(self, _: event.Event) -> None:
        pass


@cache
def _say_once(remark: str) -> None:
    notes.info("%s", remark)

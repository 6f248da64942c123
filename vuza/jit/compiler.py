"""Compiling a kernel with Numba, through a cache on disk that is neither stale nor needed."""

import hashlib
import pickle
from collections.abc import Callable, Iterable
from contextlib import suppress
from functools import cache
from pathlib import Path
from typing import Any

import numba
import numpy as np
from numba.core import event

from vuza.jit import intrinsics, words
from vuza.jit.source import Function, cache_name, globals_of, is_helper, machine_name, rebound
from vuza.logger import notes

_COMPILING = "compiling the kernels that this question needs, which can take up to a minute"
_OPTIONS = {"nogil": True, "error_model": "numpy"}
# A helper allocates nothing, so it needs no reference counts. Python never calls it.
_HELPER_OPTIONS = _OPTIONS | {"_nrt": False, "no_cpython_wrapper": True, "no_cfunc_wrapper": True}


def load(kernel: Function, arguments: tuple[Any, ...], on_miss: Callable[[], None]) -> Function:
    """The compiled kernel, ready for arguments of these types. `on_miss` is called if the cache must be filled."""
    if numba.config.DISABLE_JIT:
        _say_once("NUMBA_DISABLE_JIT is set, so Python runs the kernels, which is far slower")
        return np.errstate(over="ignore")(kernel)
    signature, source = tuple(map(numba.typeof, arguments)), _for_numba(kernel)
    # Numba numbers the files of a name without a lock, so two processes can give one number to different code. Hence
    # each machine and signature has a name of its own, and whoever writes that file writes the same kernel.
    types = hashlib.sha256(repr(signature).encode()).hexdigest()[:8]
    source.__qualname__ = f"{cache_name(kernel)}_{machine_name()}_{types}"
    try:
        compiled = numba.njit(cache=True, **_OPTIONS)(source)
    except RuntimeError:  # Numba found no folder that it can write to
        _say_once(f"{_COMPILING}. No cache folder can be written, so each call will; NUMBA_CACHE_DIR can name one")
        compiled = numba.njit(**_OPTIONS)(source)
        compiled.compile(signature)
        return compiled
    folder = Path(compiled.stats.cache_path)
    with event.install_listener("numba:compile", _Announcer(on_miss)):
        try:
            compiled.compile(signature)
        except (OSError, EOFError, pickle.UnpicklingError):  # a damaged file; or a full disk, after compiling
            _remove(folder.glob(f"*.{source.__qualname__}-*"))
            with suppress(OSError):
                compiled.compile(signature)
    if compiled.stats.cache_misses:
        own = folder.glob(f"{Path(kernel.__code__.co_filename).stem}.{kernel.__name__}_{'[0-9a-f]' * 16}[-_]*")
        _remove(file for file in own if cache_name(kernel) not in file.name)  # those of other source code
    return compiled


def _remove(files: Iterable[Path]) -> None:
    for file in files:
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

    def __init__(self, on_miss: Callable[[], None]) -> None:
        self._on_miss = on_miss

    def on_start(self, _: event.Event) -> None:
        _say_once(f"{_COMPILING}. Later calls on this processor load them from a cache")
        self._on_miss()

    def on_end(self, _: event.Event) -> None:
        pass


@cache
def _say_once(remark: str) -> None:
    notes.info("%s", remark)

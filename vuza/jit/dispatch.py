"""Choosing between the interpreted and the compiled form of a kernel."""

import os
import threading
import time
from collections.abc import Callable, Iterator
from functools import cache, wraps
from typing import Any, TypeVar, cast

import numpy as np

from vuza.jit.cache import is_cached
from vuza.jit.compiled import MISMATCH, RAISED, Entry, entry_for, guards_for
from vuza.jit.signature import signature_of
from vuza.jit.source import Function, globals_of, is_helper, rebound

F = TypeVar("F", bound=Callable[..., Any])

# A step is a turn of a `for` loop or a call of a helper, and takes Python a microsecond or two.
_STEPS_BEFORE_LOADING = 15_000
_STEPS_BEFORE_COMPILING = 2_000_000
_ELEMENTS_PER_STEP = 200  # of the arguments, which are copied so that the call can be undone
_MOST_WAYS_IN = 8


class _AllowanceUsed(Exception):
    """Interpreting has gone on for long enough."""


class _Process:
    """The state that all the kernels of this process share."""

    lock = threading.RLock()
    interpreting = True
    steps = 0
    allowance = _STEPS_BEFORE_LOADING
    running: Any = None
    """The kernel that is being interpreted."""
    loading_seconds = 0.0
    loading_since: float | None = None
    listener: Callable[[str], None] | None = None


if hasattr(os, "register_at_fork"):  # a child must not inherit the lock, or Numba's, from a thread that it lacks
    os.register_at_fork(
        before=_Process.lock.acquire, after_in_parent=_Process.lock.release, after_in_child=_Process.lock.release
    )


def always_compile() -> None:
    """Interpret nothing from now on. Whoever times a kernel calls this first."""
    _Process.interpreting = False


def interpreting() -> bool:
    """Whether all work so far has been small enough to do without Numba."""
    return _Process.interpreting


def has_interpreted() -> bool:
    """Whether this process has run a kernel in Python, and would do so again."""
    return _Process.interpreting and _Process.steps > 0


def loading_seconds() -> float:
    """The time that this process has spent on loading and compiling kernels, up to this moment."""
    since = _Process.loading_since
    return _Process.loading_seconds + (0.0 if since is None else time.monotonic() - since)


def on_compiling(listener: Callable[[str], None] | None) -> None:
    """Have the listener told the module of each kernel that is about to be compiled into the cache."""
    _Process.listener = listener


def helper(function: Any = None, *, inline: bool = True) -> Any:
    """Mark a part of a kernel. It must allocate nothing. A long one that is called twice should not be inlined."""
    if function is None:
        return lambda function: helper(function, inline=inline)
    function.inline = inline
    return function


def kernel(function: F) -> F:
    """Mark a function that Python calls. It must allocate nothing. Compiled, it is cached and releases the GIL."""
    entries: dict[str, Entry] = {}
    ways_in: list[tuple[Entry, tuple[object, ...]]] = []  # an entry, and the guards of a call that it has taken

    @wraps(function)
    def call(*arguments: Any) -> Any:
        for entry, guards in ways_in:
            if (result := entry(arguments, guards)) is not MISMATCH:
                return _unless_raised(result, function)
        with _Process.lock:
            if _Process.interpreting:
                try:
                    return _interpret(function, arguments)
                except _AllowanceUsed:
                    always_compile()
            if (signature := signature_of(arguments)) not in entries:
                entries[signature] = _load(function, arguments)
            entry, guards = entries[signature], guards_for(arguments)
            ways_in[:] = [(entry, guards), *ways_in[: _MOST_WAYS_IN - 1]]
        return _unless_raised(entry(arguments, guards), function)

    return cast(F, call)


def _unless_raised(result: Any, function: Function) -> Any:
    if result is RAISED or result is MISMATCH:
        raise RuntimeError(f"the compiled kernel {function.__module__}.{function.__name__} has failed")
    return result


def _load(function: Function, arguments: tuple[Any, ...]) -> Entry:
    _Process.loading_since = time.monotonic()
    try:
        return entry_for(function, arguments, lambda: _tell_listener(function))
    finally:
        _Process.loading_seconds, _Process.loading_since = loading_seconds(), None


def _tell_listener(function: Function) -> None:
    if listener := _Process.listener:
        listener(function.__module__)


def _interpret(function: Function, arguments: tuple[Any, ...]) -> Any:
    """Run the kernel in Python. If the allowance does not last, leave its arguments as they were."""
    _Process.running = function
    arrays = [array for array in _arrays(arguments) if array.flags.writeable]
    _charge(sum(array.size for array in arrays) // _ELEMENTS_PER_STEP)
    saved = [array.copy() for array in arrays]
    try:
        with np.errstate(over="ignore"):  # words wrap around, as they do in compiled code
            return _counting(function)(*arguments)
    except _AllowanceUsed:
        for array, content in zip(arrays, saved, strict=True):
            array[...] = content
        raise


def _arrays(values: tuple[Any, ...]) -> Iterator[np.ndarray]:
    for value in values:
        if isinstance(value, np.ndarray):
            yield value
        elif isinstance(value, tuple):
            yield from _arrays(value)


@cache
def _counting(function: Function) -> Function:
    """The function with its steps counted, and those of its helpers."""
    helpers = {name: _counting(value) for name, value in globals_of(function).items() if is_helper(value)}
    body = rebound(function, helpers | {"range": _counted_range})

    def counted(*arguments: Any) -> Any:
        _charge(1)
        return body(*arguments)

    return counted


def _counted_range(*bounds: int) -> range:
    turns = range(*bounds)
    _charge(len(turns))
    return turns


def _charge(steps: int) -> None:
    _Process.steps += steps
    if _Process.steps > _Process.allowance:
        if _Process.steps > _STEPS_BEFORE_COMPILING or is_cached(_Process.running):
            raise _AllowanceUsed
        _Process.allowance = _STEPS_BEFORE_COMPILING

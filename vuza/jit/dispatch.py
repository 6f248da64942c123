"""Choosing between the interpreted and the compiled form of a kernel."""

import gc
import os
import threading
import time
from collections.abc import Callable, Iterator
from functools import cache, wraps
from typing import Any, TypeVar, cast

import numpy as np

from vuza.jit.source import Function, globals_of, is_helper, probably_cached, rebound

F = TypeVar("F", bound=Callable[..., Any])

# A step is a turn of a `for` loop or a call of a helper, and takes Python a microsecond or two.
_STEPS_BEFORE_LOADING = 60_000
_STEPS_BEFORE_COMPILING = 2_000_000
_ELEMENTS_PER_STEP = 200  # of the arguments, which are copied so that the call can be undone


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
    """Mark a function that Python calls. Compiled, it is cached on disk and releases the GIL."""
    compiled: dict[tuple[Any, ...], Function] = {}

    @wraps(function)
    def call(*arguments: Any) -> Any:
        types = tuple([argument.dtype for argument in arguments if type(argument) is np.ndarray])
        if types not in compiled:
            with _Process.lock:
                if _Process.interpreting:
                    try:
                        return _interpret(function, arguments)
                    except _AllowanceUsed:
                        always_compile()
                if types not in compiled:
                    compiled[types] = _load(function, arguments)
        return compiled[types](*arguments)

    return cast(F, call)


def _load(function: Function, arguments: tuple[Any, ...]) -> Function:
    _Process.loading_since, collecting = time.monotonic(), gc.isenabled()
    gc.disable()  # Numba makes a great many objects that it keeps
    try:
        from vuza.jit.compiler import load

        return load(function, arguments, lambda: _tell_listener(function))
    finally:
        if collecting:
            gc.enable()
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
        if _Process.steps > _STEPS_BEFORE_COMPILING or probably_cached(_Process.running):
            raise _AllowanceUsed
        _Process.allowance = _STEPS_BEFORE_COMPILING

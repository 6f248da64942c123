"""The compiled form of a kernel, for whatever signatures it is called with."""

import gc
import os
from collections.abc import Callable
from functools import cache
from typing import Any

import numpy as np

from vuza.jit.cache import read_code, turn_to_compile, write_code
from vuza.jit.signature import guards_of, signature_of
from vuza.jit.source import Function
from vuza.logger import notes

MISMATCH, RAISED = object(), object()
"""What an entry answers in place of a result; see `vuza.jit.entry`."""

Entry = Callable[[tuple[Any, ...], tuple[Any, ...]], Any]

_COMPILING = "compiling the kernels that this question needs, which can take up to a minute"


def guards_for(arguments: tuple[Any, ...]) -> tuple[object, ...]:
    return (MISMATCH, RAISED, *guards_of(arguments))


def entry_for(kernel: Function, arguments: tuple[Any, ...], on_miss: Callable[[], None]) -> Entry:
    """Take the kernel's code from the cache, or else call `on_miss`, compile it and store it there."""
    if os.environ.get("NUMBA_DISABLE_JIT", "0") not in ("", "0"):
        _say_once("NUMBA_DISABLE_JIT is set, so Python runs the kernels, which is far slower")
        return _as_an_entry(np.errstate(over="ignore")(kernel))
    from vuza.jit.loader import loaded

    signature = signature_of(arguments)
    if code := read_code(kernel, signature):
        return loaded(code)
    _say_once(f"{_COMPILING}. Later calls on this processor load them from a cache")
    on_miss()
    with turn_to_compile(kernel, signature):
        code = read_code(kernel, signature)
        return loaded(code) if code else _compiled(kernel, arguments, signature)


def _compiled(kernel: Function, arguments: tuple[Any, ...], signature: str) -> Entry:
    from vuza.jit.loader import loaded

    collecting = gc.isenabled()
    gc.disable()  # Numba makes a great many objects that it keeps
    try:
        from vuza.jit.compiler import machine_code, with_numba

        if not (code := machine_code(kernel, arguments)):
            _say_once(f"with this version of Numba, the kernel {kernel.__name__} cannot be cached")
            return _as_an_entry(with_numba(kernel))
    finally:
        if collecting:
            gc.enable()
    if not write_code(kernel, signature, code):
        _say_once("No cache folder can be written, so each call will compile again; NUMBA_CACHE_DIR can name one")
    return loaded(code)


def _as_an_entry(function: Function) -> Entry:
    """Wrap a function that takes any signature, and so needs no guards, to be called like a kernel's entry."""
    return lambda arguments, guards: function(*arguments)


@cache
def _say_once(remark: str) -> None:
    notes.info("%s", remark)

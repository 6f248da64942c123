"""Compiling a kernel with Numba, into machine code that `vuza.jit.loader` can run without it."""

import re
from functools import cache
from typing import Any

import llvmlite.binding as llvm
import numba

from vuza.jit import intrinsics, words
from vuza.jit.entry import entry_module, numba_type
from vuza.jit.loader import target_machine
from vuza.jit.source import Function, globals_of, is_helper, rebound

# Kernels and helpers allocate nothing, so they need no reference counts. Numba's way in from Python is not used.
_OPTIONS = {"error_model": "numpy", "_nrt": False, "no_cpython_wrapper": True, "no_cfunc_wrapper": True}


def machine_code(kernel: Function, arguments: tuple[Any, ...]) -> tuple[bytes, bytes] | None:
    """The object files of the kernel and of its entry. None if the kernel calls into Numba's own runtime."""
    dispatcher, kinds = numba.njit(**_OPTIONS)(_for_numba(kernel)), tuple(map(numba_type, arguments))
    dispatcher.compile(kinds)
    compiled = dispatcher.overloads[kinds]
    outside = re.findall(
        r"^(?:declare [^@]*@\"?([^\"(]+)|@(\S+) = external)", dispatcher.inspect_llvm(kinds), re.MULTILINE
    )
    if any(not function.startswith("llvm.") for function, _ in outside):
        return None
    _, _, (code, _) = compiled.library.serialize_using_object_code()
    entry = llvm.parse_assembly(str(entry_module(compiled, arguments)))
    entry.triple = llvm.get_process_triple()
    return code, target_machine().emit_object(entry)


def with_numba(kernel: Function) -> Function:
    """The kernel as Numba itself would run it. Each process must then load Numba and compile again."""
    return numba.njit(nogil=True, error_model="numpy")(_for_numba(kernel))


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
    return numba.njit(forceinline=function.inline, **_OPTIONS)(_for_numba(function))

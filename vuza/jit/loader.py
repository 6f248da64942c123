"""Putting a kernel's machine code into this process. That takes llvmlite alone, which loads far sooner than Numba."""

import ctypes
from collections.abc import Callable
from functools import cache
from typing import Any

import llvmlite.binding as llvm

ENTRY = "vuza_entry"
PYTHON_FUNCTIONS = (
    *("Py_BuildValue", "PyErr_Occurred", "PyEval_RestoreThread", "PyEval_SaveThread", "PyLong_AsLongLong"),
    *("PyLong_AsUnsignedLongLongMask", "PyObject_IsTrue", "PyTuple_GetItem", "PyTuple_Size"),
)
"""All that `vuza.jit.entry` may call."""

_PROTOTYPE = ctypes.PYFUNCTYPE(ctypes.py_object, ctypes.py_object, ctypes.py_object)
_engines: list[Any] = []  # each owns the memory of its code


def loaded(objects: tuple[bytes, ...]) -> Callable[[tuple[Any, ...], tuple[Any, ...]], Any]:
    """The entry of a kernel, given its object files."""
    _prepare()
    engine = llvm.create_mcjit_compiler(llvm.parse_assembly(""), target_machine())
    for content in objects:
        engine.add_object_file(llvm.ObjectFileRef.from_data(content))
    engine.finalize_object()
    _engines.append(engine)
    return _PROTOTYPE(engine.get_function_address(ENTRY))


def target_machine() -> Any:
    """LLVM's description of this processor.

    It has the relocation model that Numba chooses for code that is loaded straight into memory.
    """
    _prepare()
    target = llvm.Target.from_triple(llvm.get_process_triple())
    relocation = "static" if target.name.startswith("x86") else "pic" if target.name.startswith("ppc") else "default"
    return target.create_target_machine(opt=1, reloc=relocation, codemodel="jitdefault", jit=True)


@cache
def _prepare() -> None:
    llvm.initialize_native_target()
    llvm.initialize_native_asmprinter()
    for name in PYTHON_FUNCTIONS:
        llvm.add_symbol(name, ctypes.cast(getattr(ctypes.pythonapi, name), ctypes.c_void_p).value)

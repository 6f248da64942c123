"""What functions are called in a profile. A name holds no folder, so it is the same in each commit's checkout."""

import ctypes
import os
import re
import sys
import sysconfig
from functools import cache
from pathlib import Path
from types import CodeType, FrameType, FunctionType
from typing import Any

_HARNESS = f"{Path(__file__).parents[2]}/"
_LIBRARIES = tuple(sysconfig.get_path(kind) for kind in ("stdlib", "platstdlib", "purelib", "platlib"))
_SYSTEM = ("/usr/lib", "/lib", "/usr/libexec")
_KERNEL_CALL = "kernel.<locals>.call"
_LOAD_OF_AN_ADDRESS = re.compile(rb"(?=[\x48\x49][\xb8-\xbf](.{8}))", re.DOTALL)  # movabs
_LONGEST_ENTRY, _PADDING = 1 << 16, bytes(32)


def is_part_of_python(binary: str) -> bool:
    """Whether this file of machine code is the interpreter, one of its packages, or a library of the system."""
    libraries = (*_LIBRARIES, *_SYSTEM, f"{sys.base_prefix}/lib")
    return binary.startswith(libraries) or Path(binary) == Path(sys.executable).resolve()


def owner_of(frame: FrameType | None) -> str | None:
    """The function to which the frame's work is charged: its own, or in a library the one that called the library.

    None if the work is that of the harness.
    """
    while frame and not frame.f_code.co_filename.startswith(_HARNESS):
        if frame.f_code.co_qualname == _KERNEL_CALL:
            return _kernel_name(frame.f_locals["function"])
        if not is_in_library(frame.f_code.co_filename):
            return name_of(frame.f_code)
        frame = frame.f_back
    return None


@cache
def is_in_library(file: str) -> bool:
    is_ours = file.startswith(tuple(f"{folder}/{name}/" for folder in _LIBRARIES for name in ("vuza", "fillout")))
    return file.startswith((*_LIBRARIES, "<frozen")) and not is_ours


@cache
def name_of(code: CodeType) -> str:
    """A comprehension or a lambda counts as a part of the function around it."""
    return f"{code.co_qualname.partition('.<locals>.<')[0]} ({Path(code.co_filename).name})"


def kernels_by_address() -> dict[int, str]:
    """The machine code of each kernel that this process has loaded.

    The kernels may be those of another commit, which cannot be asked. So this looks into what `vuza.jit.kernel` made.
    """
    found: dict[int, str] = {}
    for module in [module for name, module in sys.modules.items() if name.startswith("vuza.")]:
        for value in vars(module).values():
            if isinstance(value, FunctionType) and value.__code__.co_qualname == _KERNEL_CALL:
                cells = zip(value.__code__.co_freevars, value.__closure__ or (), strict=True)
                kept = {name: cell.cell_contents for name, cell in cells}
                entries = [entry for entry in kept.get("entries", {}).values() if not isinstance(entry, FunctionType)]
                found |= {address: _kernel_name(kept["function"]) for e in entries for address in _called_by(e)}
    return found


def _called_by(entry: Any) -> list[int]:
    """The addresses in the code of a kernel's entry, among which is that of the kernel.

    Callgrind takes the entry itself for a part of libffi, which moves the stack before it calls it.
    """
    with open("/proc/self/mem", "rb", buffering=0) as memory:
        code = os.pread(memory.fileno(), _LONGEST_ENTRY, ctypes.cast(entry, ctypes.c_void_p).value or 0)
    return [int.from_bytes(load[1], "little") for load in _LOAD_OF_AN_ADDRESS.finditer(code.partition(_PADDING)[0])]


def _kernel_name(function: FunctionType) -> str:
    return f"{function.__name__} (kernel in {Path(function.__code__.co_filename).name})"

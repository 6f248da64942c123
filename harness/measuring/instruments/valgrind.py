"""Starting a process under Valgrind, and talking to Valgrind from inside it."""

import ctypes
import mmap
import platform
import shutil
from collections.abc import Callable
from contextlib import suppress
from enum import IntEnum
from functools import cache
from pathlib import Path

from vuza.errors import UnavailableError

HOW_TO_INSTALL = (
    "Install it with `sudo apt-get install valgrind` on Debian or Ubuntu, or with `conda install -c conda-forge "
    "valgrind`. It runs on Linux"
)
FOLDER_VARIABLE = "VUZA_VALGRIND_FOLDER"
"""Tells a server where Valgrind is to write."""
OPTIONS_VARIABLE = "VALGRIND_OPTS"
DORMANT = {OPTIONS_VARIABLE: "--instr-atstart=no"}
"""Count nothing until asked. As a variable, it can be withheld from the programs that a method starts."""

# A function of x86-64 that hands its argument to Valgrind. Four rotations that add up to nothing mark the request.
_REQUEST_CODE = bytes.fromhex("4889f8 31d2 48c1c703 48c1c70d 48c1c73d 48c1c733 4887db 4889d0 c3")
_STEADY_MALLOC = "glibc.malloc.tcache_count=65535:glibc.malloc.mxfast=0:glibc.malloc.arena_max=1"
_CALLGRIND = ord("C") << 24 | ord("T") << 16


class Request(IntEnum):
    """Callgrind's client requests, as numbered in its callgrind.h."""

    DUMP = _CALLGRIND
    TOGGLE_COLLECTING = _CALLGRIND + 2
    START = _CALLGRIND + 4
    STOP = _CALLGRIND + 5


def is_installed() -> bool:
    return shutil.which("valgrind") is not None


def require_valgrind() -> None:
    if not is_installed():
        raise UnavailableError(f"instructions are counted by Valgrind, which is not installed. {HOW_TO_INSTALL}")


def require_requests() -> None:
    if platform.machine() != "x86_64":
        raise UnavailableError("the instructions of a Python method can be counted only on an x86-64 processor")


def callgrind(folder: Path) -> list[str]:
    """The words before a command whose instructions are to be counted.

    A forked process starts with a copy of its parent's counts. So those are written out, and cleared, before a fork.
    """
    options = ["--dump-before=fork", "--dump-before=vfork", "--separate-recs=1", "--compress-strings=no"]
    return [*_tool("callgrind"), *options, f"--callgrind-out-file={_escaped(folder)}/callgrind.%p"]


def massif(folder: Path) -> list[str]:
    """The words before a command whose allocations are to be traced to functions."""
    options = ["--depth=1", "--detailed-freq=1", "--time-unit=B"]
    return [*_tool("massif"), *options, f"--massif-out-file={_escaped(folder)}/massif.%p"]


def environment() -> dict[str, str]:
    """Variables that make counts repeat.

    The cost of Python's own allocator hangs on what was allocated before, by several per cent in a tight loop. So does
    that of the C library's, by more than one per cent, unless it keeps every small freed block in its quickest list,
    and has one arena for all threads: a block from another thread's arena costs more each time that it is freed.
    Valgrind knows no AVX-512, so kernels are compiled without it.
    """
    has_avx2 = False
    with suppress(OSError):
        has_avx2 = "avx2" in Path("/proc/cpuinfo").read_text().split()
    kernels = {"NUMBA_CPU_NAME": "x86-64-v3" if has_avx2 else "x86-64", "NUMBA_CPU_FEATURES": ""}
    return {"PYTHONHASHSEED": "0", "PYTHONMALLOC": "malloc", "GLIBC_TUNABLES": _STEADY_MALLOC, **kernels}


@cache
def sender(request: Request) -> Callable[[], object]:
    """A function that makes the request. Outside Valgrind it does nothing."""
    words, function = (ctypes.c_size_t * 6)(request), _request_function()[0]
    return lambda: function(words)


@cache
def _request_function() -> tuple[Callable[[object], int], mmap.mmap]:
    page = mmap.mmap(-1, mmap.PAGESIZE, prot=mmap.PROT_READ | mmap.PROT_WRITE | mmap.PROT_EXEC)
    page.write(_REQUEST_CODE)
    address = ctypes.addressof(ctypes.c_char.from_buffer(page))
    return ctypes.PYFUNCTYPE(ctypes.c_size_t, ctypes.c_void_p)(address), page


def _tool(name: str) -> list[str]:
    return ["valgrind", "--quiet", f"--tool={name}", "--trace-children=yes", "--vgdb=no"]


def _escaped(folder: Path) -> str:
    return str(folder).replace("%", "%%")

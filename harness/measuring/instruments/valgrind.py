"""Starting a process under Valgrind, and talking to Valgrind from inside it."""

import ctypes
import mmap
import os
import platform
import shlex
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
DORMANT = "--instr-atstart=no"
"""Count nothing until asked. A program that a method starts is counted from its start if the file AWAKE exists."""
AWAKE = "awake"

_STAGE = "VUZA_VALGRIND_STAGE"
_LAUNCHER = """#!/bin/sh
# Valgrind starts this in its own place at each exec. A process keeps its id there, so each stage gets a new number.
export VALGRIND_LAUNCHER="$0" {stage}=$((${{{stage}:-0}} + 1))
for file in {folder}/*.$$.*; do
    number=${{file##*[a-z].$$.}} && number=${{number%.*}}
    [ -e "$file" ] && [ "$number" -ge "${stage}" ] && {stage}=$((number + 1))
done
if [ -e {folder}/{awake} ]; then
    for word; do shift; [ "$word" = {dormant} ] || set -- "$@" "$word"; done
fi
exec {valgrind} "$@"
"""
_BEFORE_A_COPY_OR_AN_EXEC = (
    *("fork", "vfork", "_Fork", "posix_spawn*", "syscall.forkExec"),
    *("execve", "execveat", "fexecve", "syscall.Exec"),
)
_TROUBLES = {
    b"unhandled instruction bytes": (
        "it uses a processor instruction that Valgrind lacks, such as those of AVX-512. Build it without "
        "-march=native or target-cpu=native, for example with -march=x86-64-v3"
    ),
    b"unhandled dwarf2 abbrev form": (
        "this Valgrind cannot read its debugging information, which is clang's DWARF 5. Build it with -gdwarf-4, or "
        "install Valgrind 3.20 or later"
    ),
}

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


def write_launcher(folder: Path) -> None:
    """Make the script by which `callgrind` and `massif` start Valgrind. It lies beside the folder of their files."""
    facts = {"folder": shlex.quote(str(folder)), "valgrind": shlex.quote(shutil.which("valgrind") or "valgrind")}
    _launcher_for(folder).write_text(_LAUNCHER.format(stage=_STAGE, awake=AWAKE, dormant=DORMANT, **facts))
    _launcher_for(folder).chmod(0o700)


def callgrind(folder: Path) -> list[str]:
    """The words before a command whose instructions are to be counted.

    A forked process starts with a copy of its parent's counts, and an exec drops them. So they are written out, and
    cleared, before either. A file that is written after a fork shows that there was a child, should it be killed.
    """
    dumps = [*(f"--dump-before={name}" for name in _BEFORE_A_COPY_OR_AN_EXEC), "--dump-after=fork"]
    return [*_tool("callgrind", folder), *dumps, "--separate-recs=1", "--compress-strings=no"]


def massif(folder: Path) -> list[str]:
    """The words before a command whose allocations are to be traced to functions."""
    return [*_tool("massif", folder), "--depth=1", "--detailed-freq=1", "--time-unit=B", "--read-inline-info=no"]


def trouble_in(printed: bytes) -> str:
    """The cause and the cure, if Valgrind has said that it cannot run the program."""
    return next((advice for sign, advice in _TROUBLES.items() if sign in printed), "")


def environment() -> dict[str, str]:
    """Variables that make counts repeat.

    The cost of Python's own allocator hangs on what was allocated before, by several per cent in a tight loop. So does
    that of the C library's, by more than one per cent, unless it keeps every small freed block in its quickest list,
    and has one arena for all threads: a block from another thread's arena costs more each time that it is freed.
    Valgrind knows no AVX-512, so kernels are compiled without it. And it fails on the signals with which Go preempts.
    """
    has_avx2 = False
    with suppress(OSError):
        has_avx2 = "avx2" in Path("/proc/cpuinfo").read_text().split()
    kernels = {"NUMBA_CPU_NAME": "x86-64-v3" if has_avx2 else "x86-64", "NUMBA_CPU_FEATURES": ""}
    return {"PYTHONHASHSEED": "0", "PYTHONMALLOC": "malloc", "GLIBC_TUNABLES": _STEADY_MALLOC, **kernels, **for_go()}


def for_go() -> dict[str, str]:
    return {"GODEBUG": ",".join(filter(None, [os.environ.get("GODEBUG"), "asyncpreemptoff=1"]))}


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


def _tool(name: str, folder: Path) -> list[str]:
    """No `.valgrindrc` or variable of the user's has a say."""
    options = ["--command-line-only=yes", "--quiet", "--sigill-diagnostics=yes", "--trace-children=yes", "--vgdb=no"]
    file = f"{str(folder).replace('%', '%%')}/{name}.%p.%q{{{_STAGE}}}"
    return [str(_launcher_for(folder)), f"--tool={name}", *options, f"--{name}-out-file={file}"]


def _launcher_for(folder: Path) -> Path:
    return folder.with_name("valgrind")

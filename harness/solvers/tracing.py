"""Following every path that this process and its children use, with Linux's ptrace. No clock may run meanwhile."""

import ctypes
import json
import os
import platform
import signal
import struct
import sys
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from typing import IO, Literal

from harness.solvers.process_tree import allow_tracing_by, die_with_parent

Use = Literal["read", "write", "look", "list"]
"""To `look` is to ask about a file, or to open it for both reading and writing."""

# For each system call that takes a path: which argument that is, whether a folder's descriptor comes before it, and how
# it is used. None stands for an `open`, whose flags follow the path.
_CALLS: dict[str, dict[int, tuple[int, bool, Use | None]]] = {
    "x86_64": {
        **{2: (0, False, None), 257: (1, True, None), 85: (0, False, "write")},  # open, openat, creat
        **{59: (0, False, "read"), 322: (1, True, "read")},  # execve, execveat
        **dict.fromkeys([4, 6, 21, 89], (0, False, "look")),  # stat, lstat, access, readlink
        **dict.fromkeys([262, 267, 269, 332, 437, 439], (1, True, "look")),  # their later forms, and openat2
        **dict.fromkeys([82, 86], (1, False, "write")),  # the new name of rename and link
        **dict.fromkeys([264, 265, 316], (3, True, "write")),
    },
    "aarch64": {
        **{56: (1, True, None), 221: (0, False, "read"), 281: (1, True, "read")},
        **dict.fromkeys([48, 78, 79, 291, 437, 439], (1, True, "look")),
        **dict.fromkeys([37, 38, 276], (3, True, "write")),
    },
}
_LISTING_CALL = {"x86_64": 217, "aarch64": 61}  # getdents64

_SYSCALL, _SEIZE, _INTERRUPT, _GET_SYSCALL_INFO = 24, 0x4206, 0x4207, 0x420E
_MARK_CALLS_AND_FOLLOW_CHILDREN = 0x1F
_EXEC_EVENT, _CALL_STOP, _ANY_CHILD, _WORKING_FOLDER = 4, signal.SIGTRAP | 0x80, 0x40000000, -100
_ENTRY = struct.Struct("B23xQ6q")
_LONGEST_PATH = 4096


@contextmanager
def traced(log: IO[bytes]) -> Iterator[None]:
    """Have a forked process write to `log` what is used within the block. The log stays empty where that is denied."""
    if sys.platform != "linux" or platform.machine() not in _CALLS:
        yield
        return
    own, (attached, tell) = os.getpid(), os.pipe()
    allow_tracing_by(own)
    if not (tracer := os.fork()):
        try:
            die_with_parent()
            _Tracer(log).follow(own, tell)
        finally:
            os._exit(0)
    os.close(tell)
    os.read(attached, 1)
    os.close(attached)
    try:
        yield
    finally:
        with suppress(ProcessLookupError, ChildProcessError):  # a program's run has ended all its children by now
            os.kill(tracer, signal.SIGKILL)
            os.waitpid(tracer, 0)
        allow_tracing_by(0)


def uses_in(log: IO[bytes]) -> list[tuple[Use, str, bool]]:
    """Each use with its absolute path, and whether that was given relative to the working folder, in their order."""
    log.seek(0)
    return [tuple(json.loads(line)) for line in log.read().split(b"\n")[:-1]]


class _Tracer:
    def __init__(self, log: IO[bytes]) -> None:
        self._log, self._seen = log.fileno(), set[tuple[Use, str]]()
        self._has_failed = False
        self._calls, self._listing_call = _CALLS[platform.machine()], _LISTING_CALL[platform.machine()]
        self._ptrace = ctypes.CDLL(None).ptrace
        self._ptrace.argtypes = [ctypes.c_long, ctypes.c_long, ctypes.c_void_p, ctypes.c_void_p]
        self._entry = ctypes.create_string_buffer(_ENTRY.size)

    def follow(self, pid: int, tell: int) -> None:
        if self._ptrace(_SEIZE, pid, 0, _MARK_CALLS_AND_FOLLOW_CHILDREN) or self._ptrace(_INTERRUPT, pid, 0, 0):
            return
        os.waitpid(pid, _ANY_CHILD)
        if self._ptrace(_GET_SYSCALL_INFO, pid, _ENTRY.size, self._entry) < 0:  # it came with Linux 5.3
            return
        self._note("look", "/")  # so that an empty log means that nothing could be traced
        self._ptrace(_SYSCALL, pid, 0, 0)
        os.close(tell)
        while True:
            pid, status = os.waitpid(-1, _ANY_CHILD)
            if os.WIFSTOPPED(status):
                number, event = os.WSTOPSIG(status), status >> 16
                with suppress(OSError, OverflowError):  # it may be gone, or pass an address that is none
                    if number == _CALL_STOP:
                        self._at_a_call(pid)
                    elif event == _EXEC_EVENT:  # of a script, this is its interpreter
                        self._note("read", os.readlink(f"/proc/{pid}/exe"))
                self._ptrace(_SYSCALL, pid, 0, 0 if event or number == _CALL_STOP else number)

    def _at_a_call(self, pid: int) -> None:
        self._ptrace(_GET_SYSCALL_INFO, pid, _ENTRY.size, self._entry)
        is_entry, call, *arguments = _ENTRY.unpack(self._entry.raw)
        if is_entry != 1:
            return
        if call == self._listing_call:
            self._note("list", os.readlink(f"/proc/{pid}/fd/{arguments[0]}"))
        elif call in self._calls:
            place, has_folder, use = self._calls[call]
            descriptor, (address, flags) = ctypes.c_int(arguments[place - 1]).value, arguments[place : place + 2]
            with open(f"/proc/{pid}/mem", "rb", buffering=0) as memory:
                path = os.fsdecode(os.pread(memory.fileno(), _LONGEST_PATH, address).partition(b"\0")[0])
            start = f"fd/{descriptor}" if has_folder and descriptor != _WORKING_FOLDER else "cwd"
            if os.path.isabs(path):
                self._note(use or _use_by(flags), path)
            elif path:
                self._note(
                    use or _use_by(flags), os.path.join(os.readlink(f"/proc/{pid}/{start}"), path), start == "cwd"
                )

    def _note(self, use: Use, path: str, is_relative: bool = False) -> None:
        if (use, path) in self._seen or self._has_failed:
            return
        self._seen.add((use, path))
        line = json.dumps([use, path, is_relative]).encode() + b"\n"
        self._has_failed = True
        with suppress(OSError):
            self._has_failed = os.write(self._log, line) < len(line)
        if self._has_failed:  # the disk is full, and a part of a trace must not pass for the whole
            os.ftruncate(self._log, 0)


def _use_by(flags: int) -> Use:
    if flags & (os.O_WRONLY | os.O_TRUNC | os.O_EXCL):
        return "write"
    return "look" if flags & os.O_RDWR else "read"

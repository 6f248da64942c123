"""Forking a process, watching its tree, and ending all of it."""

import contextlib
import ctypes
import os
import resource
import signal
import sys
import time
import traceback
from collections.abc import Callable

import psutil

_PR_SET_PDEATHSIG, _PR_SET_CHILD_SUBREAPER = 1, 36
_RESCAN_SECONDS = 0.2  # listing descendants reads every process on the machine


def adopt_orphans() -> None:
    """On Linux, become the parent of any descendant whose own parent ends, so that none slips away."""
    _prctl(_PR_SET_CHILD_SUBREAPER, 1)


class Child:
    """A forked process in a process group of its own.

    `signals` is a pipe on which `body` may write through the function that it is given.
    """

    def __init__(self, body: Callable[[Callable[[], None]], None], console: int, close: int) -> None:
        self.signals, writer = os.pipe()
        parent = os.getpid()
        self.pid = os.fork()
        if self.pid == 0:
            code = 1
            try:
                os.setpgid(0, 0)
                _prctl(_PR_SET_PDEATHSIG, signal.SIGKILL)
                for number in (signal.SIGTERM, signal.SIGINT):
                    signal.signal(number, signal.SIG_DFL)
                os.close(close)
                os.dup2(console, 1)
                os.dup2(console, 2)

                def notify() -> None:
                    os.write(writer, b".")

                if os.getppid() == parent:
                    body(notify)
                    code = 0
            except BaseException:
                traceback.print_exc()
            finally:
                os._exit(code)
        os.close(writer)
        self._ended: tuple[int, resource.struct_rusage] | None = None
        self._tree = [psutil.Process(self.pid)]
        self._scanned = time.monotonic()

    def ended(self) -> bool:
        if self._ended is None:
            pid, status, usage = os.wait4(self.pid, os.WNOHANG)
            self._ended = (status, usage) if pid else None
        return self._ended is not None

    def resident_megabytes(self) -> float:
        """The memory of the process and all its descendants."""
        if time.monotonic() - self._scanned > _RESCAN_SECONDS:
            self._tree, self._scanned = psutil.Process().children(recursive=True), time.monotonic()
        total = 0
        for process in self._tree:
            with contextlib.suppress(psutil.Error):
                total += process.memory_info().rss
        return total / (1 << 20)

    def end(self) -> tuple[int, resource.struct_rusage]:
        """Kill whatever is left of the tree. Returns the exit code (minus a signal) and the usage."""
        with contextlib.suppress(ProcessLookupError, PermissionError):
            os.killpg(self.pid, signal.SIGKILL)
        if self._ended is None:
            os.kill(self.pid, signal.SIGKILL)  # it may not have its group yet
            self._ended = os.wait4(self.pid, 0)[1:]
        os.close(self.signals)
        with contextlib.suppress(ChildProcessError):  # raised once no adopted orphan is left
            while True:
                if os.waitpid(-1, os.WNOHANG)[0] == 0:
                    _kill(psutil.Process().children(recursive=True))
                    time.sleep(0.002)
        return os.waitstatus_to_exitcode(self._ended[0]), self._ended[1]


def end_session(session: int) -> None:
    """Kill what a dead server has left behind."""
    for process in psutil.process_iter():
        with contextlib.suppress(OSError):
            if os.getsid(process.pid) == session:
                _kill([process])


def _kill(processes: list[psutil.Process]) -> None:
    for process in processes:
        with contextlib.suppress(psutil.Error):
            process.kill()


def _prctl(option: int, value: int) -> None:
    if sys.platform == "linux":
        ctypes.CDLL(None).prctl(option, int(value), 0, 0, 0)

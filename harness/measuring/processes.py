"""Forking a process, watching its tree, and ending all of it."""

import contextlib
import os
import resource
import signal
import traceback
from collections.abc import Callable

import psutil

from harness.solvers.process_tree import Usage, die_with_parent, end_descendants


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
                die_with_parent()
                for number in (signal.SIGTERM, signal.SIGINT, signal.SIGQUIT, signal.SIGHUP):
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

    def ended(self) -> bool:
        if self._ended is None:
            pid, status, usage = os.wait4(self.pid, os.WNOHANG)
            self._ended = (status, usage) if pid else None
        return self._ended is not None

    def end(self) -> tuple[int, Usage, Usage]:
        """Kill whatever is left of the tree. Returns the exit code (minus a signal), its usage, and that of orphans."""
        with contextlib.suppress(ProcessLookupError, PermissionError):
            os.killpg(self.pid, signal.SIGKILL)
        if self._ended is None:
            os.kill(self.pid, signal.SIGKILL)  # it may not have its group yet
            self._ended = os.wait4(self.pid, 0)[1:]
        os.close(self.signals)
        return os.waitstatus_to_exitcode(self._ended[0]), Usage.of(self._ended[1]), end_descendants()


def end_session(session: int) -> None:
    """Kill what a dead server has left behind."""
    for process in psutil.process_iter():
        with contextlib.suppress(OSError, psutil.Error):
            if os.getsid(process.pid) == session:
                process.kill()

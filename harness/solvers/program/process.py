"""Running a program on the clock, with none of our own time or memory in its figures. This executes in a run's process.

Linux hands a process's peak memory on to the program that it starts, so a child of Python would seem as large as
Python. So a shell forks a copy of itself, and is killed. We adopt that small copy, and it waits at a gate until our
clock starts. Only then does it become the program. It is no background job, as that would ignore SIGINT and SIGQUIT.
"""

import fcntl
import os
import select
import signal
import subprocess
import sys
import tempfile
import time
from contextlib import suppress
from dataclasses import replace
from typing import IO

from harness.solvers import process_tree as tree
from harness.solvers.interface import Outcome
from harness.solvers.process_tree import Usage
from harness.solvers.program.program import Invocation
from vuza.disk import write_all

SECONDS_FROM_TERM_TO_KILL = 1.0

_GATE = '(echo; read vuza_go && exec "$@" <"$0"); :'
_PIPE_BYTES = 1 << 20
_PAUSE_BETWEEN_READS = 0.001  # or a program that flushes each line would pay for waking us each time
_IDLE_SECONDS = 2.0


class Process:
    """A program that is ready to start. Its standard error is ours."""

    def __init__(self, invocation: Invocation) -> None:
        self._command, self._folder = invocation.words, invocation.folder
        self._stdin = tempfile.TemporaryFile()  # noqa: SIM115
        self._stdin.write(invocation.stdin.encode())
        self._stdin.seek(0)
        os.environ.update(invocation.variables)  # our process ends with the run, and a copy would take longer
        self._output, self._output_end = os.pipe()
        with suppress(AttributeError, OSError):
            fcntl.fcntl(self._output, fcntl.F_SETPIPE_SZ, _PIPE_BYTES)
        self._gate = self._wait_at_gate() if sys.platform == "linux" else None
        self._child_ended = _pipe_for_ends_of_children()
        self._code: int | None = None
        self._usage, self._is_open, self._last_event, self._waited = Usage(), True, 0.0, 0.0

    def run(self, seconds: float, output: IO[bytes], most_bytes: int) -> Outcome:
        """Start it, and copy its standard output to a file until it ends or breaks a limit."""
        self._file, self._room = output.fileno(), most_bytes
        at_the_gate, start = tree.waited_by(self._pid) if self._gate else 0, time.perf_counter()
        self._start()
        deadline = start + seconds
        while self._code is None and self._may_go_on(deadline):
            self._attend(deadline)
        left_idle = self._code is not None and not self._wait_for_leftovers(deadline)
        has_ended = self._code is not None and (left_idle or not self._is_open)
        end = self._last_event if has_ended else time.perf_counter()
        outcome = Outcome("ok", "idle processes that it left behind were ended" if left_idle else "")
        if self._room < 0:
            outcome = Outcome("output_limit", f"it printed more than the limit of {most_bytes >> 20} MB")
        elif end >= deadline:
            outcome.status = "timeout"
        if not has_ended:
            self._ask_to_stop()
        usage = self._usage + tree.end_descendants()
        while self._is_open and self._room >= 0 and select.select([self._output], [], [], 0)[0]:
            self._copy()
        outcome.exit_code, outcome.wall_s, outcome.waited_s = self._code or 0, end - start, self._waited - at_the_gate
        return replace(outcome, cpu_s=usage.cpu_s, peak_rss_mb=usage.peak_mb)

    def _wait_at_gate(self) -> int:
        gate_end, gate = os.pipe()
        shell = subprocess.Popen(
            ["/bin/sh", "-c", _GATE, f"/dev/fd/{self._stdin.fileno()}", *self._command],
            cwd=self._folder,
            stdin=gate_end,
            stdout=self._output_end,
            pass_fds=[self._stdin.fileno()],
            process_group=0,
        )
        os.close(gate_end)
        os.read(self._output, 1)
        (self._pid,) = tree.descendants(shell.pid)
        shell.kill()
        shell.wait()
        return gate

    def _start(self) -> None:
        if self._gate is None:  # only Linux lets us adopt a process
            self._own_child = subprocess.Popen(
                self._command, cwd=self._folder, stdin=self._stdin, stdout=self._output_end, process_group=0
            )
            self._pid = self._own_child.pid
        else:
            os.write(self._gate, b"\n")
        os.close(self._output_end)

    def _may_go_on(self, deadline: float) -> bool:
        return self._room >= 0 and time.perf_counter() < deadline

    def _attend(self, deadline: float) -> None:
        """Wait until there is output or a child has ended, and deal with that."""
        watched = [self._child_ended] + ([self._output] if self._is_open and self._room >= 0 else [])
        ready = select.select(watched, [], [], max(0.0, deadline - time.perf_counter()))[0]
        if self._child_ended in ready:
            os.read(self._child_ended, 4096)
            self._reap()
        elif ready and self._copy() < _PIPE_BYTES // 32 and self._is_open:
            select.select([self._child_ended], [], [], _PAUSE_BETWEEN_READS)

    def _copy(self) -> int:
        piece = os.read(self._output, _PIPE_BYTES)
        write_all(self._file, piece[: self._room])
        self._room, self._is_open = self._room - len(piece), bool(piece)
        return len(piece)

    def _reap(self) -> None:
        self._waited = tree.waited_by(self._pid) if self._code is None else self._waited
        with suppress(ChildProcessError):
            while (ended := os.wait4(-1, os.WNOHANG))[0]:
                self._last_event = time.perf_counter()
                self._usage += Usage.of(ended[2])
                if ended[0] == self._pid:
                    self._code = os.waitstatus_to_exitcode(ended[1])

    def _wait_for_leftovers(self, deadline: float) -> bool:
        """Processes that still hold the output may yet print, so the clock runs on. False if they only sit idle."""
        state, quiet_since = (tree.cpu_of_descendants(), self._room), time.perf_counter()
        while self._is_open and self._may_go_on(deadline):
            self._attend(min(deadline, time.perf_counter() + 0.02))
            if (now := (tree.cpu_of_descendants(), self._room)) != state:
                state, quiet_since = now, time.perf_counter()
                if now[0]:
                    self._last_event = quiet_since
            elif time.perf_counter() - quiet_since > _IDLE_SECONDS:
                return False
        self._reap()
        return True

    def _ask_to_stop(self) -> None:
        tree.signal_descendants(signal.SIGTERM)
        deadline = time.perf_counter() + SECONDS_FROM_TERM_TO_KILL
        while (self._code is None or self._is_open) and self._may_go_on(deadline):
            self._attend(deadline)


def _pipe_for_ends_of_children() -> int:
    """A pipe that becomes readable when a child ends."""
    readable, writable = os.pipe()
    os.set_blocking(writable, False)
    signal.signal(signal.SIGCHLD, lambda *_: None)
    signal.set_wakeup_fd(writable, warn_on_full_buffer=False)
    return readable

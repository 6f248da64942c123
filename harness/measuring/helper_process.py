"""A Python process of ours that answers questions over a socket, and ends when that socket closes."""

import os
import socket
import subprocess
import sys
import threading
import time
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager, suppress
from multiprocessing.connection import Connection, wait
from pathlib import Path
from typing import Any

import psutil

from harness.measuring.processes import end_session
from harness.measuring.tree_watch import remove_group_of

# The helper runs the code that the harness runs, wherever that is and whatever the working directory holds.
# It is unbuffered, in Python and in C, so that killing a run loses nothing that it has printed.
_START = "import sys; sys.path.insert(0, sys.argv[2]); from {module} import main; main()"
_DASK_TUNING = "MALLOC_TRIM_THRESHOLD_"  # Dask sets it for its workers, and it would slow the runs
_ONE_BLAS_THREAD = {"OPENBLAS_NUM_THREADS": "1", "MKL_NUM_THREADS": "1"}
_SECONDS_TO_EXIT = 1.0


class HelperProcess:
    """Our end of a process that runs `main` of the module. It finds its end of the socket in `sys.argv[1]`."""

    def __init__(
        self, module: str, environment: Mapping[str, str] = os.environ, wrapper: Sequence[str] = (), **popen: Any
    ) -> None:
        self._socket, theirs = socket.socketpair()
        arguments = [_START.format(module=module), str(theirs.fileno()), str(Path(__file__).parents[2])]
        with theirs:
            self._process = subprocess.Popen(
                [*wrapper, sys.executable, "-P", "-u", "-c", *arguments],
                pass_fds=[theirs.fileno()],
                stdin=subprocess.DEVNULL,
                stdout=subprocess.DEVNULL,
                env={key: value for key, value in environment.items() if key != _DASK_TUNING} | _ONE_BLAS_THREAD,
                start_new_session=True,  # a signal to our group must leave it alive to clean up
                **popen,
            )
        self._connection = Connection(os.dup(self._socket.fileno()))
        self._closing = threading.Lock()

    def ask(self, question: object, cancelled: Callable[[], bool] = lambda: False) -> Any:
        """Send a question, and return the answer.

        Raises EOFError or OSError if the process is lost, or the question is cancelled.
        """
        self.send(question)
        return self.receive(cancelled)

    def send(self, question: object) -> None:
        self._connection.send(question)

    def receive(self, cancelled: Callable[[], bool] = lambda: False) -> Any:
        while not self._connection.poll(0.2):
            if cancelled():
                raise EOFError
        return self._connection.recv()

    def hang_up(self) -> None:
        with suppress(OSError):
            self._socket.shutdown(socket.SHUT_RDWR)

    def close(self) -> None:
        """End the process and whatever it has left behind. Closing it again does nothing.

        It is reaped last. Until then its id, which is that of its session, cannot be given to another process.
        """
        self.hang_up()
        with self._closing:
            if self._process.returncode is None:
                with suppress(psutil.NoSuchProcess):  # the calling program reaps its children by itself
                    _wait_without_reaping(psutil.Process(self._process.pid))
                    end_session(self._process.pid)
                self._process.wait()
                remove_group_of(self._process.pid)
            self._socket.close()


def _wait_without_reaping(process: psutil.Process) -> None:
    if process.ppid() != os.getpid():
        raise psutil.NoSuchProcess(process.pid)
    deadline = time.monotonic() + _SECONDS_TO_EXIT
    while process.status() != psutil.STATUS_ZOMBIE and time.monotonic() < deadline:
        time.sleep(0.002)


@contextmanager
def exit_on_hangup(connection: Connection, seconds: float | None) -> Iterator[None]:
    """In the helper: exit if the other end closes, or if the block takes too long. No thread is left afterwards."""
    done, tell = os.pipe()

    def watch() -> None:
        if done not in wait([connection.fileno(), done], seconds):
            os._exit(1)

    watcher = threading.Thread(target=watch)
    watcher.start()
    try:
        yield
    finally:
        os.close(tell)
        watcher.join()
        os.close(done)

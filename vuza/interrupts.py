"""Letting Ctrl-C stop a native solver.

Python handles a signal only between two of its own instructions, and only on the main thread. A solver that runs there
therefore makes the program deaf until it returns. So the solver gets another thread, and the main one waits for it.
"""

import signal
import threading
from collections.abc import Callable
from concurrent.futures import Future, ThreadPoolExecutor, wait
from typing import Any, TypeVar

T = TypeVar("T")

TICK_SECONDS = 0.05


class SolverThread:
    """The thread for the solves of one solver. `stop` must make a running solve return soon, from any thread."""

    def __init__(self, stop: Callable[[], object]) -> None:
        self._stop = stop
        self._thread: ThreadPoolExecutor | None = None

    def run(self, solve: Callable[[], T]) -> T:
        """What `solve` returns. If the wait is interrupted, the solve has ended before the exception goes on."""
        if not hears_signals():
            return solve()
        self._thread = self._thread or ThreadPoolExecutor(1, "vuza-solver")
        future = self._thread.submit(solve)
        try:
            while not future.done():  # once Gurobi has run, a signal no longer ends a wait by itself
                wait([future], TICK_SECONDS)
            return future.result()
        finally:
            stop_until_done(future, self._stop)

    def close(self) -> None:
        if self._thread is not None:
            self._thread.shutdown()


def hears_signals() -> bool:
    """Whether Ctrl-C would reach this thread as an exception. It does not in a timed run, which so pays nothing."""
    return threading.current_thread() is threading.main_thread() and callable(signal.getsignal(signal.SIGINT))


def stop_until_done(future: Future[Any], stop: Callable[[], object]) -> None:
    """A solver that is just starting can miss the request, so it is repeated."""
    while not future.done():
        stop()
        wait([future], TICK_SECONDS)

"""Letting Ctrl-C stop a native solver.

Python handles a signal only between two of its own instructions, and only on the main thread. A solver that runs there
therefore makes the program deaf until it returns. So the solver gets another thread, and the main one waits for it.
"""

import signal
import sys
import threading
from collections.abc import Callable, Generator
from concurrent.futures import ThreadPoolExecutor, wait
from contextlib import suppress
from queue import Empty, SimpleQueue
from typing import TypeVar

T = TypeVar("T")

TICK_SECONDS = 0.05


class SolverThread:
    """The thread for the solves of one solver. `stop` must make a running solve return soon, from any thread."""

    def __init__(self, stop: Callable[[], object]) -> None:
        self._stop = stop
        self._thread: ThreadPoolExecutor | None = None

    def run(self, solve: Callable[[], T]) -> T:
        """Call `solve` on this thread, and return its result.

        If the wait is interrupted, the solve has ended before the exception goes on.
        """
        if not hears_signals():
            return solve()
        if self._thread is None:
            self._thread = ThreadPoolExecutor(1, "vuza-solver")
            self._thread.submit(lambda: None)  # an interrupt while the thread starts must not leave a solve behind
        future = self._thread.submit(solve)
        try:
            while not future.done():  # once Gurobi has run, a signal no longer ends a wait by itself
                wait([future], TICK_SECONDS)
            return future.result()
        finally:
            while not future.done():
                with suppress(Exception):  # a solver that is just starting can miss the request, and SCIP can refuse it
                    self._stop()
                wait([future], TICK_SECONDS)

    def close(self) -> None:
        if self._thread is not None:
            self._thread.shutdown()


def handed_over(search: Callable[[Callable[[T], None]], None], stop: Callable[[], object]) -> Generator[T, None, None]:
    """Turn a search that calls a function for each result into a generator of the results.

    The search has a thread of its own, which rests until the next result is asked for. So it does no work while a
    timed run's clock is paused, and closing the generator stops it.
    """
    results: SimpleQueue[list[T]] = SimpleQueue()  # one result each, and none at the end
    turn, closed = threading.Semaphore(0), threading.Event()
    failures: list[BaseException] = []

    def hand_over(result: T) -> None:
        if not closed.is_set():
            results.put([result])
            turn.acquire()

    def work() -> None:
        try:
            search(hand_over)
        except BaseException as error:
            failures.append(error)
        results.put([])

    thread = threading.Thread(target=work, name="vuza-solver", daemon=True)  # a resting one must not block the exit
    thread.start()
    try:
        while found := _next_in(results):
            yield found[0]
            turn.release()
        thread.join()
        if failures:
            raise failures[0]
    finally:
        if not sys.is_finalizing():  # by then no other thread can run
            closed.set()
            turn.release()
            while thread.is_alive():
                stop()
                thread.join(TICK_SECONDS)


def _next_in(queue: SimpleQueue[T]) -> T:
    while True:
        with suppress(Empty):
            return queue.get(timeout=TICK_SECONDS)


def hears_signals() -> bool:
    """Whether Ctrl-C would reach this thread as an exception. It does not in a timed run, which so pays nothing."""
    return threading.current_thread() is threading.main_thread() and callable(signal.getsignal(signal.SIGINT))

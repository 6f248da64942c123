"""Worker processes for the census. They end with their parent, however that ends, and touch no other process.

They come from loky, which starts each as a new Python. A fork would copy the locks that other threads of the user's
program hold, and the standard library's way to start a new Python runs the user's main script again.
"""

import multiprocessing
import os
import signal
import threading
import time
from collections.abc import Callable, Generator, Sequence
from concurrent.futures import FIRST_COMPLETED, Future, wait
from typing import TYPE_CHECKING, TypeVar

from vuza.errors import SolverError
from vuza.interrupts import TICK_SECONDS

if TYPE_CHECKING:
    import loky

Task = TypeVar("Task")
Result = TypeVar("Result")

_WATCH_SECONDS = 0.1
_FEEDER_SECONDS = 1
_ONE_BLAS_THREAD = {"OPENBLAS_NUM_THREADS": "1", "MKL_NUM_THREADS": "1"}


def why_no_workers() -> str:
    """The reason why this process cannot start workers. Empty if it can."""
    return "a worker of a pool may start no others" if multiprocessing.current_process().daemon else ""


def in_workers(
    work: Callable[[Task], Result], tasks: Sequence[Task], processes: int, begin: Callable[[], None] = lambda: None
) -> Generator[Result, None, None]:
    """Do the tasks in worker processes, and yield the results as they come.

    Each worker first calls `begin`. Tasks start in order, and their errors are raised here.
    """
    import loky

    workers = min(processes, len(tasks))
    pool = loky.ProcessPoolExecutor(workers, initializer=_start, initargs=(os.getpid(), begin), env=_ONE_BLAS_THREAD)
    waiting = list(reversed(tasks))
    running: set[Future[Result]] = set()
    try:
        while waiting or running:
            while waiting and len(running) < 2 * workers:
                running.add(pool.submit(work, waiting.pop()))
            done, running = wait(running, TICK_SECONDS, FIRST_COMPLETED)
            for future in done:
                yield future.result()
    except loky.BrokenProcessPool:
        raise SolverError("a worker of the census was killed, perhaps for want of memory") from None
    finally:
        _shut_down(pool)


def _shut_down(pool: "loky.ProcessPoolExecutor") -> None:
    """End the workers, and wait for the thread that sent them their tasks.

    loky does not wait for it. As it ends it frees semaphores, and if Python exits just then, loky warns of a leak.
    """
    feeder = getattr(getattr(pool, "_call_queue", None), "_thread", None)
    pool.shutdown(kill_workers=True)
    if feeder is not None:
        feeder.join(_FEEDER_SECONDS)


def _start(parent: int, begin: Callable[[], None]) -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # Ctrl-C is for the parent
    threading.Thread(target=_end_with, args=[parent], daemon=True).start()
    begin()


def _end_with(parent: int) -> None:
    """End this worker once its parent has ended.

    An orphan gets another parent. A pipe would not tell, as any process forked later holds its other end too.
    """
    while os.getppid() == parent:
        time.sleep(_WATCH_SECONDS)
    os._exit(1)

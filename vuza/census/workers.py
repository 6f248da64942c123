"""Forked workers that end with their parent, however that ends, and that touch no other process."""

import multiprocessing
import os
import signal
import threading
import time
from collections import deque
from collections.abc import Callable, Generator, Sequence
from multiprocessing.connection import Connection, wait
from typing import Any, TypeVar

from vuza.errors import SolverError

Task = TypeVar("Task")
Result = TypeVar("Result")

_WATCH_SECONDS = 0.1
_forking = threading.Lock()  # or one thread's worker could inherit the far end of another's pipe


def why_no_workers() -> str:
    """Empty if this process can start workers."""
    if "fork" not in multiprocessing.get_all_start_methods():
        return "this system cannot fork"
    return "a worker of a pool may start no others" if multiprocessing.current_process().daemon else ""


def in_workers(work: Callable[[Task], Result], tasks: Sequence[Task], processes: int) -> Generator[Result, None, None]:
    """The results as they come. Tasks are started in order, and an exception in one is raised here."""
    context, waiting = multiprocessing.get_context("fork"), deque(tasks)
    workers: dict[Any, Any] = {}
    try:
        for _ in range(min(processes, len(tasks))):
            with _forking:
                ours, theirs = context.Pipe()
                worker = context.Process(target=_serve, args=(work, theirs, os.getpid()), daemon=True)
                worker.start()
                workers[ours] = worker
                theirs.close()
            ours.send(waiting.popleft())
        busy = list(workers)
        while busy:
            pipe: Any = wait(busy)[0]
            result, error = pipe.recv()
            if error:
                raise error
            if waiting:
                pipe.send(waiting.popleft())
            else:
                busy.remove(pipe)
            yield result
    except (EOFError, ConnectionError):
        raise SolverError("a worker of the census was killed, perhaps for want of memory") from None
    finally:
        for worker in workers.values():
            worker.kill()
        for pipe, worker in workers.items():
            worker.join()
            pipe.close()


def _serve(work: Callable[[Any], Any], pipe: Connection, parent: int) -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # Ctrl-C is for the parent
    threading.Thread(target=_end_with, args=[parent], daemon=True).start()
    while True:
        task = pipe.recv()
        try:
            pipe.send((work(task), None))
        except Exception as error:
            pipe.send((None, error))


def _end_with(parent: int) -> None:
    """An orphan gets another parent. A pipe would not tell, as any process forked later holds its other end too."""
    while os.getppid() == parent:
        time.sleep(_WATCH_SECONDS)
    os._exit(1)

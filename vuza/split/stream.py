"""The stream of blocks, on one thread or several. Its content and order do not depend on the threads."""

import threading
from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor
from itertools import count
from queue import SimpleQueue
from typing import Any, TypeVar

import numpy as np

from vuza.classes import Block, UpTo, multipliers
from vuza.method import Log
from vuza.rhythm import Rhythm
from vuza.split.cosets import core_of
from vuza.split.forms import normal_forms
from vuza.split.glue import Gluing

T = TypeVar("T")

_AHEAD_PER_THREAD = 3


def blocks(rhythm: Rhythm, up_to: UpTo, threads: int, log: Log) -> Iterator[Block]:
    n, size = rhythm.n, rhythm.n // len(rhythm)
    units = np.array(multipliers(n, up_to)[1:], dtype=np.int32)
    gluing = Gluing(core_of(n, rhythm.onsets))

    def assemble(batch: tuple[Any, Any]) -> Block:
        return normal_forms(n, size, *batch, units)

    try:
        for block in map(assemble, gluing) if threads == 1 else _in_parallel(assemble, iter(gluing), threads):
            if len(block):
                log.record(nodes=gluing.nodes)
                yield block
    finally:
        log.record(nodes=gluing.nodes)


def _in_parallel(work: Callable[[T], Block], batches: Iterator[T], threads: int) -> Iterator[Block]:
    """`map`, where the workers also take turns to draw from `batches`, so that only `threads` compute."""
    lock, numbers = threading.Lock(), count()
    finished: SimpleQueue[Any] = SimpleQueue()

    def step() -> tuple[int, Block | None]:
        with lock:
            number, batch = next(numbers), next(batches, None)
        return number, None if batch is None else work(batch)

    pool = ThreadPoolExecutor(threads)
    ready: dict[int, Block | None] = {}
    try:
        for _ in range(_AHEAD_PER_THREAD * threads):
            pool.submit(step).add_done_callback(finished.put)
        for wanted in count():
            while wanted not in ready:
                number, block = finished.get().result()
                ready[number] = block
            if (block := ready.pop(wanted)) is None:
                return
            pool.submit(step).add_done_callback(finished.put)
            yield block
    finally:
        pool.shutdown(cancel_futures=True)

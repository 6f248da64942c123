"""The stream of blocks, on one thread or several. Its content and order do not depend on the threads."""

import threading
import weakref
from collections import deque
from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from itertools import count
from queue import SimpleQueue
from typing import Any, TypeVar

import numpy as np

from vuza.algebra.classes import Block, UpTo, multipliers
from vuza.algebra.rhythm import Rhythm
from vuza.methods.interface import Log
from vuza.methods.split.cosets import core_of
from vuza.methods.split.forms import normal_forms
from vuza.methods.split.glue import Batch, Gluing
from vuza.methods.split.head_start import HeadStart

T = TypeVar("T")

_AHEAD_PER_THREAD = 3
_MOST_RECYCLED = 16


def blocks(rhythm: Rhythm, up_to: UpTo, threads: int, log: Log) -> Iterator[Block]:
    n, size = rhythm.n, rhythm.n // len(rhythm)
    units = np.array(multipliers(n, up_to)[1:], dtype=np.int32)
    gluing = Gluing(core_of(n, rhythm.onsets))
    head_start, recycler = HeadStart(n, size, units), _Recycler()

    def assemble(batch: Batch) -> tuple[Batch, Block]:
        return batch, normal_forms(n, size, *batch, units, recycler.allocate)

    try:
        for batch, block in map(assemble, gluing) if threads == 1 else _in_parallel(assemble, iter(gluing), threads):
            if len(units):
                block = head_start.adjust(batch, block)
            if len(block):
                log.record(nodes=gluing.nodes)
                yield block
    finally:
        log.record(nodes=gluing.nodes)


class _Recycler:
    """Reuses the memory of blocks once nothing refers to them.

    Left to the allocator, a worker thread's memory goes back to the system after every few blocks, and
    faulting it in again costs a fifth of the listing.
    """

    def __init__(self) -> None:
        self._free: deque[memoryview] = deque(maxlen=_MOST_RECYCLED)

    def allocate(self, count: int, dtype: np.dtype) -> Block:
        size, memory = count * dtype.itemsize, None
        with suppress(IndexError):
            memory = self._free.pop()
        if memory is None or not size <= len(memory) <= 4 * size:
            memory = np.empty(size, dtype=np.uint8).data
        array = np.frombuffer(memory, dtype=dtype, count=count)  # every view of it keeps this object alive
        weakref.finalize(array, self._free.append, memory)
        return array


def _in_parallel(work: Callable[[Batch], T], batches: Iterator[Batch], threads: int) -> Iterator[T]:
    """`map`, where the workers also take turns to draw from `batches`, so that only `threads` compute."""
    lock, numbers = threading.Lock(), count()
    finished: SimpleQueue[Any] = SimpleQueue()

    def step() -> tuple[int, T | None]:
        with lock:
            number, batch = next(numbers), next(batches, None)
        return number, None if batch is None else work(batch)

    pool = ThreadPoolExecutor(threads)
    ready: dict[int, T | None] = {}
    try:
        for _ in range(_AHEAD_PER_THREAD * threads):
            pool.submit(step).add_done_callback(finished.put)
        for wanted in count():
            while wanted not in ready:
                number, result = finished.get().result()
                ready[number] = result
            if (result := ready.pop(wanted)) is None:
                return
            pool.submit(step).add_done_callback(finished.put)
            yield result
    finally:
        pool.shutdown(cancel_futures=True)

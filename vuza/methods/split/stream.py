"""The stream of blocks, on one thread or several. Its content and order do not depend on the threads."""

import threading
import weakref
from collections import deque
from collections.abc import Callable, Iterator
from contextlib import suppress
from itertools import count
from typing import Any, TypeVar

import numpy as np

from vuza.algebra.classes import Block, UpTo, multipliers
from vuza.methods.split.forms import normal_forms
from vuza.methods.split.glue import Batch
from vuza.methods.split.head_start import HeadStart

T = TypeVar("T")

_AHEAD_PER_THREAD = 3
_MOST_RECYCLED = 16


def finished_blocks(
    n: int, size: int, batches: Iterator[Batch], up_to: UpTo, threads: int, finish: Callable[[Block], T]
) -> Iterator[T]:
    """Bring sets of this size to their normal forms, and pass each block through `finish` on the thread that made it.

    The batches must hold each translation class once, and with it all of its affine class.
    """
    units = np.array(multipliers(n, up_to)[1:], dtype=np.int32)
    head_start, recycler = HeadStart(n, size, units), _Recycler()

    def assemble(batch: Batch) -> tuple[Batch, Block, list[T]]:
        block = normal_forms(n, size, *batch, units, recycler.allocate)
        return batch, block, [finish(block)] if len(block) else []

    for batch, block, finished in map(assemble, batches) if threads == 1 else _in_parallel(assemble, batches, threads):
        adjusted = head_start.adjust(batch, block) if len(units) else block
        if adjusted is block:
            yield from finished
        elif len(adjusted):
            yield finish(adjusted)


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
    from concurrent.futures import ThreadPoolExecutor
    from queue import SimpleQueue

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

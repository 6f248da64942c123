"""What a run leaves behind as it goes, so that killing it loses nothing.

The files have no names, so they vanish with the processes that hold them, however those end.
"""

import json
import mmap
import os
import tempfile
from typing import Any

import numpy as np

from vuza.algebra.classes import Block, onset_dtype
from vuza.disk import write_all
from vuza.errors import VerificationError

MAX_STORED_BYTES = 512 << 20
MAX_PRINTED_BYTES = 1 << 20

_FOUND, _NODES, _WIDTH, _SOLVER_NS = range(4)


class Scratch:
    """The temporary files of one run.

    The server makes them, the forked run writes them, and the forked audit reads them.
    """

    def __init__(self, n: int) -> None:
        self.n = n
        self._events, self._rows, self.console, self.result = (
            tempfile.TemporaryFile(buffering=0)  # noqa: SIM115
            for _ in range(4)
        )
        self._counters = np.frombuffer(mmap.mmap(-1, 32), dtype=np.int64)
        self._counters[_NODES] = -1
        self._room = MAX_STORED_BYTES

    def close(self) -> None:
        for file in (self._events, self._rows, self.console, self.result):
            file.close()

    def add_event(self, **event: Any) -> None:
        write_all(self._events.fileno(), json.dumps(event).encode() + b"\n")

    def events(self) -> list[dict[str, Any]]:
        self._events.seek(0)
        return [json.loads(line) for line in self._events.read().split(b"\n")[:-1]]

    def add_rows(self, rows: Block) -> None:
        """Count the rows, and keep them while there is room."""
        rows = np.asarray(rows)
        if not len(rows):
            return
        if rows.ndim != 2 or rows.dtype.kind not in "iu" or self._counters[_WIDTH] not in (0, rows.shape[1]):
            raise VerificationError("a block must be a 2-D array of integers, with rows of one length throughout")
        self._counters[_WIDTH] = rows.shape[1]
        if self._room > 0:
            packed = np.ascontiguousarray(rows, dtype=onset_dtype(self.n))
            if packed is not rows and not np.array_equal(packed, rows):
                raise VerificationError(f"a block holds a number that is no residue modulo {self.n}")
            write_all(self._rows.fileno(), packed.data.cast("B"))
            self._room -= packed.nbytes
        self._counters[_FOUND] += len(rows)

    def rows(self, most_onsets: int | None = None) -> Block:
        """The rows kept, or the first of them."""
        dtype, width = onset_dtype(self.n), max(1, int(self._counters[_WIDTH]))
        count = min(self.found, os.fstat(self._rows.fileno()).st_size // (dtype.itemsize * width))
        if most_onsets is not None:
            count = min(count, max(1, most_onsets // width))
        self._rows.seek(0)
        return np.fromfile(self._rows, dtype=dtype, count=count * width).reshape(count, width)

    @property
    def found(self) -> int:
        return int(self._counters[_FOUND])

    @property
    def nodes(self) -> int | None:
        return int(self._counters[_NODES]) if self._counters[_NODES] >= 0 else None

    @property
    def solver_seconds(self) -> float | None:
        return int(self._counters[_SOLVER_NS]) / 1e9 or None

    def add_solver_seconds(self, seconds: float) -> None:
        self._counters[_SOLVER_NS] += round(seconds * 1e9)

    def set_found(self, classes: int) -> None:
        self._counters[_FOUND] = classes

    def set_nodes(self, nodes: int) -> None:
        self._counters[_NODES] = nodes

    def forget_printed(self) -> None:
        self.console.seek(0)
        self.console.truncate()

    def printed(self) -> bytes:
        """What the run wrote to standard output and error; if that is too much, its beginning and its end."""
        size, half = os.fstat(self.console.fileno()).st_size, MAX_PRINTED_BYTES // 2
        if size <= MAX_PRINTED_BYTES:
            return os.pread(self.console.fileno(), size, 0)
        first, last = (os.pread(self.console.fileno(), half, start) for start in (0, size - half))
        return first + f"\n[{size - 2 * half:,} bytes are left out]\n".encode() + last

    def last_words(self) -> str:
        """The last line that the run printed."""
        self.console.seek(max(0, os.fstat(self.console.fileno()).st_size - 300))
        lines = self.console.read().decode(errors="replace").strip().splitlines()
        return lines[-1] if lines else ""

"""What a run leaves behind as it goes, so that killing it loses nothing.

Our own files have no names, so they vanish with the processes that hold them, however those end.
"""

import fcntl
import json
import math
import mmap
import os
import pickle
import shutil
import tempfile
from contextlib import suppress
from typing import IO, Any

import numpy as np

from harness.solvers.interface import Outcome, scratch_folder
from vuza.algebra.classes import Block, onset_dtype
from vuza.disk import write_all
from vuza.errors import InputError, VerificationError

MAX_PRINTED_BYTES = 1 << 20

_FOUND, _WIDTH, _SOLVER_NS = range(3)
_MOST_COUNTERS = 256


class Scratch:
    """The temporary files of one run.

    The server makes them, the forked run writes them, and the forked audit reads them.
    """

    def __init__(self, n: int) -> None:
        self.n = n
        self._files: list[IO[bytes]] = [tempfile.TemporaryFile(buffering=0) for _ in range(5)]  # noqa: SIM115
        self._events, self._rows, self.console, self.output, self._outcome = self._files
        self.folder = scratch_folder()
        self.printing, self._printing_end = os.pipe()
        os.set_blocking(self.printing, False)
        with suppress(AttributeError, OSError):
            fcntl.fcntl(self.printing, fcntl.F_SETPIPE_SZ, MAX_PRINTED_BYTES)
        self._tally = np.frombuffer(mmap.mmap(-1, 24), dtype=np.int64)
        self._counters = np.frombuffer(mmap.mmap(-1, 8 * _MOST_COUNTERS), dtype=np.float64)
        self._counter_places: dict[str, int] = {}
        self._room = shutil.disk_usage(tempfile.gettempdir()).free // 4
        for name in ("nodes", "counted"):
            self.set_counter(name, math.nan)

    def close(self) -> None:
        for file in self._files:
            file.close()
        os.close(self.printing)
        os.close(self._printing_end)
        self.folder.cleanup()

    def leave(self, outcome: Outcome) -> None:
        write_all(self._outcome.fileno(), pickle.dumps(outcome))

    def take_outcome(self) -> Outcome | None:
        """What the last process has left, which makes room for the next. None if it did not get so far."""
        self._outcome.seek(0)
        content = self._outcome.read()
        self._outcome.seek(0)
        self._outcome.truncate()
        with suppress(EOFError, pickle.UnpicklingError):
            outcome: Outcome = pickle.loads(content)
            return outcome
        return None

    def add_event(self, **event: Any) -> None:
        write_all(self._events.fileno(), json.dumps(event).encode() + b"\n")

    def events(self) -> list[dict[str, Any]]:
        self._events.seek(0)
        return [json.loads(line) for line in self._events.read().split(b"\n")[:-1]]

    def add_rows(self, rows: Block) -> None:
        """Count the rows, and keep them for the audit until they fill a quarter of the temporary folder's free room."""
        rows = np.asarray(rows)
        if not len(rows):
            return
        if rows.ndim != 2 or rows.dtype.kind not in "iu" or self._tally[_WIDTH] not in (0, rows.shape[1]):
            raise VerificationError("a block must be a 2-D array of integers, with rows of one length throughout")
        self._tally[_WIDTH] = rows.shape[1]
        if self._room > 0:
            packed = np.ascontiguousarray(rows, dtype=onset_dtype(self.n))
            if packed is not rows and not np.array_equal(packed, rows):
                raise VerificationError(f"a block holds a number that is no residue modulo {self.n}")
            write_all(self._rows.fileno(), packed.data.cast("B"))
            self._room -= packed.nbytes
        self._tally[_FOUND] += len(rows)

    def rows(self, most_onsets: int | None = None) -> Block:
        """The rows kept, or the first of them. They are mapped, not read, as they may not fit into memory."""
        dtype, width = onset_dtype(self.n), max(1, int(self._tally[_WIDTH]))
        count = min(self.found, os.fstat(self._rows.fileno()).st_size // (dtype.itemsize * width))
        if most_onsets is not None:
            count = min(count, max(1, most_onsets // width))
        if not count:
            return np.zeros((0, width), dtype=dtype)
        return np.asarray(np.memmap(self._rows, dtype=dtype, mode="c", shape=(count, width)))

    @property
    def found(self) -> int:
        return int(self._tally[_FOUND])

    @property
    def solver_seconds(self) -> float | None:
        return int(self._tally[_SOLVER_NS]) / 1e9 or None

    def add_solver_seconds(self, seconds: float) -> None:
        self._tally[_SOLVER_NS] += round(seconds * 1e9)

    def set_counter(self, name: str, value: float) -> None:
        """Set a running total. Only its name is ever written to a file, so this may be called at every node."""
        if name not in self._counter_places:
            if len(self._counter_places) == _MOST_COUNTERS:
                raise InputError(f"a run can record {_MOST_COUNTERS} counters at most")
            self._counter_places[name] = len(self._counter_places)
            self.add_event(counter=name)
        self._counters[self._counter_places[name]] = value

    def counters(self) -> dict[str, float]:
        names = [event["counter"] for event in self.events() if "counter" in event]
        values = zip(names, self._counters.tolist(), strict=False)
        return {name: int(value) if value.is_integer() else value for name, value in values if math.isfinite(value)}

    @property
    def written_bytes(self) -> int:
        return sum(os.fstat(file.fileno()).st_size for file in self._files)

    @property
    def printed_bytes(self) -> int:
        return os.fstat(self.console.fileno()).st_size

    def begin_log(self) -> None:
        """In the run's process: forget what the warm-up has printed, and print into a pipe from now on.

        The console's file would be emptied by whoever opens /dev/stderr to write to it.
        """
        self.console.seek(0)
        self.console.truncate()
        for stream in (1, 2):
            os.dup2(self._printing_end, stream)

    def take_printed(self) -> int:
        """In the server: move what the pipe holds to the console. Returns the number of bytes."""
        try:
            piece = os.read(self.printing, MAX_PRINTED_BYTES)
        except BlockingIOError:
            return 0
        write_all(self.console.fileno(), piece)
        return len(piece)

    def printed(self) -> bytes:
        """What the run wrote to standard output and error; if that is too much, its beginning and its end."""
        size, half = self.printed_bytes, MAX_PRINTED_BYTES // 2
        if size <= MAX_PRINTED_BYTES:
            return os.pread(self.console.fileno(), size, 0)
        first, last = (os.pread(self.console.fileno(), half, start) for start in (0, size - half))
        return first + f"\n[{size - 2 * half:,} bytes are left out]\n".encode() + last

    def last_words(self) -> str:
        """The last line that the run printed."""
        end = os.pread(self.console.fileno(), 300, max(0, self.printed_bytes - 300))
        lines = end.decode(errors="replace").strip().splitlines()
        return lines[-1] if lines else ""

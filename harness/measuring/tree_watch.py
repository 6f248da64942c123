"""What the processes of a run hold in memory together, and how long they wait for a processor."""

import os
import re
import time
from collections.abc import Iterator, Sequence
from contextlib import contextmanager, suppress
from pathlib import Path

import psutil

from harness.solvers.process_tree import threads_of, waited_by

_MB = 1 << 20
_LOOKS_BETWEEN_FILES = 64
_REST_AFTER_WALKING_PAGES = 20
"""Adding up the shares of pages takes a while and can hold a process up. So it gets one part in this many."""
_OUR_OWN_MB = 10
"""What the process that starts a run may add to the kernel's count."""
_GROUPS = Path("/sys/fs/cgroup/memory")


class Samples:
    """Looks at the processes now and then. The memory is a lower bound of their common peak."""

    def __init__(self) -> None:
        self.peak_mb = 0.0
        self.waited_s = 0.0
        """Between each two looks on the clock, the longest that a thread has waited for a processor."""
        self.loaded_files: set[str] = set()
        """The files of machine code that the processes have had in memory."""
        self._looks, self._next_walk = 0, 0.0
        self._waits: dict[int, float] = {}

    def look(self, pids: Sequence[int], on_the_clock: bool) -> None:
        now, resident = time.monotonic(), _resident(pids)
        if on_the_clock:
            before, self._waits = self._waits, {thread: waited_by(thread) for pid in pids for thread in threads_of(pid)}
            self.waited_s += max([0, *(own - before.get(thread, 0) for thread, own in self._waits.items() if before)])
        self.peak_mb = max(self.peak_mb, *resident.values(), 0)
        if sum(resident.values()) > self.peak_mb and now >= self._next_walk:
            self.peak_mb = max(self.peak_mb, _with_shared_pages_once(resident))
            self._next_walk = now + _REST_AFTER_WALKING_PAGES * (time.monotonic() - now)

    def look_for_files(self, pids: Sequence[int]) -> None:
        self._looks += 1
        for pid in pids if self._looks.bit_count() == 1 or self._looks % _LOOKS_BETWEEN_FILES == 0 else ():
            self.loaded_files |= machine_code_of(pid)


def machine_code_of(pid: int) -> set[str]:
    with suppress(OSError):
        return set(
            re.findall(r"^\S+ ..x. \S+ \S+ \S+ +(/.*)$", os.fsdecode(Path(f"/proc/{pid}/maps").read_bytes()), re.M)
        )
    return set()


def _resident(pids: Sequence[int]) -> dict[int, float]:
    megabytes = {}
    for pid in pids:
        with suppress(psutil.Error):
            megabytes[pid] = psutil.Process(pid).memory_info().rss / _MB
    return megabytes


def _with_shared_pages_once(resident: dict[int, float]) -> float:
    """Each process counts with its share of each page. It is 0 if one has left meanwhile, which changes the shares."""
    total = 0.0
    for pid, megabytes in resident.items():
        with suppress(psutil.Error):
            process = psutil.Process(pid)
            parent = process.parent()
            if parent and resident.get(parent.pid) == megabytes and parent.status() == psutil.STATUS_DISK_SLEEP:
                continue  # between vfork and exec, a child works in its parent's memory
            total += process.memory_full_info().pss / _MB if psutil.LINUX else megabytes
    after = _resident(list(resident))
    return total if all(after.get(pid, 0) >= megabytes / 2 for pid, megabytes in resident.items()) else 0


class KernelsPeak:
    """The kernel's own count of the most that a server's runs have held, which no short peak escapes.

    It needs a control group of the server's own. Only version 1 of those lets a process make one by itself, where it
    has the right to. Without one, every peak is 0.
    """

    def __init__(self, group: Path | None = None) -> None:
        self._group, self._before = group, (0, 0)

    def reset(self) -> None:
        if self._group:
            for kind in "memory", "memory.kmem":
                (self._group / f"{kind}.max_usage_in_bytes").write_text("0")
            self._before = self._counts()

    def megabytes(self, file_bytes: int) -> float:
        """The peak since the reset. The kernel counts the files that were read or written too, so they come off."""
        (peak, cached), (peak_before, cached_before) = self._counts(), self._before
        return max(0, (peak - peak_before - max(file_bytes, cached - cached_before)) / _MB - _OUR_OWN_MB)

    def _counts(self) -> tuple[int, int]:
        """The peak without the kernel's own memory, and the present size of the cache of files."""
        if not self._group:
            return 0, 0
        peak, own = (
            int((self._group / f"{kind}.max_usage_in_bytes").read_text()) for kind in ("memory", "memory.kmem")
        )
        return peak - own, int((self._group / "memory.stat").read_text().split()[1])


@contextmanager
def in_a_group_of_its_own() -> Iterator[KernelsPeak]:
    """Move this process into a group below its present one, whose limits hold there too."""
    group, peak = _group_of(os.getpid()), KernelsPeak()
    with suppress(OSError):
        if group:
            group.mkdir()
            (group / "cgroup.procs").write_text("0")
            (counting := KernelsPeak(group)).reset()
            peak = counting
    try:
        yield peak
    finally:
        with suppress(OSError):
            if group and group.exists():
                (group.parent / "cgroup.procs").write_text("0")
                group.rmdir()


def remove_group_of(server: int) -> None:
    """Remove what a server of ours has left behind if it was killed."""
    with suppress(OSError):
        if group := _group_of(server):
            group.rmdir()


def _group_of(server: int) -> Path | None:
    with suppress(OSError):
        for line in Path("/proc/self/cgroup").read_text().splitlines():
            _, controller, path = line.split(":", 2)
            if controller == "memory":
                return _GROUPS / path.lstrip("/") / f"vuza-{server}"
    return None

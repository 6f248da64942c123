"""The processes below this one: finding them, accounting for them, and ending them."""

import ctypes
import os
import resource
import signal
import sys
import time
from contextlib import suppress
from dataclasses import dataclass

import psutil

_PR_SET_PDEATHSIG, _PR_SET_CHILD_SUBREAPER, _PR_SET_PTRACER = 1, 36, 0x59616D61
_C_LIBRARY = ctypes.CDLL(None)


@dataclass(frozen=True)
class Usage:
    """The processor time of some processes together, and the memory of the largest of them."""

    cpu_s: float = 0.0
    peak_mb: float = 0.0
    file_bytes: int = 0
    """What they have read from the disk, or written to it."""

    @classmethod
    def of(cls, usage: resource.struct_rusage) -> "Usage":
        peak_mb = usage.ru_maxrss / (1 << (20 if sys.platform == "darwin" else 10))
        return cls(usage.ru_utime + usage.ru_stime, peak_mb, 512 * (usage.ru_inblock + usage.ru_oublock))

    def __add__(self, other: "Usage") -> "Usage":
        return Usage(self.cpu_s + other.cpu_s, max(self.peak_mb, other.peak_mb), self.file_bytes + other.file_bytes)


def adopt_orphans() -> None:
    """On Linux, become the parent of any descendant whose own parent ends, so that none slips away."""
    _prctl(_PR_SET_CHILD_SUBREAPER, 1)


def die_with_parent() -> None:
    _prctl(_PR_SET_PDEATHSIG, signal.SIGKILL)


def allow_tracing_by(pid: int) -> None:
    """Let that process and its descendants trace this one, as many systems allow only its ancestors to. 0 ends it."""
    _prctl(_PR_SET_PTRACER, pid)


def descendants(of: int | None = None) -> list[int]:
    """Linux lists each thread's children. Without that list, every process of the machine has to be read."""
    own = of or os.getpid()
    if not os.path.exists(f"/proc/{own}/task/{own}/children"):
        return [process.pid for process in psutil.Process(own).children(recursive=True)]
    found = [own]
    for pid in found:
        for thread in threads_of(pid):
            with suppress(OSError), open(f"/proc/{pid}/task/{thread}/children", "rb", buffering=0) as file:
                found += map(int, file.read().split())
    return list(dict.fromkeys(found[1:]))


def cpu_of_descendants() -> float:
    """The processor time of those that are still there, and of the children that they have waited for."""
    total = 0.0
    for pid in descendants():
        with suppress(psutil.Error):
            total += sum(psutil.Process(pid).cpu_times()[:4])
    return total


def waited_by(thread: int | str = "thread-self") -> float:
    """For how long a thread has so far been ready to run without having a processor. Only Linux keeps count."""
    with suppress(OSError), open(f"/proc/{thread}/schedstat", "rb", buffering=0) as file:
        return int(file.read().split()[1]) / 1e9
    return 0.0


def threads_of(pid: int) -> list[int]:
    with suppress(OSError):
        return list(map(int, os.listdir(f"/proc/{pid}/task")))
    return []


def signal_descendants(number: int) -> None:
    for pid in descendants():
        with suppress(OSError):
            os.kill(pid, number)


def end_descendants() -> Usage:
    """Kill and reap every descendant. Returns what they have used."""
    used = Usage()
    with suppress(ChildProcessError):  # raised once no child is left
        while True:
            pid, _, usage = os.wait4(-1, os.WNOHANG)
            if pid:
                used += Usage.of(usage)
            else:
                signal_descendants(signal.SIGKILL)
                time.sleep(0.002)
    return used


def _prctl(option: int, value: int) -> None:
    if sys.platform == "linux":
        _C_LIBRARY.prctl(option, int(value), 0, 0, 0)

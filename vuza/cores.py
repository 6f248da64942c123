"""How many cores this process may use. The Makefile runs this file before anything is installed."""

import os
from contextlib import suppress
from math import ceil
from pathlib import Path

_CGROUP = Path("/sys/fs/cgroup")


def usable_cores() -> int:
    """The least of what the process is bound to, what SLURM has granted it, and what a container's quota admits."""
    bound = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
    granted = os.environ.get("SLURM_CPUS_ON_NODE", "")
    return max(1, min(bound, int(granted) if granted.isdecimal() else bound, _quota() or bound))


def _quota() -> int | None:
    """The cores that a container's quota admits.

    Version 2 of cgroups has the allowed time and its period in one file, and version 1 in two.
    """
    for names in ["cpu.max"], ["cpu/cpu.cfs_quota_us", "cpu/cpu.cfs_period_us"]:
        with suppress(OSError, ValueError):
            allowed, period = map(int, " ".join((_CGROUP / name).read_text() for name in names).split())
            if allowed > 0:
                return ceil(allowed / period)
    return None


if __name__ == "__main__":
    print(usable_cores())

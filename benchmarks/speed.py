"""The speed and memory of `split`, as ratios within this run. `make standard` sets it against its peers."""

import subprocess
import sys
import tempfile
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from statistics import median
from typing import Any

import numpy as np

import vuza
from benchmarks.common import VUZA, record, seconds
from harness.reporting.results import figure
from harness.spec.load import load_spec
from harness.table import Table

_ROUNDS = 41

# A process starts with the peak memory of its parent, so a small one in between does the measuring.
_PEAK = (
    "import os, subprocess, sys; process = subprocess.Popen(sys.argv[1:]); "
    "_, status, usage = os.wait4(process.pid, 0); "
    "print(usage.ru_maxrss >> (20 if sys.platform == 'darwin' else 10), file=sys.stderr); sys.exit(status != 0)"
)


def listed(rhythm: vuza.Rhythm, **options: Any) -> int:
    return sum(map(len, vuza.complement_blocks(rhythm, verify=False, **options)))


def streamed(rhythm: vuza.Rhythm, *flags: str) -> tuple[float, int]:
    """Seconds and peak megabytes of the whole command, writing text to a file."""
    command = [sys.executable, "-c", _PEAK, *VUZA, "complements", str(rhythm.n), vuza.format_rhythm(rhythm), *flags]
    with tempfile.TemporaryFile() as text, tempfile.TemporaryFile() as peak:
        elapsed = seconds(lambda: subprocess.run(command, stdout=text, stderr=peak, check=True))
        peak.seek(0)
        return elapsed, int(peak.read().split()[-1])


def main() -> None:
    standard = {i.id: vuza.Rhythm(i.n, i.rhythm) for i in load_spec("standard").instances}
    table1 = [vuza.Rhythm(i.n, i.rhythm) for i in load_spec("table1").instances]
    large, vast = standard["33"], standard["29"]
    shape = listed(large), large.n // len(large)

    def twice_at_once() -> None:
        with ThreadPoolExecutor(2) as pool:
            list(pool.map(listed, [large, large]))

    works: dict[str, Callable[[], object]] = {
        "fill": lambda: np.full(shape, 1, dtype=np.uint16),
        "list": lambda: listed(large),
        "threads": lambda: listed(large, threads=2),
        "twice": twice_at_once,
        "kept": lambda: list(vuza.complement_blocks(large, verify=False)),
        "affine": lambda: listed(large, up_to="affine"),
        "all": lambda: [listed(rhythm) for rhythm in standard.values() if rhythm is not vast],
        "count": lambda: [vuza.count(rhythm) for rhythm in [*standard.values(), *table1]],
        "first": lambda: next(vuza.complement_blocks(vast, verify=False)),
    }
    rounds = [{name: seconds(work) for name, work in works.items()} for _ in range(_ROUNDS + 1)][1:]

    # On a virtual machine, fresh memory can be twenty times slower to touch. That must not flatter us.
    fill = min(times["fill"] for times in rounds)

    def row(what: str, value: Callable[[dict[str, float]], float], target: str = "") -> list[str]:
        values = [value(times) for times in rounds]
        return [what, figure(median(values)), f"{figure(min(values))}–{figure(max(values))}", target]

    (verified, peak), (unverified, _) = streamed(large), streamed(large, "--no-verify")
    rows = [
        row("listing instance 33 (s)", lambda t: t["list"]),
        row("NumPy filling a fresh array of that size (s)", lambda t: t["fill"]),
        row("listing / the fastest filling", lambda t: t["list"] / fill, "at most 20"),
        row("listing and keeping every block / the fastest filling", lambda t: t["kept"] / fill),
        row("speed-up on two threads", lambda t: t["list"] / t["threads"], "at least 1.6"),
        row("the machine's ceiling: two independent listings at once", lambda t: 2 * t["list"] / t["twice"]),
        row("affine / translation classes", lambda t: t["affine"] / t["list"], "at most 10"),
        row("listing all 35 instances (s)", lambda t: t["all"], "about 5"),
        row("counting all 36 and Table 1 (s)", lambda t: t["count"], "about 1"),
        row("the first block of instance 29 (s)", lambda t: t["first"]),
        ["`vuza complements` of instance 33 to a file: peak memory (MB)", str(peak), "", "under 500"],
        ["the same: seconds, with start-up, the verifier and the text", figure(verified), "", ""],
        ["the same with --no-verify (s)", figure(unverified), "", ""],
    ]
    note = f"Medians of {_ROUNDS} interleaved rounds after a warm-up; other ratios are taken within each round."
    record("speed", Table("The speed of split", ["measure", "median", "range", "target"], rows, [note]))


if __name__ == "__main__":
    main()

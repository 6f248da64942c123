"""What the user waits for: whole commands, each beside the least that the machine could take for it."""

import os
import subprocess
import sys
import tempfile
from dataclasses import dataclass
from pathlib import Path
from statistics import median

import vuza
from benchmarks.common import VUZA, record
from harness.formats.cells import figure
from harness.formats.table import Table
from harness.spec.load import load_spec

_ROUNDS = 3
_NUMPY, _CAT = "import numpy", "cat of the complements of instance 33"
_Z72 = ["72", "{0,8,16} + {0,18}"]

# A process starts with the peak memory of its parent, so a small one in between does the measuring.
_MEASURE = """
import os, subprocess, sys, time
start = time.perf_counter()
_, status, usage = os.wait4(subprocess.Popen(sys.argv[1:], stderr=subprocess.DEVNULL).pid, 0)
print(time.perf_counter() - start, usage.ru_maxrss >> (20 if sys.platform == "darwin" else 10), file=sys.stderr)
sys.exit(status != 0)
"""


@dataclass(frozen=True)
class Case:
    what: str
    command: list[str]
    floor: str = _NUMPY
    """The case that it is set beside."""
    empty_cache: bool = False

    def measure(self) -> tuple[float, float]:
        """Run the command with its output going to a file. Returns the seconds and the peak megabytes."""
        with tempfile.TemporaryDirectory() as cache, tempfile.TemporaryFile() as text:
            env = os.environ | ({"NUMBA_CACHE_DIR": cache} if self.empty_cache else {})
            wrapped = [sys.executable, "-S", "-c", _MEASURE, *self.command]
            done = subprocess.run(wrapped, env=env, stdout=text, stderr=subprocess.PIPE, check=True)
        seconds, megabytes = map(float, done.stderr.split())
        return seconds, megabytes


def arguments(spec: str, name: str) -> list[str]:
    instance = load_spec(spec).by_id[name]
    return [str(instance.n), vuza.format_rhythm(vuza.Rhythm(instance.n, instance.rhythm))]


def cases(scratch: Path) -> list[Case]:
    listing = [*VUZA, "complements", *arguments("standard", "33")]
    with (scratch / "33.txt").open("wb") as text:
        subprocess.run(listing, stdout=text, check=True)
    return [
        Case(_NUMPY, [sys.executable, "-c", "import numpy"]),
        *(Case(f"{name} on Z_72", [*VUZA, name, *_Z72]) for name in ("count", "decide", "info", "complements")),
        Case("complements on Z_72, empty kernel cache", [*VUZA, "complements", *_Z72], empty_cache=True),
        Case("count on Szabó's tile of Z_1800", [*VUZA, "count", *arguments("hard", "szabo-1800")]),
        Case("census 180", [*VUZA, "census", "180"]),
        Case("census 180, empty kernel cache", [*VUZA, "census", "180"], empty_cache=True),
        Case("census 360", [*VUZA, "census", "360"]),
        Case("census 360, empty kernel cache", [*VUZA, "census", "360"], empty_cache=True),
        Case(_CAT, ["cat", str(scratch / "33.txt")], _CAT),
        Case("complements of instance 33, verified", listing, _CAT),
        Case("the same on two threads", [*listing, "--threads", "2"], _CAT),
        Case("the same on one thread, empty kernel cache", listing, _CAT, empty_cache=True),
    ]


def main() -> None:
    subprocess.run([sys.executable, "-m", "vuza.kernels"], check=True)
    with tempfile.TemporaryDirectory() as scratch:
        everything = cases(Path(scratch))
        rounds = [{case.what: case.measure() for case in everything} for _ in range(_ROUNDS)]
    rows = []
    for case in everything:
        times, peaks = zip(*(own[case.what] for own in rounds), strict=True)
        ratio = median(own[case.what][0] / own[case.floor][0] for own in rounds)
        spread = f"{figure(min(times))}–{figure(max(times))}"
        beside = "" if case.floor == case.what else f"{figure(ratio)} × {case.floor}"
        rows.append([case.what, figure(median(times)), spread, f"{max(peaks):.0f}", beside])
    note = f"Medians of {_ROUNDS} interleaved rounds. Output goes to a file."
    record("commands", Table("Whole commands", ["command", "seconds", "range", "peak MB", "beside"], rows, [note]))


if __name__ == "__main__":
    main()

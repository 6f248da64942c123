"""What the user waits for: whole commands, side by side with the first release. It needs the git history."""

import json
import os
import subprocess
import sys
import tempfile
from pathlib import Path
from statistics import median

import vuza
from benchmarks.common import VUZA, record
from harness.reporting.results import figure
from harness.spec.load import load_spec
from harness.table import Table

FIRST_RELEASE = "d1f26ce"

_ROOT = Path(__file__).parents[1]
_PACKAGES = ["vuza", "fillout", "harness"]
_Z72 = ["72", "{0,8,16} + {0,18}"]

# A process starts with the peak memory of its parent, so a small one in between does the measuring.
_MEASURE = """
import os, subprocess, sys, time
start = time.perf_counter()
_, status, usage = os.wait4(subprocess.Popen(sys.argv[1:], stderr=subprocess.DEVNULL).pid, 0)
print(time.perf_counter() - start, usage.ru_maxrss >> (20 if sys.platform == "darwin" else 10), file=sys.stderr)
sys.exit(status != 0)
"""
# Runs on both releases: the least of several passes over the standard instances, with the kernels loaded.
_STANDARD = """
import json, sys, timeit, vuza
rhythms = [vuza.Rhythm(*case) for case in json.load(sys.stdin)]
small = [rhythm for rhythm in rhythms if vuza.count(rhythm) < 10**8]
count = lambda: [vuza.count(rhythm) for rhythm in rhythms]
listing = lambda: [sum(map(len, vuza.complement_blocks(rhythm, verify=False))) for rhythm in small]
print(*(min(timeit.repeat(work, number=1, repeat=4)) for work in (listing, count)))
"""

Case = tuple[Path, list[str]]
"""A source tree, and the command to run in it. `python -m` takes the code of its working directory."""


def measure(tree: Path, command: list[str], empty_cache: bool = False) -> tuple[float, float]:
    """Seconds and peak megabytes, with the output going to a file."""
    with tempfile.TemporaryDirectory() as cache, tempfile.TemporaryFile() as text:
        env = os.environ | ({"NUMBA_CACHE_DIR": cache} if empty_cache else {})
        wrapped = [sys.executable, "-S", "-c", _MEASURE, *command]
        done = subprocess.run(wrapped, cwd=tree, env=env, stdout=text, stderr=subprocess.PIPE, check=True)
    seconds, megabytes = map(float, done.stderr.split())
    return seconds, megabytes


def in_turns(cases: list[Case], rounds: int, empty_cache: bool = False) -> list[tuple[float, float]]:
    """For each case, the median time and the greatest peak."""
    results = [[measure(*case, empty_cache) for case in cases] for _ in range(rounds)]
    return [(median(t for t, _ in own), max(peak for _, peak in own)) for own in zip(*results, strict=True)]


def row(what: str, before: float | None, now: float, ratio: str, target: str = "") -> list[str]:
    return [what, figure(before) if before else "", figure(now), ratio, target]


def faster(before: float, now: float) -> str:
    return f"{figure(before / now)} times as fast"


def arguments(spec: str, name: str) -> list[str]:
    instance = load_spec(spec).by_id[name]
    return [str(instance.n), vuza.format_rhythm(vuza.Rhythm(instance.n, instance.rhythm))]


def small_questions(old: Path) -> list[list[str]]:
    names, numpy = ["count", "decide", "info", "complements"], (_ROOT, [sys.executable, "-c", "import numpy"])
    before = [seconds for seconds, _ in in_turns([(old, [*VUZA, name, *_Z72]) for name in names], 3)]
    first_call, _ = measure(old, [*VUZA, "complements", *_Z72], empty_cache=True)
    rows = []
    for empty_cache, earlier in (False, before), (True, [None, None, None, first_call]):
        (base, _), *times = in_turns([numpy, *((_ROOT, [*VUZA, name, *_Z72]) for name in names)], 11, empty_cache)
        for name, was, (now, _) in zip(names, earlier, times, strict=True):
            what = f"{name} on Z_72" + (", empty kernel cache" if empty_cache else "")
            rows.append(
                row(what, was, now, f"{figure(now / base)} imports of NumPy", f"at most {6 if empty_cache else 3}")
            )
    return rows


def large_listing(old: Path) -> list[list[str]]:
    command = [*VUZA, "complements", *arguments("standard", "33")]
    cases = [(old, command), (_ROOT, command), (_ROOT, [*command, "--threads", "2"])]
    (before, old_peak), (one, peak), (two, peak_on_two) = in_turns(cases, 3)
    first_call, _ = measure(_ROOT, command, empty_cache=True)
    return [
        row("complements of instance 33, verified, to a file", before, one, faster(before, one), "at least 3; aim 5"),
        row("the same on two threads", None, two, f"{faster(one, two)} as on one", "above 1"),
        row("the same: peak memory (MB)", old_peak, max(peak, peak_on_two), "", "under 500"),
        row("the same on one thread, empty kernel cache", None, first_call, ""),
    ]


def hard_counts(old: Path) -> list[list[str]]:
    smaller, larger = ([*VUZA, "count", *arguments("hard", name)] for name in ("szabo-1800", "szabo-4900"))
    before, _ = measure(old, smaller)
    (now, _), (other, _) = in_turns([(_ROOT, smaller), (_ROOT, larger)], 5)
    return [
        row("count on Szabó's tile of Z_1800", before, now, faster(before, now), "at least 15"),
        row("count on that of Z_4900", None, other, f"{figure(other / now)} times as long as Z_1800", "at most 3"),
    ]


def standard_instances(old: Path) -> list[list[str]]:
    cases = json.dumps([(instance.n, instance.rhythm) for instance in load_spec("standard").instances])

    def once(tree: Path) -> list[float]:
        return list(
            map(
                float,
                subprocess.check_output([sys.executable, "-c", _STANDARD], cwd=tree, input=cases, text=True).split(),
            )
        )

    rounds = [(once(old), once(_ROOT)) for _ in range(2)]
    rows = []
    for i, what in enumerate(["listing 35 standard instances, engine only", "counting all 36, engine only"]):
        before, now = (min(times[side][i] for times in rounds) for side in (0, 1))
        rows.append(row(what, before, now, faster(before, now), "at least 1"))
    return rows


def main() -> None:
    with tempfile.TemporaryDirectory() as scratch:
        old = Path(scratch)
        archive = subprocess.check_output(["git", "-C", str(_ROOT), "archive", FIRST_RELEASE, *_PACKAGES])
        subprocess.run(["tar", "-x", "-C", scratch], input=archive, check=True)
        for tree in (old, _ROOT):  # as installing does
            subprocess.run([sys.executable, "-m", "compileall", "-q", *_PACKAGES], cwd=tree, check=True)
        measure(old, [*VUZA, "complements", *_Z72])  # these three fill the kernel caches
        measure(_ROOT, [*VUZA, "complements", *arguments("standard", "33")])
        measure(_ROOT, [*VUZA, "count", *arguments("hard", "szabo-1800")])
        rows = [row for part in (large_listing, small_questions, hard_counts, standard_instances) for row in part(old)]
    note = (
        "Seconds. Medians of 3 to 11 rounds in alternation; the first release's Z_1800 and the two calls that compile "
        "are single runs, and the last two rows are the least of 8."
    )
    record("commands", Table("Whole commands", ["command", "first release", "now", "ratio", "target"], rows, [note]))


if __name__ == "__main__":
    main()

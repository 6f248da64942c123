"""What the user waits for, in the working tree and in an earlier commit: `make against ARGS=<commit>`.

The two take turns, so each ratio comes from one stretch of time. The table is printed and not stored.
"""

import json
import os
import subprocess
import sys
import tempfile
from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from statistics import geometric_mean, median

from benchmarks.common import seconds
from harness.formats.cells import figure
from harness.formats.table import Table
from harness.revisions.checkout import check_out
from harness.revisions.repository import Repository
from vuza.census.shipped import shipped_families

_ROOT, _ROUNDS = Path(__file__).parents[1], 3
_RERUN = ["run", "smoke", "--only", "r01-A,r05-A", "--method", "csa-cpsat,csa-highs,fillout,split"]
_HISTORY = ["--spec", "table2", "--only", "r02-A,r05-A", "--method", "fillout"]
_TILES = {
    "2.7.16-14 in Z_1680": [(1680, "2.7.16-14")],
    "2.7.64-3 in Z_1344": [(1344, "2.7.64-3")],
    "four other slow tiles": [(1512, "2.3.4.8.27-1"), (1632, "2.17.32-2"), (1440, "3.5.32-9"), (1680, "2.3.5-6")],
    "the tiles of `hard`": [(1008, "2.8.9.16-11"), (1080, "2.4.9.27-4"), (1260, "3.5.7-5"), (1440, "3.4.5-12")],
}
_LISTING = """
import json, sys, time, vuza
from vuza.kernels import load_kernels

load_kernels("enumerate")
for n, onsets in json.loads(sys.argv[1]):
    start, classes = time.perf_counter(), 0
    for block in vuza.complement_blocks(vuza.Rhythm(n, onsets), verify=False):
        if (classes := classes + len(block)) >= 100_000:
            break
    print(1e6 * (time.perf_counter() - start) / classes)
"""


@dataclass(frozen=True)
class Side:
    """One checkout of vuza, run with the installed libraries."""

    folder: Path
    scratch: Path

    def python(self, *arguments: object, **variables: str) -> str:
        command, env = [sys.executable, *map(str, arguments)], os.environ | variables
        return subprocess.run(command, cwd=self.folder, env=env, check=True, capture_output=True, text=True).stdout

    def rerun(self) -> float:
        return seconds(lambda: self.python("-m", "harness", *_RERUN, "--out", self.scratch))

    def history(self, span: str, *flags: str) -> float:
        """With nothing stored, and no commit checked out yet."""
        with tempfile.TemporaryDirectory() as fresh:
            command = ["-m", "harness", "history", span, *_HISTORY, *flags, "--out", Path(fresh, "out")]
            return seconds(lambda: self.python(*command, XDG_CACHE_HOME=fresh))

    def listing(self, tiles: list[tuple[int, str]]) -> float:
        rhythms = [(n, f.representative.onsets) for n, name in tiles for f in shipped_families(n) or () if f.id == name]
        return geometric_mean(map(float, self.python("-c", _LISTING, json.dumps(rhythms)).split()))


def row(what: str, then: list[float], now: list[float]) -> list[str]:
    ratios = [old / new for old, new in zip(then, now, strict=True)]
    return [what, figure(median(then)), figure(median(now)), ", ".join(map(figure, ratios))]


def rows_of(old: Side, new: Side, span: str) -> list[list[str]]:
    def in_turns(what: str, measure: Callable[[Side], float]) -> list[str]:
        then, now = zip(*((measure(old), measure(new)) for _ in range(_ROUNDS)), strict=True)
        return row(what, list(then), list(now))

    for side in old, new:
        side.python("-m", "vuza.kernels")
        side.rerun()
    rows = [in_turns("`vuza run` with all eight runs stored (s)", Side.rerun)]
    for name, tiles in _TILES.items():
        rows.append(in_turns(f"listing {name} (µs a class)", partial(Side.listing, tiles=tiles)))
    then, timed, counted = [], [], []
    for _ in range(_ROUNDS):
        timed.append(new.history(span))
        then.append(old.history(span))
        counted.append(new.history(span, "--measure", "instructions"))
    rows.append(row("`vuza history` of six commits (s)", then, timed))
    return [*rows, row("the same, by instructions now and by time then (s)", then, counted)]


def main() -> None:
    if len(sys.argv) != 2:
        sys.exit("name one commit: make against ARGS=<commit>")
    commit = Repository(_ROOT).commit(sys.argv[1])
    with tempfile.TemporaryDirectory() as scratch:
        old, new = Side(Path(scratch, "commit"), Path(scratch, "old")), Side(_ROOT, Path(scratch, "new"))
        check_out(_ROOT, commit.hash, old.folder)
        rows = rows_of(old, new, span=f"{commit.hash}~5..{commit.hash}")
    header = ["", commit.short, "working tree", "times as fast, by round"]
    note = f"Medians of {_ROUNDS} rounds. A listing stops at 100,000 classes, and several tiles give a geometric mean."
    print(Table(f"The working tree against {commit}", header, rows, [note]).text(160))


if __name__ == "__main__":
    main()

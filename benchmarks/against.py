"""What the user waits for, in the working tree and in an earlier commit: `make against ARGS="<commit> [part ...]"`.

The two take turns, so each ratio comes from one stretch of time. The table is printed and not stored.
"""

import json
import os
import shutil
import subprocess
import sys
import tempfile
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from statistics import geometric_mean, median

from benchmarks.common import seconds
from benchmarks.overhead import PROGRAM, tiny_experiment
from benchmarks.trials.planted import commit_all, example_history
from harness.formats.cells import figure
from harness.formats.table import Table
from harness.revisions.build import lend_kernels
from harness.revisions.checkout import check_out, copy_working_tree
from harness.revisions.repository import Repository
from harness.store.folder import read_folder
from vuza.census.shipped import shipped_families

_ROOT, _ROUNDS, _TINY_RUNS = Path(__file__).parents[1], 3, 1000
_RERUN = ["run", "smoke", "--only", "r01-A,r05-A", "--method", "csa-cpsat,csa-highs,fillout,split"]
_WITHOUT_GUROBI = ["--method", "csa-cpsat,csa-highs,fillout,fillout-jit,split"]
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
    """One clone of vuza, run with the installed libraries."""

    folder: Path

    def python(self, *arguments: object, **variables: str) -> str:
        command, env = [sys.executable, *map(str, arguments)], os.environ | variables
        done = subprocess.run(command, cwd=self.folder, env=env, capture_output=True, text=True)
        if done.returncode and not done.stdout:  # a verdict is no failure, even if noise has made it "worse"
            raise RuntimeError(done.stderr)
        return done.stdout

    def afresh(self, *arguments: object) -> float:
        """The time of a command with nothing stored, and no commit checked out yet."""
        shutil.rmtree(self.folder / "results/afresh", ignore_errors=True)
        with tempfile.TemporaryDirectory() as cache:
            command = ["-m", "harness", *arguments, "--out", "results/afresh"]
            return seconds(lambda: self.python(*command, XDG_CACHE_HOME=cache))

    def rerun(self) -> float:
        return seconds(lambda: self.python("-m", "harness", *_RERUN, "--out", "results/rerun"))

    def cost_of_a_run(self, method: str) -> float:
        """In milliseconds: the whole command without the method's own time, over its runs."""
        whole = self.afresh(*tiny_experiment(self.folder / "results/tiny.yaml", method, _TINY_RUNS))
        runs = read_folder(self.folder / "results/afresh").runs
        return 1000 * (whole - sum(run.wall_s or 0 for run in runs)) / len(runs)

    def regress(self, changed: str) -> float:
        """With a harmless line added to this file."""
        text = (file := self.folder / changed).read_text()
        file.write_text(f"{text}\nHARMLESS = 1\n")
        try:
            return self.afresh("regress", "HEAD", *_WITHOUT_GUROBI)
        finally:
            file.write_text(text)

    def listing(self, tiles: list[tuple[int, str]]) -> float:
        rhythms = [(n, f.representative.onsets) for n, name in tiles for f in shipped_families(n) or () if f.id == name]
        return geometric_mean(map(float, self.python("-c", _LISTING, json.dumps(rhythms)).split()))


Task = tuple[str, Callable[[Side], float], int]
"""What a row says, how a side is measured, and in how many rounds."""


def _runs(_: Path) -> Iterator[Task]:
    yield "`vuza run` with all eight runs stored (s)", Side.rerun, _ROUNDS
    for method in PROGRAM.parent.name, "fillout":
        yield f"the harness's cost for a run of {method} (ms)", partial(Side.cost_of_a_run, method=method), _ROUNDS


def _regress(_: Path) -> Iterator[Task]:
    yield "`vuza run smoke` (s)", lambda side: side.afresh("run", "smoke", *_WITHOUT_GUROBI), _ROUNDS
    for changed in "README.md", "fillout/search.py":
        yield f"`vuza regress HEAD` with a line more in {changed} (s)", partial(Side.regress, changed=changed), 1


def _history(scratch: Path, commits: int, rounds: int) -> Iterator[Task]:
    example_history(scratch, commits)
    command = ["history", f"HEAD~{commits - 1}..HEAD", "--repo", scratch, "--plugin", PROGRAM.name]
    yield f"`vuza history` of {commits} commits in C (s)", lambda side: side.afresh(*command), rounds


def _tiles(_: Path) -> Iterator[Task]:
    for name, tiles in _TILES.items():
        yield f"listing {name} (µs a class)", partial(Side.listing, tiles=tiles), _ROUNDS


_PARTS: dict[str, Callable[[Path], Iterator[Task]]] = {
    "runs": _runs,
    "regress": _regress,
    "history": partial(_history, commits=10, rounds=_ROUNDS),
    "long-history": partial(_history, commits=100, rounds=1),
    "tiles": _tiles,
}


def row(old: Side, new: Side, task: Task) -> list[str]:
    what, measure, rounds = task
    then, now = zip(*((measure(old), measure(new)) for _ in range(rounds)), strict=True)
    ratios = [one / other for one, other in zip(then, now, strict=True)]
    return [what, figure(median(then)), figure(median(now)), ", ".join(map(figure, ratios))]


def main() -> None:
    if len(sys.argv) < 2 or not set(parts := sys.argv[2:] or _PARTS) <= _PARTS.keys():
        sys.exit(f'name one commit, and any of the parts {", ".join(_PARTS)}: make against ARGS="<commit> [part ...]"')
    commit, rows = Repository(_ROOT).commit(sys.argv[1]), []
    with tempfile.TemporaryDirectory() as scratch:
        old, new = Side(Path(scratch, "old")), Side(Path(scratch, "new"))
        check_out(_ROOT, commit.hash, old.folder)
        copy_working_tree(_ROOT, new.folder)
        commit_all(new.folder, "The working tree")
        for side in old, new:
            lend_kernels(_ROOT, side.folder)
            side.python("-m", "vuza.kernels")
            side.rerun()
        for part in parts:
            Path(scratch, part).mkdir()
            for task in _PARTS[part](Path(scratch, part)):
                rows.append(row(old, new, task))
                print(*rows[-1], sep=" | ", file=sys.stderr)
    header = ["", commit.short, "working tree", "times as fast, by round"]
    note = "Medians of the rounds. A listing stops at 100,000 classes, and several tiles give a geometric mean."
    print(Table(f"The working tree against {commit}", header, rows, [note]).text(160))


if __name__ == "__main__":
    main()

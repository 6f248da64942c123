"""The harness's own cost for each run, and the cost of `vuza info` as n grows."""

import json
import tempfile
import tracemalloc
from functools import partial
from pathlib import Path

import vuza as library
from benchmarks.common import record, seconds, vuza
from harness.formats.cells import figure
from harness.formats.table import Table
from harness.store.folder import read_folder

PROGRAM = Path(__file__).parents[1] / "examples/fewest-first/solver.yaml"


def tiny_experiment(spec: Path, method: str, runs: int) -> list[object]:
    """Write a spec whose searches take next to no time, and return the arguments that run it."""
    instances = [{"n": 2 * k, "rhythm": [0, k], "task": "decide"} for k in range(1, 11)]
    spec.write_text(json.dumps({"methods": method, "repeat": runs // len(instances), "instances": instances}))
    return ["run", spec, "--no-report", *(["--plugin", PROGRAM] if method == PROGRAM.parent.name else [])]


def harness_row(method: str, runs: int) -> list[str]:
    """The harness's own cost: the time of the whole command, less the time that the method itself took."""
    with tempfile.TemporaryDirectory() as scratch:
        command, out = tiny_experiment(Path(scratch, "tiny.yaml"), method, runs), Path(scratch, "out")
        total = seconds(lambda: vuza(*command, "--out", out))
        rows = read_folder(out).runs
    own = total - sum(run.wall_s or 0 for run in rows)
    return [method, str(sum(run.status == "ok" for run in rows)), figure(total), figure(own / len(rows))]


def describe(rhythm: library.Rhythm) -> object:
    """What `vuza info` computes."""
    return rhythm.period, library.cyclotomic_facts(rhythm), library.standard_complement(rhythm)


def info_row(n: int) -> list[str]:
    rhythm = library.coven_meyerowitz_tile([3, 11], n)
    elapsed = min(seconds(partial(describe, rhythm)) for _ in range(5))
    tracemalloc.start()
    describe(rhythm)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    command = seconds(lambda: vuza("info", n, library.format_rhythm(rhythm)))
    return [str(n), figure(elapsed), figure(1e9 * elapsed / n), figure(peak / n), figure(command)]


def main() -> None:
    vuza("decide", 4, "0,2")  # compiles
    methods = "fillout", "split", "csa-cpsat", PROGRAM.parent.name
    rows = [harness_row(method, runs) for method in methods for runs in (100, 1000)]
    header = ["method", "runs", "whole command (s)", "harness per run (s)"]
    note = "The harness's share includes its start-up, each run's warm-up and verification, and syncing to disk."
    record("overhead", Table("The cost of the harness", header, rows, [note]))
    header = ["n", "computing (s)", "ns per beat", "bytes per beat", "whole command (s)"]
    record("info", Table("The cost of vuza info", header, [info_row(n) for n in (27_225, 272_250, 1_089_000)]))


if __name__ == "__main__":
    main()

"""Does the time of `compare`, `report` and `merge` grow in step with the runs, however they are divided?

The folders are made from real runs of one seed, which are copied to further seeds with their times jittered.
"""

import random
import tempfile
from contextlib import closing
from dataclasses import replace
from functools import partial
from pathlib import Path

import harness
from benchmarks.common import record, seconds, vuza
from harness.formats.cells import figure
from harness.formats.table import Table
from harness.store.details import Details
from harness.store.folder import Stored, read_folder
from harness.store.writer import Writer

_SEARCHES, _SIZES = 20, (125, 250, 500)


def write(model: Stored, folder: Path, seeds: range, repeats: int = 1) -> Path:
    jitter = random.Random(folder.name)
    runs = [
        replace(run, seed=seed, repeat=repeat, key=f"{run.key}{seed}", wall_s=jitter.uniform(1, 1.1))
        for seed in seeds
        for repeat in range(1, repeats + 1)
        for run in model.runs
    ]
    with closing(Writer(folder)) as writer:
        writer.write_manifest(
            model.manifest | {"spec": model.manifest["spec"] | {"seeds": [*seeds], "repeat": repeats}}
        )
        writer.rewrite(runs, Details(), census=False)
    return folder


def times_at(size: int, model: Stored, folder: Path) -> dict[str, float]:
    found = {}
    for kind, seeds, repeats in ("seeds", range(size), 1), ("repeats", range(1), size):
        base, new = (write(model, folder / f"{kind}-{side}", seeds, repeats) for side in ("base", "new"))
        found[f"compare, {kind}"] = seconds(partial(vuza, "compare", base, new))
        found[f"report, {kind}"] = seconds(partial(vuza, "report", base))
    for kind, each in ("a shard for each seed", 1), ("5 shards", size // 5):
        shards = [
            write(model, folder / f"{each}-{first}", range(first, first + each)) for first in range(0, size, each)
        ]
        found[f"merge, {kind}"] = seconds(partial(vuza, "merge", *shards, "--out", folder / kind, "--no-report"))
    return found


def main() -> None:
    instances = [{"id": f"z{4 * k}", "n": 4 * k, "rhythm": [0, 1]} for k in range(1, _SEARCHES // 2 + 1)]
    spec = {"methods": ["split", "fillout"], "seeds": [0], "task": "count", "instances": instances}
    with tempfile.TemporaryDirectory() as scratch:
        harness.run(spec, Path(scratch, "model"), report=False)
        model = read_folder(Path(scratch, "model"))
        times = [times_at(size, model, Path(scratch, str(size))) for size in _SIZES]
    rows = [
        [name, *(figure(one[name]) for one in times), figure(times[-1][name] / times[0][name])] for name in times[0]
    ]
    header = ["command, and what there are many of", *(f"{size} (s)" for size in _SIZES), "last / first"]
    note = (
        f"Whole commands, once each, on {_SEARCHES} searches with that many seeds or repeats. Linear growth gives "
        "a last ratio of at most 4, and quadratic growth one near 16."
    )
    record("growth", Table("Commands on many runs", header, rows, [note]))


if __name__ == "__main__":
    main()

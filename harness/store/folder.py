"""Reading a results folder."""

import json
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

from pydantic import ValidationError

from harness.spec.schema import Spec
from harness.store.rows import Run, Solve, read_rows
from vuza.errors import InputError

FORMAT_VERSION = 1

RUNS, ITERATIONS, MANIFEST, SOLUTIONS = "runs.csv", "iterations.csv", "manifest.json", "solutions"


@dataclass(frozen=True)
class Stored:
    """All that a folder holds, apart from the content of its solution files."""

    path: Path
    manifest: dict[str, Any]
    spec: Spec
    runs: list[Run]
    solves: list[Solve]

    @property
    def missing(self) -> int:
        """How many of the runs that the spec asks for have no row."""
        wanted = {entry.title for entry in self.spec.methods}
        have = sum(
            run.instance in self.spec.by_id and run.method in wanted and run.repeat <= self.spec.repeat
            for run in self.runs
        )
        return len(self.spec.instances) * len(wanted) * self.spec.repeat - have


def read_folder(path: Path) -> Stored:
    try:
        manifest = json.loads((path / MANIFEST).read_bytes())
        version = manifest["format_version"]
        if version != FORMAT_VERSION:
            raise InputError(f"{path} has format version {version}; this vuza reads {FORMAT_VERSION}. Upgrade vuza")
        spec = Spec.model_validate(manifest["spec"])
    except (FileNotFoundError, NotADirectoryError):
        raise InputError(f"{path} is not a results folder: it has no {MANIFEST}") from None
    except (json.JSONDecodeError, UnicodeDecodeError, KeyError, TypeError, ValidationError) as error:
        raise InputError(f"{path / MANIFEST} is damaged: {type(error).__name__}: {str(error)[:200]}") from None
    runs = read_rows(path / RUNS, Run)
    return Stored(path, manifest, spec, runs, solves_of(runs, read_rows(path / ITERATIONS, Solve)))


def solves_of(runs: list[Run], solves: list[Solve]) -> list[Solve]:
    """The solves of these runs, under the runs' names. Solves are written first, so some may have no run."""
    by_run: dict[tuple[str, int], dict[int, Solve]] = {}
    for solve in solves:
        by_run.setdefault((solve.key, solve.repeat), {})[solve.iteration] = solve
    return [
        replace(solve, instance=run.instance, method=run.method)
        for run in runs
        for solve in by_run.get((run.key, run.repeat), {}).values()
    ]

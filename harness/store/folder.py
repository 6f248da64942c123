"""Reading a results folder."""

import json
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from pydantic import ValidationError

from harness.spec.schema import Spec
from harness.store.details import Details
from harness.store.rows import Run, read_rows
from vuza.errors import InputError

FORMAT_VERSION = 2
"""Format 2 adds the task `census` and its files. A folder without them is written as format 1."""

RUNS, MANIFEST = "runs.csv", "manifest.json"
SOLUTIONS, LOGS, CERTIFICATES = "solutions", "logs", "certificates"


@dataclass(frozen=True)
class Stored:
    """All that a folder holds, apart from the content of its solution files."""

    path: Path
    manifest: dict[str, Any]
    spec: Spec
    runs: list[Run]
    details: Details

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
        if version not in range(1, FORMAT_VERSION + 1):
            raise InputError(f"{path} has format version {version}; this vuza reads up to {FORMAT_VERSION}. Upgrade it")
        spec = Spec.model_validate(manifest["spec"])
    except (FileNotFoundError, NotADirectoryError):
        raise InputError(f"{path} is not a results folder: it has no {MANIFEST}") from None
    except (json.JSONDecodeError, UnicodeDecodeError, KeyError, TypeError, ValidationError) as error:
        raise InputError(f"{path / MANIFEST} is damaged: {type(error).__name__}: {str(error)[:200]}") from None
    runs = read_rows(path / RUNS, Run)
    return Stored(path, manifest, spec, runs, Details.read(path).of(runs))

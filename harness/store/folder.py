"""Reading a results folder."""

import json
from contextlib import suppress
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

from pydantic import ValidationError

from harness.privacy import Mask
from harness.spec.schema import Spec
from harness.store.altered_names import with_names_restored
from harness.store.details import Details
from harness.store.reading_rows import read_rows
from harness.store.rows import Run
from vuza.errors import InputError
from vuza.logger import notes

FORMAT_VERSION = 5
"""Each format only adds files, columns and keys of the spec to the one before, so one reader opens them all."""

RUNS, MANIFEST, SPEC_FILE, WRITTEN = "runs.csv", "manifest.json", "spec.yaml", ".written.json"
SOLUTIONS, LOGS, CERTIFICATES = "solutions", "logs", "certificates"

_MOST_REPAIRS_NAMED = 5
_FIRST_FORMAT_WITHOUT_HOMES = 5


@dataclass(frozen=True)
class Stored:
    """All that a folder holds, apart from the content of its solution files."""

    path: Path
    manifest: dict[str, Any]
    spec: Spec
    runs: list[Run]
    details: Details
    is_as_written: bool = True
    """False if a file has been edited or saved by another program. Then it needs a copy before it is written again."""
    repairs: tuple[str, ...] = ()
    """Where cells were altered."""

    @property
    def last_session(self) -> dict[str, Any]:
        """What the manifest says of the last command that ran something."""
        return dict((self.manifest.get("sessions") or [{}])[-1])

    @property
    def missing(self) -> int:
        """How many of the runs that the spec asks for have no row."""
        spec, wanted = self.spec, {entry.title for entry in self.spec.methods}
        runs = [run for run in self.runs if spec.seeds is None or run.seed in spec.seeds]
        have = sum(run.instance in spec.by_id and run.method in wanted and run.repeat <= spec.repeat for run in runs)
        return spec.run_count - have


def read_folder(path: Path) -> Stored:
    manifest, spec = _read_manifest(path)
    read = with_names_restored(read_rows(path / RUNS, Run), spec, path / RUNS)
    runs, others = (
        list(map(_with_seed, read.rows)),
        [read_rows(path / name, kind) for name, kind, _ in Details().files()],
    )
    repairs = read.repairs[:_MOST_REPAIRS_NAMED]
    if more := len(read.repairs) - len(repairs):
        repairs.append(f"{path / RUNS}: {more} more cells were altered")
    for repair in repairs:
        notes.warning("%s", repair)
    if manifest["format_version"] < _FIRST_FORMAT_WITHOUT_HOMES:
        mask = Mask()
        runs = [replace(run, message=mask.hide(run.message)) if "/" in run.message else run for run in runs]
    details = Details(*(other.rows for other in others)).of(runs)
    return Stored(path, manifest, spec, runs, details, all(one.is_ours for one in (read, *others)), tuple(repairs))


def read_spec(path: Path) -> Spec:
    return _read_manifest(path)[1]


def _read_manifest(path: Path) -> tuple[dict[str, Any], Spec]:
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
    return manifest, spec


def _with_seed(run: Run) -> Run:
    """Fill in the seed of an older row. Files without the column `seed` have the seed among the method's options."""
    if run.seed is None:
        with suppress(ValueError, KeyError, TypeError):
            return replace(run, seed=int(json.loads(run.options)["seed"]))
    return run

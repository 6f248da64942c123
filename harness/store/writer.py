"""Writing a results folder so that a kill or a full disk, at any moment, damages no finished row.

A run's solutions, log and inputs are written first, then its details, and last its row in runs.csv. That row is the
commit: whatever has no row is dropped the next time. Whole files are only ever replaced by renaming.
"""

import json
import os
import shutil
from pathlib import Path
from typing import Any

from filelock import FileLock, Timeout

from harness.privacy import without_home
from harness.store.details import FAMILIES, ITERATIONS, REFUTATIONS, RULINGS, Details
from harness.store.folder import CERTIFICATES, LOGS, MANIFEST, RUNS, SOLUTIONS, SPEC_FILE, WRITTEN, Stored, read_folder
from harness.store.inputs import INPUTS
from harness.store.rows import Run, Slot, header, lines
from harness.store.solutions import file_stem
from vuza.disk import append, replace_file
from vuza.errors import InputError
from vuza.logger import notes

PREVIOUS = "previous"
_ROWS = (RUNS, ITERATIONS, FAMILIES, REFUTATIONS, RULINGS, INPUTS)
_DERIVED = ("tables", "plots", "report.html", WRITTEN)


def holds_results(path: Path) -> bool:
    """Whether there is anything under the names that we write to."""
    return any((path / name).exists() for name in (*_ROWS, MANIFEST, SOLUTIONS, *_DERIVED))


def earlier_results(path: Path) -> Stored | None:
    """What a run into this folder would go on from."""
    try:
        return read_folder(path) if holds_results(path) else None
    except InputError as error:
        raise InputError(f"{error}. Choose another --out, or set its files aside with --fresh") from None


class Writer:
    """The one writer of a folder. The lock goes with the process, however that ends."""

    def __init__(self, path: Path) -> None:
        self.path, self._lock = path, FileLock(path / ".lock", timeout=0, thread_local=False)
        try:
            path.mkdir(parents=True, exist_ok=True)
            self._lock.acquire()
        except Timeout:
            raise InputError(f"another vuza is writing to {path}; wait for it, or choose another --out") from None
        except OSError as error:
            raise InputError(f"{path} cannot be used as a results folder: {error.strerror}") from None

    def close(self) -> None:
        self._lock.release()

    def set_aside(self) -> Path:
        """Copy the folder to previous/NNN, which is a results folder itself. Drop the derived files here."""
        previous = self.path / PREVIOUS
        partial = previous / ".partial"
        shutil.rmtree(partial, ignore_errors=True)
        partial.mkdir(parents=True)
        for name in (*_ROWS, MANIFEST, SPEC_FILE, SOLUTIONS, LOGS, CERTIFICATES, *_DERIVED):
            if (source := self.path / name).is_dir():
                shutil.copytree(source, partial / name, copy_function=_link if name == SOLUTIONS else shutil.copy2)
            elif source.exists():
                replace_file(partial / name, source.read_bytes())
        last = max((int(entry.name) for entry in previous.iterdir() if entry.name.isdecimal()), default=0)
        target = partial.rename(previous / f"{last + 1:03}")
        for name in _DERIVED:
            shutil.rmtree(self.path / name, ignore_errors=True)
            (self.path / name).unlink(missing_ok=True)
        return target

    def keep_if_altered(self, stored: Stored) -> None:
        """Call this before the stored rows are written again, which would drop a column that somebody has added."""
        if not stored.is_as_written:
            notes.info("a CSV file was edited or cut off; the folder as it was is in %s", self.set_aside())

    def start_afresh(self) -> None:
        """Set aside any results that the folder holds, and remove them here."""
        if not holds_results(self.path):
            return
        notes.info("the earlier results are set aside in %s", self.set_aside())
        for name in _ROWS:
            (self.path / name).unlink(missing_ok=True)
        shutil.rmtree(self.path / SOLUTIONS, ignore_errors=True)
        (self.path / MANIFEST).unlink(missing_ok=True)  # last, as rows without it would look like somebody else's

    def write_manifest(self, manifest: dict[str, Any]) -> None:
        public = _without_homes(manifest)
        entries = (f"  {json.dumps(key)}: {json.dumps(value, ensure_ascii=False)}" for key, value in public.items())
        replace_file(self.path / MANIFEST, ("{\n" + ",\n".join(entries) + "\n}\n").encode())

    def rewrite(self, runs: list[Run], details: Details, census: bool) -> None:
        replace_file(self.path / RUNS, header(Run) + lines(runs))
        for name, kind, rows in details.files():
            if census or name not in (FAMILIES, REFUTATIONS):
                replace_file(self.path / name, header(kind) + lines(rows))
            else:
                (self.path / name).unlink(missing_ok=True)
        (self.path / SOLUTIONS).mkdir(exist_ok=True)
        kept = {run.log for run in runs}
        for file in (self.path / LOGS).glob(f"*-{'[0-9a-f]' * 16}.log"):  # the folder may hold a user's files too
            if file.name not in kept:
                file.unlink()

    def drop_solutions(self, names: set[str]) -> None:
        for file in (self.path / SOLUTIONS).iterdir():
            if file.name in names:
                file.unlink()

    def add_solutions(self, instance: str, ending: str, content: bytes) -> str:
        file = self.path / SOLUTIONS / (file_stem(instance) + ending)
        if not file.exists():
            replace_file(file, content)
        return file.name

    def copy_solutions(self, file: Path) -> None:
        """Take a file from another folder's solutions. A published folder may have left a large one out."""
        if file.is_file() and not (own := self.path / SOLUTIONS / file.name).exists():
            replace_file(own, file.read_bytes())

    def add_log(self, slot: Slot, key: str, content: bytes) -> str:
        instance, method, _, repeat = slot  # the key covers the seed
        name = f"{file_stem(instance)}-{file_stem(method)}-{repeat}-{key}.log"
        (self.path / LOGS).mkdir(exist_ok=True)
        replace_file(self.path / LOGS / name, content)
        return name

    def add_details(self, details: Details) -> None:
        for name, _, rows in details.files():
            if rows:
                append(self.path / name, lines(rows))

    def add(self, run: Run, details: Details) -> None:
        self.add_details(details)
        append(self.path / RUNS, lines([run]))


def _without_homes(manifest: dict[str, Any]) -> dict[str, Any]:
    """Paths may stand in the options of the methods, and in the description. Ids and labels are left as they are."""

    def masked(value: Any) -> Any:
        return json.loads(without_home(json.dumps(value, ensure_ascii=False)))

    spec = dict(manifest["spec"])
    spec["methods"] = [entry | {"options": masked(entry.get("options", {}))} for entry in spec["methods"]]
    spec |= {"description": without_home(spec["description"])} if spec.get("description") else {}
    methods = {name: masked(facts) for name, facts in manifest.get("methods", {}).items()}
    return manifest | {"methods": methods, "spec": spec}


def _link(source: str, target: str) -> None:
    try:
        os.link(source, target)
    except OSError:  # a file system without hard links
        shutil.copy2(source, target)

"""Remembering which tables and plots we wrote, so that those which a spec no longer asks for can be removed.

A user may keep files of their own in the same folders, or edit one of ours. So only a file that is still exactly as we
wrote it is ever removed.
"""

import hashlib
import json
from importlib.metadata import version
from pathlib import Path

from harness.solvers.fingerprints import source_fingerprint
from harness.store.folder import LOGS, MANIFEST, SOLUTIONS, WRITTEN
from vuza.disk import replace_file

PAGE = "report.html"

_FOLDERS = ("tables", "plots")
_INPUTS = "inputs"
_CODE = ("harness/reporting", "harness/analysis", "harness/formats", "harness/store", "harness/spec", "vuza/render")


def is_up_to_date(folder: Path, methods: list[str]) -> bool:
    """Whether the outputs are as we wrote them, of these methods, from the same data and with the same code."""
    earlier = _remembered(folder)
    if earlier.pop(_INPUTS, None) != _inputs_of(folder, methods):
        return False
    return all((folder / name).is_file() and _digest((folder / name).read_bytes()) == earlier[name] for name in earlier)


def _inputs_of(folder: Path, methods: list[str]) -> str:
    """Solutions, whose names hold a hash, and logs are known by their names and sizes."""
    root = Path(__file__).parents[2]
    code = [
        file for part in _CODE for file in (root / part).rglob("*") if file.suffix in (".py", ".html", ".css", ".js")
    ]
    data = [file for file in folder.iterdir() if file.suffix == ".csv" or file.name == MANIFEST]
    others = [(file.name, file.stat().st_size) for part in (SOLUTIONS, LOGS) for file in (folder / part).glob("*")]
    contents = [_digest(file.read_bytes()) for file in sorted(code) + sorted(data) if file.is_file()]
    return _digest(repr([contents, methods, sorted(others), source_fingerprint(), version("matplotlib")]).encode())


def write_outputs(folder: Path, methods: list[str], files: dict[str, bytes]) -> None:
    """Write these files, named as in `tables/summary.csv`, and remove the others that we wrote earlier."""
    earlier = _remembered(folder)
    now = {name: _digest(content) for name, content in files.items()}
    for subfolder in _FOLDERS:
        (folder / subfolder).mkdir(exist_ok=True)
        for file in (folder / subfolder).iterdir():
            name = f"{subfolder}/{file.name}"
            if name in earlier and name not in now and file.is_file() and _digest(file.read_bytes()) == earlier[name]:
                file.unlink()
    _remember(folder, now | {_INPUTS: _inputs_of(folder, methods)})
    for name, content in files.items():
        replace_file(folder / name, content)


def _remembered(folder: Path) -> dict[str, str]:
    try:
        return dict(json.loads((folder / WRITTEN).read_bytes()))
    except (OSError, ValueError, TypeError):
        return {}


def _remember(folder: Path, digests: dict[str, str]) -> None:
    replace_file(folder / WRITTEN, json.dumps(digests, indent=0).encode())


def _digest(content: bytes) -> str:
    return hashlib.sha256(content).hexdigest()[:16]

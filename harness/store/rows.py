"""The rows of a folder's CSV files, and their text."""

import csv
import io
import sys
from collections.abc import Iterable
from dataclasses import dataclass, fields
from functools import cache
from pathlib import Path
from typing import Any, Literal, TypeVar

from pydantic import TypeAdapter, ValidationError

from harness.formats.csv_text import csv_lines
from harness.spec.status import Status, Task
from vuza.algebra.classes import UpTo
from vuza.algebra.rhythm import Rhythm
from vuza.census.families import Family
from vuza.errors import InputError

Check = Literal["match", "mismatch", "unchecked"]
Slot = tuple[str, str, int | None, int]
"""An instance, a method, a seed and a repeat. No two runs of a folder share all four."""

_COUNTS = ("_classes", "canons")  # the columns whose numbers may be of any length


@dataclass(frozen=True)
class Run:
    """A row of runs.csv; docs/results.md explains the columns. Later ones need defaults, for older files."""

    instance: str
    n: int
    rhythm: str
    method: str
    repeat: int
    status: Status
    translation_classes: int | None = None
    affine_classes: int | None = None
    aperiodic_complement: bool | None = None
    check: Check = "unchecked"
    wall_s: float | None = None
    cpu_s: float | None = None
    peak_rss_mb: float | None = None
    solver: str = ""
    formulation: str = ""
    nodes: int | None = None
    iterations: int | None = None
    cuts: int | None = None
    lower_bound: bool = False
    agreement: Literal["agree", "disagree", ""] = ""
    message: str = ""
    task: Task = "enumerate"
    up_to: UpTo = "affine"
    timeout_s: float | None = None
    memory_mb: float | None = None
    algorithm: str = ""
    options: str = ""
    version: str = ""
    verified: int | None = None
    solutions: str = ""
    digest: str = ""
    cpu: str = ""
    probe_s: float | None = None
    jobs: int = 1
    key: str = ""
    split: str = ""
    canons: int | None = None
    solver_s: float | None = None
    log: str = ""
    seed: int | None = None
    counters: str = ""
    instructions: int | None = None
    instructions_spread: float | None = None

    @property
    def slot(self) -> Slot:
        return self.instance, self.method, self.seed, self.repeat


@dataclass(frozen=True)
class Solve:
    """A row of iterations.csv."""

    instance: str
    method: str
    repeat: int
    iteration: int
    seconds: float
    cuts_added: int
    constraints: int
    outcome: str
    key: str = ""
    solve_s: float | None = None
    loading_s: float | None = None
    conflicts: int | None = None
    nodes: int | None = None
    simplex_iterations: int | None = None
    seed: int | None = None


@dataclass(frozen=True)
class FamilyRow:
    """A row of families.csv. Lists are separated by spaces."""

    n: int
    id: str
    S: str
    size: int
    translation_classes: int
    affine_classes: int | None = None
    tiles_with: str = ""
    representative: str = ""
    key: str = ""

    @property
    def family(self) -> Family:
        powers, rhythm = tuple(map(int, self.S.split())), Rhythm(self.n, map(int, self.representative.split()))
        partners = tuple(self.tiles_with.split())
        return Family(self.id, powers, self.size, self.translation_classes, self.affine_classes, rhythm, partners)


@dataclass(frozen=True)
class RefutationRow:
    """A row of refutations.csv."""

    n: int
    S: str
    gcds: str
    key: str = ""


R = TypeVar("R", Run, Solve, FamilyRow, RefutationRow)


def header(kind: type[R]) -> bytes:
    return csv_lines([[field.name for field in fields(kind)]])


def lines(rows: Iterable[R]) -> bytes:
    return csv_lines(list(vars(row).values()) for row in rows)


def read_rows(path: Path, kind: type[R]) -> list[R]:
    """The complete lines of the file. A last line without its end is a write that was cut off."""
    csv.field_size_limit(sys.maxsize)
    data = path.read_bytes() if path.exists() else b""
    reader = csv.DictReader(io.StringIO(data[: data.rfind(b"\n") + 1].decode("utf-8-sig", errors="replace")))
    rows, adapter = [], _adapter(kind)  # type: ignore[arg-type]
    for cells in reader:
        try:
            if None in cells or None in cells.values():
                raise InputError(f"{path}, line {reader.line_num}: does not have one cell for each column")
            values = {name: cell.removeprefix("'") for name, cell in cells.items() if cell}
            huge = {name: int(cell) for name, cell in values.items() if name.endswith(_COUNTS) and cell.isdecimal()}
            rows.append(adapter.validate_python(values | huge))
        except ValidationError as error:
            fault = error.errors()[0]
            raise InputError(f"{path}, line {reader.line_num}: column {fault['loc'][0]}: {fault['msg']}") from None
    return rows


@cache
def _adapter(kind: type) -> TypeAdapter[Any]:
    return TypeAdapter(kind)

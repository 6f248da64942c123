"""The rows of a folder's CSV files, and their text."""

import re
from collections.abc import Iterable
from dataclasses import dataclass, fields
from typing import Literal, TypeVar

from harness.formats.csv_text import csv_lines
from harness.spec.status import Status, Task
from vuza.algebra.classes import UpTo
from vuza.algebra.rhythm import Rhythm
from vuza.census.families import Family

Check = Literal["match", "mismatch", "unchecked"]
Refereed = Literal["confirmed", "wrong", "lossy", "unconfirmed", ""]
"""What the referee makes of an answer. It is empty where there is none to judge, or where split has given it."""
Slot = tuple[str, str, int | None, int]
"""An instance, a method, a seed and a repeat. No two runs of a folder share all four."""

LONG_COUNTS = ("translation_classes", "affine_classes", "canons")
"""The columns whose numbers may be of any length."""
DIGITS_OF_A_SPREADSHEET = 15

_LEAST_SECONDS_STARVED, _PART_OF_A_STARVED_RUN = 0.4, {"ok": 0.7, "timeout": 0.45}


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
    started: str = ""
    load: float | None = None
    referee: Refereed = ""
    missing: int | None = None
    waited_s: float | None = None
    steady_instructions: int | None = None

    @property
    def slot(self) -> Slot:
        return self.instance, self.method, self.seed, self.repeat

    @property
    def is_starved(self) -> bool:
        """Whether it has waited for a processor so long that its time says little."""
        part = _PART_OF_A_STARVED_RUN.get(self.status)
        return part is not None and (self.waited_s or 0) > max(_LEAST_SECONDS_STARVED, part * (self.wall_s or 0))

    @property
    def is_wrong(self) -> bool:
        return self.check == "mismatch" or self.referee == "wrong"

    @property
    def is_unconfirmed(self) -> bool:
        """Whether the referee could not confirm the answer, and `expect` does not settle it either."""
        return self.referee == "unconfirmed" and self.check == "unchecked"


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
    bound: float | None = None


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


@dataclass(frozen=True)
class Ruling:
    """A row of referee.csv: what split answers to one question about a rhythm."""

    n: int
    rhythm: str
    task: Task
    up_to: UpTo
    status: Status
    translation_classes: int | None = None
    affine_classes: int | None = None
    aperiodic_complement: bool | None = None
    solutions: str = ""
    wall_s: float | None = None
    timeout_s: float | None = None
    code: str = ""


R = TypeVar("R", Run, Solve, FamilyRow, RefutationRow, Ruling)


def header(kind: type[R]) -> bytes:
    return csv_lines([columns_of(kind)])


def columns_of(kind: type[R]) -> list[str]:
    return [field.name for field in fields(kind)] + (["exact_counts"] if kind is Run else [])


def lines(rows: Iterable[R]) -> bytes:
    return csv_lines(map(_cells, rows))


def _cells(row: object) -> list[object]:
    return [*vars(row).values(), *([_backup(row)] if isinstance(row, Run) else [])]


def _backup(run: Run) -> str:
    """The last column. It repeats each count that a spreadsheet would round, in a form that it takes for text."""
    counts = {name: getattr(run, name) or 0 for name in LONG_COUNTS}
    return "".join(f"{name}:{count}." for name, count in counts.items() if count >= 10**DIGITS_OF_A_SPREADSHEET)


def counts_in_backup(cell: str) -> dict[str, str]:
    return dict(re.findall(r"([a-z_]+):(\d+)\.", cell))

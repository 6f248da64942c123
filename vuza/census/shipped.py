"""The families of the periods below 1800, as the committed census has them."""

import csv
import re
from collections.abc import Iterator
from functools import lru_cache
from pathlib import Path

from vuza.algebra.rhythm import Rhythm
from vuza.census.families import Family
from vuza.census.splits import Side

_LAST_PERIODS = {"census": 1000, "census-1799": 1799}
LAST_PERIOD = max(_LAST_PERIODS.values())


@lru_cache(maxsize=8)
def shipped_families(n: int) -> tuple[Family, ...] | None:
    """The committed families of a period. None for a period after the last, or if the files are not there."""
    file = _file_with(n)
    return None if file is None else tuple(_family(n, row) for row in _rows(file, f"{n},"))


def shipped_representatives(side: Side) -> list[Rhythm]:
    """The representatives that the committed census has for one side of a split, if it has that period."""
    file = _file_with(side.n)
    return (
        [] if file is None else [_family(side.n, row).representative for row in _rows(file, f"{side.n},{side.name}-")]
    )


def shipped_sizes() -> dict[int, set[int]]:
    """For each Vuza period, the sizes of its Vuza rhythms."""
    sizes: dict[int, set[int]] = {}
    for file in filter(Path.is_file, map(_file, _LAST_PERIODS)):
        for row in _rows(file, ""):
            sizes.setdefault(int(row["n"]), set()).add(int(row["size"]))
    return sizes


def _file_with(n: int) -> Path | None:
    name = next((name for name, last in _LAST_PERIODS.items() if n <= last), None)
    return _file(name) if name and _file(name).is_file() else None


def _file(name: str) -> Path:
    """The path of a table: inside the package once it is installed, and among the references in a checkout."""
    installed = Path(__file__).with_name(f"{name}.csv")
    return installed if installed.is_file() else Path(__file__).parents[2] / "results/reference" / name / "families.csv"


def _rows(file: Path, start: str) -> Iterator[dict[str, str]]:
    """The rows that begin with this text."""
    text = file.read_text(encoding="utf-8")
    return csv.DictReader([text[: text.index("\n")], *re.findall(f"\n({re.escape(start)}.+)", text)])


def _family(n: int, row: dict[str, str]) -> Family:
    return Family(
        row["id"],
        tuple(map(int, row["S"].split())),
        int(row["size"]),
        int(row["translation_classes"]),
        int(row["affine_classes"]) if row["affine_classes"] else None,
        Rhythm(n, map(int, row["representative"].split())),
        tuple(row["tiles_with"].split()),
    )

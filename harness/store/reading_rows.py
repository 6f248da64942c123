"""Reading the rows of a folder's CSV files, and noticing what a spreadsheet has done to their numbers."""

import json
import math
import re
from collections.abc import Container, Iterator
from dataclasses import dataclass
from functools import cache, lru_cache
from pathlib import Path
from typing import Any, Generic

from pydantic import TypeAdapter, ValidationError

from harness.store.rows import DIGITS_OF_A_SPREADSHEET, LONG_COUNTS, R, Run, columns_of, counts_in_backup
from harness.store.spreadsheets import TRUTH_VALUES, Sheet, read_sheet

_NEEDED_IN_A_RUN = (
    *("translation_classes", "affine_classes", "aperiodic_complement", "wall_s", "cpu_s", "peak_rss_mb"),
    *("task", "up_to", "timeout_s"),
)
"""Every format has these columns. Their cells may be empty, but without one of them a run would mean something else."""
_SCIENTIFIC = re.compile(r"\d+([.,]\d+)?e\+?\d+", re.IGNORECASE)
_DECIMAL_COMMA = re.compile(r"\d+,\d+(e[-+]?\d+)?", re.IGNORECASE)
_THOUSANDS = re.compile(r"[1-9]\d{0,2}([,.' \u00a0\u202f]\d{3})+")


@dataclass(frozen=True)
class Read(Generic[R]):
    rows: list[R]
    lines: list[int]
    """Of each row."""
    is_ours: bool
    """Whether the file is as we wrote it, as far as can be seen."""
    repairs: list[str]
    """Where a cell was altered, and what it is read as."""


def read_rows(path: Path, kind: type[R]) -> Read[R]:
    sheet, repairs = read_sheet(path, columns_of(kind)), list[str]()
    rows = [_row(sheet, line, cells, kind, repairs) for line, cells in sheet.rows]
    for (line, _), row in zip(sheet.rows, rows, strict=True):
        for name, cause in _faults_of(row, sheet.columns):
            raise sheet.error(line, f"column {name}: {cause}")
    return Read(rows, [line for line, _ in sheet.rows], sheet.is_ours and not repairs, repairs)


def _faults_of(row: object, columns: Container[str]) -> Iterator[tuple[str, str]]:
    """The cells that are of the right type, but that we cannot have written."""
    for name, value in vars(row).items():
        if isinstance(value, float) and not (math.isfinite(value) and (value >= 0 or not isinstance(row, Run))):
            yield name, f"{value} is no measurement"
    if not isinstance(row, Run):
        return
    yield from ((name, "is missing; was it renamed?") for name in _NEEDED_IN_A_RUN if name not in columns)
    if row.status == "ok" and row.wall_s is None:
        yield "wall_s", "is empty, although the run has finished"
    for name in "counters", "options":
        if (text := getattr(row, name)) and not _is_a_json_object(text):
            yield name, f"{text!r:.60} is no JSON object"


@lru_cache(maxsize=1000)
def _is_a_json_object(text: str) -> bool:
    try:
        return isinstance(json.loads(text), dict)
    except ValueError:
        return False


def _row(sheet: Sheet, line: int, cells: dict[str, str], kind: type[R], repairs: list[str]) -> R:
    values: dict[str, Any] = {name: cell.removeprefix("'") for name, cell in cells.items()}
    backup = counts_in_backup(values.pop("exact_counts", ""))
    for name in LONG_COUNTS:
        cell = values.get(name, "").strip()
        if name in backup and cell != backup[name]:
            repairs.append(
                f"{sheet.path}, line {line}: {name} was altered to {cell[:30] or 'nothing'}, as a spreadsheet rounds a "
                f"long number. It is read from the column exact_counts"
            )
        elif name not in backup and not sheet.is_ours and _may_be_rounded(cell):
            raise sheet.error(line, f"column {name}: {_rounded(cell)}")
        if (exact := backup.get(name, cell)).isdecimal():
            values[name] = int(exact)
    for _ in range(len(values) + 1):
        try:
            row: R = _adapter(kind).validate_python(values)  # type: ignore[arg-type]
            return row
        except ValidationError as error:
            fault = error.errors()[0]
        name = str(fault["loc"][0])
        if (plain := _in_plain_form(values.get(name, ""), fault["type"], sheet.delimiter)) is None:
            break
        values[name] = plain
    raise sheet.error(line, f"column {name}: {_cause(values.get(name, ''), fault['type'], fault['msg'])}")


def _may_be_rounded(count: str) -> bool:
    return count.isdecimal() and set(count[DIGITS_OF_A_SPREADSHEET:]) == {"0"}


def _rounded(cell: str) -> str:
    return (
        f"{cell[:30]} looks rounded by a spreadsheet, which loses the exact number. Restore the file, or measure again"
    )


def _in_plain_form(cell: str, fault: str, delimiter: str) -> str | None:
    """The cell as we would have written it, if that is beyond doubt."""
    if fault == "bool_parsing":
        return TRUTH_VALUES.get(cell.strip().lower())
    if (
        fault == "float_parsing"
        and _DECIMAL_COMMA.fullmatch(cell)
        and (delimiter == ";" or not _THOUSANDS.fullmatch(cell))
    ):
        return cell.replace(",", ".")
    return cell.strip() if cell != cell.strip() else None


def _cause(cell: str, fault: str, message: str) -> str:
    if fault == "missing":
        return "is empty or missing"
    if fault == "int_parsing" and _SCIENTIFIC.fullmatch(cell):
        return _rounded(cell)
    if fault.endswith("_parsing") and _THOUSANDS.fullmatch(cell):
        return f"{cell} may have decimals or a separator of thousands; save the numbers without formatting"
    return f"{cell!r:.60}: {message}"


@cache
def _adapter(kind: type) -> TypeAdapter[Any]:
    return TypeAdapter(kind)

"""The cells of a table taken apart, so that each figure stands alone as a number."""

import re
from collections.abc import Sequence

_NUMBER = r"\d*\.?\d+"
_FORMS = [
    re.compile(form.replace("N", _NUMBER))
    for form in (
        r"(?P<bound>[<>≥])? ?(?P<value>N)(?: \((?:≥ )?(?P<affine>\d+)\))?"
        r"(?: \[(?:seeds )?(?P<least>N)–(?P<greatest>N)(?:; repeats (?P<repeats_percent>\d+)%)?\]"
        r"| \[(?P<finished>\d+) of (?P<runs>\d+) finished\]| \[(?P<wins>\d+) : (?P<losses>\d+)\])?"
        r"(?:,? (?P<remark>[A-Za-z]+))?",
        r"\((?P<bound>≥)? ?(?P<affine>\d+)\)",
        r"(?P<least>N)–(?P<greatest>N)",
        r"(?P<wins>\d+) / (?P<level>\d+) / (?P<losses>\d+)(?: / (?P<open>\d+))?",
    )
]


def plain_numbers(header: Sequence[str], rows: Sequence[Sequence[str]]) -> list[list[str]]:
    """The header and the rows, with a column for each part of a column's cells. A column of text stays as it is.

    >>> plain_numbers(["id", "time"], [["a", "0.5 [0.4–0.7]"], ["b", "> 1"]])  # doctest: +NORMALIZE_WHITESPACE
    [['id', 'time', 'time least', 'time greatest', 'time bound'],
     ['a', '0.5', '0.4', '0.7', ''], ['b', '1', '', '', '>']]
    """
    columns: list[list[str]] = []
    for place, name in enumerate(header):
        cells = [_parts(row[place]) for row in rows]
        parts = dict.fromkeys(part for cell in cells for part in cell)
        if place == 0 or name.startswith(("R_", "S_")) or parts.keys() <= {"remark"}:
            columns.append([name, *(row[place] for row in rows)])
            continue
        for part in sorted(parts, key=lambda part: part != "value"):
            columns.append([name if part == "value" else f"{name} {part}", *(cell.get(part, "") for cell in cells)])
    return [list(row) for row in zip(*columns, strict=True)]


def _parts(cell: str) -> dict[str, str]:
    for form in _FORMS:
        if found := form.fullmatch(cell):
            return {name: text for name, text in found.groupdict().items() if text}
    return {"remark": cell} if cell else {}

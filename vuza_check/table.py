"""Tying tables of families, such as the families.csv that vuza ships, to the certificates."""

import csv
from collections.abc import Iterable, Iterator, Sequence
from math import gcd

from vuza_check.errors import Unreadable
from vuza_check.period import Proved
from vuza_check.splits import prime_powers, primes

COLUMNS = ("n", "id", "S", "size", "translation_classes", "tiles_with", "representative")
"""The certificates say nothing of any other column, except that they bound `affine_classes`."""

Row = dict[str, str]


def read_table(path: str) -> list[Row]:
    try:
        with open(path, newline="", encoding="utf-8-sig") as file:
            reader = csv.DictReader(file, strict=True)
            header, rows = reader.fieldnames or [], list(reader)
    except OSError as error:
        raise Unreadable(error.strerror or str(error)) from None
    except (UnicodeDecodeError, csv.Error) as error:
        raise Unreadable(f"it is no CSV file: {error}") from None
    for column in COLUMNS:
        if header.count(column) != 1:
            raise Unreadable(f"it must have one column {column!r}")
    for number, row in enumerate(rows, start=2):
        if None in row or None in row.values():
            raise Unreadable(f"line {number} does not have one cell for each column")
    return rows


def differences(rows: Sequence[Row], periods: Sequence[Proved]) -> Iterator[str]:
    """Every way in which the rows are not exactly the families of these periods."""
    true = {(row["n"], row["id"]): row for proved in periods for row in _rows_of(proved)}
    uncertified = {row["n"] for row in rows} - {str(proved.n) for proved in periods}
    if uncertified:
        yield f"no certificate proves the table's period(s) {_listed(sorted(uncertified, key=lambda n: (len(n), n)))}"
    seen = set()
    for row in rows:
        key, name = (row["n"], row["id"]), f"the family {row['id']} of Z_{row['n']}"
        if key in seen:
            yield f"the table has {name} twice"
        elif key in true:
            for column in COLUMNS:
                if sorted(row[column].split()) != sorted(true[key][column].split()):
                    yield f"the `{column}` of {name} is {true[key][column]:.80}, but the table has {row[column]:.80}"
            if not _is_possible(affine := row.get("affine_classes", ""), true[key]):
                classes = true[key]["translation_classes"]
                yield f"{name} cannot have {affine:.80} affine classes, with {classes:.80} translation classes"
        elif row["n"] not in uncertified:
            yield f"the table has {name}, which does not exist"
        seen.add(key)
    for proved in periods:
        if lacking := [family["id"] for family in proved.families if (str(proved.n), family["id"]) not in seen]:
            yield f"the table lacks the families {_listed(lacking)} of Z_{proved.n}"


def _is_possible(affine: str, family: Row) -> bool:
    """An affine class joins at least one translation class, and at most one for each unit."""
    n, classes = int(family["n"]), int(family["translation_classes"])
    units = sum(gcd(k, n) == 1 for k in range(n))
    return not affine or (affine.isdecimal() and int(affine) <= classes <= int(affine) * units)


def _rows_of(proved: Proved) -> Iterator[Row]:
    for family in proved.families:
        cells = [[proved.n], [family["id"]], sorted(family["side"].S), [len(family["representative"])]]
        cells += [[family["translation_classes"]], family["tiles_with"], family["representative"]]
        yield {column: " ".join(map(str, cell)) for column, cell in zip(COLUMNS, cells, strict=True)}


def missing_periods(last: int, periods: Sequence[Proved]) -> str:
    """The Vuza periods up to `last` that are not among these, or nothing."""
    proved = {own.n for own in periods}
    return _listed([n for n in range(1, last + 1) if n not in proved and is_vuza_period(n)])


def is_vuza_period(n: int) -> bool:
    """Whether Z_n has a Vuza canon.

    It has, unless n is p^a, p^a q, p^2 q^2, pqr, p^2 qr or pqrs (Hajos, de Bruijn and Sands).
    """
    exponents = sorted(sum(power % p == 0 for power in prime_powers(n)) for p in primes(n))
    if len(exponents) <= 1 or (len(exponents) == 2 and exponents[0] == 1):
        return False
    return exponents not in ([2, 2], [1, 1, 1], [1, 1, 2], [1, 1, 1, 1])


def _listed(items: Iterable[object], most: int = 10) -> str:
    texts = list(map(str, items))
    return ", ".join(texts[:most]) + (f" and {len(texts) - most} more" if len(texts) > most else "")

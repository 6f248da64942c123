"""Repeat the refutations of a stored census with a second engine, and record how far that reaches.

    python -m checker.recheck OUT_FOLDER CENSUS_FOLDER ...

Refutations by the linear program are not among them: each of those was proved in whole numbers when it was made.
"""

import sys
import time
from collections import Counter, defaultdict
from pathlib import Path

import vuza
from benchmarks.common import record
from checker.refutations import Refuter
from harness.store.folder import read_folder
from harness.table import Table
from vuza.algebra.arithmetic import prime_powers
from vuza.methods.interface import version_of

_CONFLICTS = 20_000
_SECONDS = 1200
_VERDICTS = {False: "confirmed", None: "undecided", True: "contradicted"}
_NOT_TRIED = "not tried"
_COLUMNS = [*_VERDICTS.values(), _NOT_TRIED]


def recheck(n: int, powers: tuple[int, ...], claims: list[set[int]], conflicts: int) -> list[str]:
    """A verdict on each claim that no aperiodic tile with this S makes do with a set of gcds."""
    partner = vuza.coven_meyerowitz_tile(set(prime_powers(n)) - set(powers), n)
    with Refuter(n, partner.onsets, set().union(*claims)) as refuter:
        return [_VERDICTS[refuter.exists(allowed, conflicts)] for allowed in claims]


def main() -> int:
    claims: dict[int, dict[tuple[int, ...], list[set[int]]]] = defaultdict(lambda: defaultdict(list))
    for folder in sys.argv[2:]:
        for row in read_folder(Path(folder)).details.refutations:
            claims[row.n][tuple(map(int, row.S.split()))].append(set(map(int, row.gcds.split())))
    if not claims:
        sys.exit(f"no stored refutation to repeat\n\n{__doc__}")
    rows, total, start = [], Counter[str](), time.monotonic()
    for n, sides in sorted(claims.items()):
        verdicts = Counter[str]()
        for powers, own in sides.items():
            in_time = time.monotonic() - start < _SECONDS
            verdicts.update(recheck(n, powers, own, _CONFLICTS) if in_time else [_NOT_TRIED] * len(own))
        rows.append([str(n), *(str(verdicts[name]) for name in _COLUMNS)])
        total += verdicts
        print(f"Z_{n}: {dict(verdicts)}, {time.monotonic() - start:.0f} s", file=sys.stderr)
    rows.append(["all", *(str(total[name]) for name in _COLUMNS)])
    note = (
        f"CaDiCaL 1.9.5 from python-sat {version_of('python-sat', 'sat')}, with {_CONFLICTS:,} conflicts for each "
        f"refutation and {_SECONDS:,} s in all, from the least period upwards. Periods that are not listed needed no "
        "search to refute."
    )
    record("recheck", Table("The census's refutations, repeated by SAT", ["n", *_COLUMNS], rows, [note]))
    return int(total["contradicted"] > 0)


if __name__ == "__main__":
    sys.exit(main())

"""The command line."""

import argparse
import csv
import sys
import time
from collections.abc import Callable, Iterator
from concurrent.futures import ProcessPoolExecutor
from functools import partial

from vuza_check.account import account_of, verdict_on
from vuza_check.counts import BoxCounts
from vuza_check.errors import Unreadable, Wrong
from vuza_check.period import FIRST_SECONDS, GROWTH, Effort, Proved, prove
from vuza_check.reading import MOST_N, read_certificate
from vuza_check.table import Row, differences, missing_periods, read_table

PROVED, WRONG, UNREADABLE, UNDECIDED = range(4)
_VERDICTS = {WRONG: "NOT PROVED", UNREADABLE: "NOT PROVED, as a file is unreadable", UNDECIDED: "UNDECIDED in part"}


def main() -> int:
    options, start = _options(), time.monotonic()
    periods: list[Proved] = []
    code = _check(options, periods)
    verdict = _VERDICTS[code] if code != PROVED else verdict_on(periods, has_table=bool(options.families))
    seconds = time.monotonic() - start
    print(f"{verdict}. {len(options.files)} file(s) in {seconds:.0f} s, {options.jobs} at a time.")
    return code


def _check(options: argparse.Namespace, periods: list[Proved]) -> int:
    """Return the exit code, and add each period that is proved to `periods`."""
    rows: list[Row] = []
    for path in options.families:
        try:
            rows += read_table(path)
        except Unreadable as error:
            print(f"{path}: UNREADABLE: {error}")
            return UNREADABLE
    codes, faults = set(), []
    with ProcessPoolExecutor(options.jobs) as pool:
        check = partial(_check_file, effort=Effort(options.conflicts, options.patience))
        for path, (code, line, proved) in zip(options.files, pool.map(check, options.files), strict=True):
            print(f"{path}: {line}", flush=True)
            codes.add(code)
            if proved and not (earlier := [own for own in periods if own.n == proved.n]):
                periods.append(proved)
            elif proved and _sizes(proved) != _sizes(earlier[0]):
                faults.append(f"two certificates of Z_{proved.n} differ in their families or counts")
        if WRONG in codes or UNREADABLE in codes:
            return min(codes - {PROVED})
        try:
            _recount(periods, options.recount or 0, options.conflicts, pool.map)
        except Wrong as error:
            faults.append(str(error))
    if options.families:
        faults += differences(rows, periods)
    if options.up_to and (missing := missing_periods(options.up_to, periods)):
        faults.append(f"no certificate is given for the Vuza period(s) {missing}")
    if faults:
        print(*(f"WRONG: {fault}" for fault in faults), sep="\n")
        return WRONG

    print("", *account_of(periods, len(rows) if options.families else None, options.up_to), sep="\n")
    if options.report:
        _write_report(options.report, periods)
    sizes_are_open = options.recount is not None and any(_unfinished(periods))
    return UNDECIDED if UNDECIDED in codes or sizes_are_open else PROVED


def _options() -> argparse.Namespace:
    parser = argparse.ArgumentParser(
        prog="vuza-check",
        description="Prove certificates of the census of Vuza canons.",
        epilog="Exit codes: 0 proved; 1 something is false or missing; 2 a file is unreadable; 3 undecided.",
    )
    add = parser.add_argument
    add("files", nargs="+", metavar="FILE", help="a certificate, gzipped if its name ends in .gz")
    add("--families", action="append", default=[], metavar="CSV", help="a table that must hold just these families")
    add("--up-to", type=_number(1, int, MOST_N), metavar="N", help="require a certificate for each Vuza period up to N")
    add("--recount", type=_number(0), metavar="SECONDS", help="require every count, and spend this long on hard ones")
    add("--report", metavar="CSV", help="write for each family whether its size was confirmed")
    add("--jobs", type=_number(1, int), default=1, metavar="J", help="work on J files at a time")
    add("--conflicts", type=_number(0, int), default=2000, metavar="K", help="of SAT, for a refutation (2000)")
    add("--patience", type=_number(0), default=300, metavar="SECONDS", help="of the counter, for one count (300)")
    return parser.parse_args()


def _number(least: int, kind: type = float, most: float = 1e9) -> Callable[[str], float]:
    def number(text: str) -> float:
        if not least <= kind(text) <= most:
            raise argparse.ArgumentTypeError(f"must be from {least} to {most:.0f}")
        return kind(text)

    return number


def _check_file(path: str, effort: Effort) -> tuple[int, str, Proved | None]:
    try:
        proved = prove(read_certificate(path), effort)
    except Unreadable as error:
        return UNREADABLE, f"UNREADABLE: {error}", None
    except Wrong as error:
        return WRONG, f"WRONG: {error}", None
    line = f"Z_{proved.n} has {len(proved.families)} families"
    return (UNDECIDED, f"{line}, or more: UNDECIDED", proved) if proved.undecided else (PROVED, line, proved)


def _sizes(proved: Proved) -> dict[str, int]:
    return {family["id"]: family["translation_classes"] for family in proved.families}


def _unfinished(periods: list[Proved]) -> Iterator[tuple[Proved, BoxCounts]]:
    return ((proved, counts) for proved in periods for counts in proved.counts.values() if counts.unconfirmed)


def _recount(periods: list[Proved], seconds: float, conflicts: int, spread: Callable) -> None:
    """Go on with the counts that are left, in ever longer tries. The clock is one that all processes share."""
    end, factor = time.time() + seconds, GROWTH**2
    while time.time() < end and (left := list(_unfinished(periods))):
        print(f"{sum(len(counts.unconfirmed) for _, counts in left)} box counts are left", file=sys.stderr)
        attempt = partial(_attempt, seconds=FIRST_SECONDS * factor, conflicts=conflicts * factor, end=end)
        for (proved, _), counts in zip(left, spread(attempt, [counts for _, counts in left]), strict=True):
            proved.counts[counts.side] = counts
        factor *= GROWTH


def _attempt(counts: BoxCounts, seconds: float, conflicts: int, end: float) -> BoxCounts:
    """Near the end, the conflicts shrink with the time that is left."""
    for cell in sorted(counts.unconfirmed, key=len):
        if (share := min(1.0, (end - time.time()) / seconds)) > 0:
            try:
                counts.attempt([cell], seconds * share, int(conflicts * share))
            except Wrong as error:
                raise Wrong(f"in Z_{counts.side.n}, {error}") from None
    return counts


def _write_report(path: str, periods: list[Proved]) -> None:
    rows = [
        (proved.n, family["id"], str(proved.is_recounted(family["side"])).lower())
        for proved in sorted(periods, key=lambda proved: proved.n)
        for family in proved.families
    ]
    with open(path, "w", newline="") as file:
        csv.writer(file, lineterminator="\n").writerows([("n", "id", "recounted"), *rows])

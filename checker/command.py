"""The command line, and the account of what was proved."""

import argparse
import csv
import sys
import time
from collections import Counter
from collections.abc import Callable
from concurrent.futures import ProcessPoolExecutor
from functools import partial
from math import prod

from checker.errors import Unreadable, Wrong
from checker.period import Effort, Proved, prove
from checker.reading import read_certificate
from checker.recount import count_again
from checker.splits import Gcds, Side, primes

PROVED, WRONG, UNREADABLE, UNDECIDED = range(4)

Counts = dict[tuple[Side, Gcds], int]


def main() -> int:
    options, start = _options(), time.monotonic()
    codes, periods, again = set(), [], {}
    with ProcessPoolExecutor(options.jobs) as pool:
        check = partial(_check_file, effort=Effort(options.conflicts, options.patience))
        for path, (code, line, proved) in zip(options.files, pool.map(check, options.files), strict=True):
            print(f"{path}: {line}", flush=True)
            codes.add(code)
            periods += [proved] if proved else []
        if options.recount is not None:
            again = _recount(periods, options.recount, pool.map)
    counts = [(question, classes) for proved in periods for question, classes in proved.box_counts.items()]
    for (side, gcds), classes in counts:
        if again.get((side, gcds), classes) != classes:
            print(f"WRONG: in Z_{side.n}, {side} has {again[side, gcds]} classes within the gcds {sorted(gcds)}")
            codes.add(WRONG)
    confirmed = [again.get(question) == classes for question, classes in counts]
    doubtful = {side for ((side, _), _), same in zip(counts, confirmed, strict=True) if not same}
    families = [(side.n, name, side not in doubtful) for proved in periods for name, side in proved.families.items()]
    if doubtful and options.recount is not None:
        codes.add(UNDECIDED)
    if options.report:
        with open(options.report, "w", newline="") as file:
            rows = [(n, name, str(fixed).lower()) for n, name, fixed in sorted(families, key=lambda row: row[0])]
            csv.writer(file, lineterminator="\n").writerows([("n", "id", "recounted"), *rows])
    _summarise(periods, confirmed, [fixed for *_, fixed in families])
    code = min(codes - {PROVED}, default=PROVED)
    verdict = ["All that was asked is proved", "NOT PROVED", "NOT PROVED, as a file is unreadable", "UNDECIDED in part"]
    print(
        f"{verdict[code]}. {len(options.files)} file(s) in {time.monotonic() - start:.0f} s, {options.jobs} at a time."
    )
    return code


def _options() -> argparse.Namespace:
    parser = argparse.ArgumentParser(
        prog="python checker",
        description="Prove certificates of the census of Vuza canons.",
        epilog="Exit codes: 0 proved; 1 something is false or missing; 2 a file is unreadable; 3 undecided.",
    )
    add = parser.add_argument
    add("files", nargs="+", metavar="FILE", help="a certificate, gzipped if its name ends in .gz")
    add("--recount", type=_at_least(0), metavar="SECONDS", help="also count the boxes again, for so long in all")
    add("--report", metavar="CSV", help="write for each family whether the recount confirmed it")
    add("--jobs", type=_at_least(1, int), default=1, metavar="J", help="work on J files at a time")
    add("--conflicts", type=_at_least(0, int), default=2000, metavar="K", help="of SAT, for a refutation (2000)")
    add("--patience", type=_at_least(0), default=300, metavar="SECONDS", help="of the counter, if SAT gives up (300)")
    return parser.parse_args()


def _at_least(least: int, kind: type = float) -> Callable[[str], float]:
    def number(text: str) -> float:
        if not kind(text) >= least:
            raise argparse.ArgumentTypeError(f"must be at least {least}")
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


def _recount(periods: list[Proved], seconds: float, spread: Callable) -> Counts:
    """In rounds, each of which gives a count eight times as long. The clock is one that all processes share."""
    found: Counts = {}
    end, each = time.time() + seconds, 2.0
    while time.time() < end:
        left = [own for proved in periods if (own := [q for q in proved.box_counts if q not in found])]
        if not left:
            break
        for answers in spread(partial(_count_some, each=each, end=end), left):
            found |= answers
        each *= 8
        print(f"{len(found)} box counts are counted again", file=sys.stderr)
    return found


def _count_some(questions: list[tuple[Side, Gcds]], each: float, end: float) -> Counts:
    answers = {q: count_again(*q, min(each, end - time.time())) for q in questions if time.time() < end}
    return {question: classes for question, classes in answers.items() if classes is not None}


def _summarise(periods: list[Proved], counts: list[bool], families: list[bool]) -> None:
    """`counts` and `families` say of each whether the second counter has confirmed it."""
    total = sum((proved.numbers for proved in periods), Counter[str]())
    confirmed = sum(counts)
    undecided = [line for proved in periods for line in proved.undecided]
    trusted = [
        "the theorems of Sands (tiling is a matter of gcds) and of Coven and Meyerowitz ((T1), and the standard tile)",
        *sorted({_basis(proved.n) for proved in periods}),
        "this checker, Python, and CaDiCaL's answers, whose proofs are not replayed",
    ]
    if confirmed < len(counts):
        trusted.append(f"{len(counts) - confirmed} box counts, which --recount can confirm")
    print(f"""
Proved, in {len(periods)} period(s):
  coverage: in {total["splits"]} splits, every canon lies in one of {total["boxes"]} boxes, by {total["lemmas"]} lemmas
  refutations: {total["by SAT"]} by SAT, {total["by counting"]} by the second counter, {total["implied"]} by wider ones
  families: the boxes give these {len(families)}, with their representatives and partners
  counts: those of the families follow from {len(counts)} box counts
Confirmed by the second counter: {confirmed} of {len(counts)} box counts, which fix {sum(families)} families""")
    print("Undecided:", *undecided or ["no refutation"], sep="\n  ")
    print("Still to be trusted:", *trusted, sep="\n  ")


def _basis(n: int) -> str:
    """Three primes divide both sizes of some split just if their squares divide n."""
    squared = [p for p in primes(n) if n % p**2 == 0]
    if len(squared) < 3:
        return "(T2) where at most two primes divide both sizes: Laba and Londner, arXiv 2106.14042, refereed"
    if len(squared) == 3 and n == prod(squared) ** 2:  # up to 5000, such an n is even
        return "(T2) for even n = (pqr)^2: Laba and Londner, arXiv 2207.11809, which may not be refereed"
    return "(T2) in general: the unrefereed preprints arXiv 2609.22280 and 2609.14026"

"""The slowest tiles to list, among all the representatives of the census that have many complements."""

from itertools import accumulate
from math import gcd
from statistics import geometric_mean, median, quantiles

import vuza
from benchmarks.common import record, seconds
from harness.formats.cells import figure
from harness.formats.table import Table
from vuza.census.shipped import shipped_families, shipped_sizes
from vuza.kernels import load_kernels

_SUSPECTS, _SLOWEST, _ROUNDS = 100, 15, 3
_SCREENED, _LISTED = 25_000, 100_000


def candidates() -> list[vuza.Family]:
    """The families whose representatives have enough complements."""
    found = []
    for n in sorted(shipped_sizes()):
        families = {family.id: family for family in shipped_families(n) or ()}
        for family in families.values():
            if sum(families[partner].translation_classes for partner in family.tiles_with) >= _LISTED:
                found.append(family)
    return found


def microseconds_a_class(rhythm: vuza.Rhythm, wanted: int) -> float:
    classes = 0

    def listing() -> None:
        nonlocal classes
        for classes in accumulate(map(len, vuza.complement_blocks(rhythm, verify=False))):
            if classes >= wanted:
                return

    return 1e6 * seconds(listing) / classes


def slowest_of(times: dict[vuza.Family, float], count: int) -> list[vuza.Family]:
    return sorted(times, key=times.__getitem__, reverse=True)[:count]


def main() -> None:
    load_kernels("enumerate")
    screened = {family: microseconds_a_class(family.representative, _SCREENED) for family in candidates()}
    suspects = slowest_of(screened, _SUSPECTS)
    slowest = slowest_of({f: microseconds_a_class(f.representative, _LISTED) for f in suspects}, _SLOWEST)
    rounds = [[microseconds_a_class(family.representative, _LISTED) for family in slowest] for _ in range(_ROUNDS)]
    medians = dict(zip(slowest, map(median, zip(*rounds, strict=True)), strict=True))
    rows = []
    for family in slowest_of(medians, _SLOWEST):
        n = family.representative.n
        rows.append([str(n), family.id, str(family.size), str(gcd(n, *family.representative)), figure(medians[family])])
    means, percentiles = list(map(geometric_mean, rounds)), quantiles(screened.values(), n=100)
    notes = [
        f"Geometric mean: {figure(median(means))} µs, from {figure(min(means))} to {figure(max(means))} by round.",
        f"All {len(screened):,} representatives with {_LISTED:,} classes or more were timed on their first "
        f"{_SCREENED:,}. The median was {figure(percentiles[49])} µs, and the 99th percentile "
        f"{figure(percentiles[98])} µs. The slowest {_SUSPECTS} were timed on their first {_LISTED:,}, and the table "
        f"has the slowest {_SLOWEST} of those, measured again in {_ROUNDS} rounds.",
    ]
    record("slow-tiles", Table("The slowest tiles to list", ["n", "family", "|A|", "gcd", "µs a class"], rows, notes))


if __name__ == "__main__":
    main()

"""The slowest tiles to list, among a seeded sample of the census's representatives."""

import random
from itertools import accumulate
from math import gcd
from statistics import geometric_mean, median, quantiles

import vuza
from benchmarks.common import record, seconds
from harness.formats.table import Table
from harness.reporting.checked_runs import figure
from vuza.census.shipped import shipped_families, shipped_sizes
from vuza.kernels import load_kernels

_SEED, _SAMPLE, _SLOWEST, _ROUNDS = 0, 200, 15, 3
_LEAST_CLASSES, _LISTED = 50_000, 100_000


def sample() -> list[vuza.Family]:
    """Families whose representatives have many complements."""
    found = []
    for n in sorted(shipped_sizes()):
        families = {family.id: family for family in shipped_families(n) or ()}
        for family in families.values():
            if sum(families[partner].translation_classes for partner in family.tiles_with) >= _LEAST_CLASSES:
                found.append(family)
    return random.Random(_SEED).sample(found, _SAMPLE)


def microseconds_a_class(rhythm: vuza.Rhythm) -> float:
    classes = 0

    def listing() -> None:
        nonlocal classes
        for classes in accumulate(map(len, vuza.complement_blocks(rhythm, verify=False))):
            if classes >= _LISTED:
                return

    return 1e6 * seconds(listing) / classes


def main() -> None:
    load_kernels("enumerate")
    first = {family: microseconds_a_class(family.representative) for family in sample()}
    slowest = sorted(first, key=first.__getitem__, reverse=True)[:_SLOWEST]
    rounds = [[microseconds_a_class(family.representative) for family in slowest] for _ in range(_ROUNDS)]
    rows = []
    for family, times in zip(slowest, zip(*rounds, strict=True), strict=True):
        rhythm = family.representative
        rows.append([str(rhythm.n), family.id, str(family.size), str(gcd(rhythm.n, *rhythm)), figure(median(times))])
    means, deciles = list(map(geometric_mean, rounds)), quantiles(first.values(), n=10)
    notes = [
        f"Geometric mean: {figure(median(means))} µs, from {figure(min(means))} to {figure(max(means))} by round.",
        f"These are the slowest {_SLOWEST} of {_SAMPLE} representatives with {_LEAST_CLASSES:,} classes or more, by "
        f"their first {_LISTED:,}. Over all {_SAMPLE}, the median is {figure(deciles[4])} µs and the 90th percentile "
        f"{figure(deciles[8])} µs.",
    ]
    record("slow-tiles", Table("The slowest tiles to list", ["n", "family", "|A|", "gcd", "µs a class"], rows, notes))


if __name__ == "__main__":
    main()

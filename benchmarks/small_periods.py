"""The census of the 15 Vuza periods up to 300, on one thread and with the kernels loaded."""

from statistics import median

import vuza
from benchmarks.common import record, seconds
from harness.formats.cells import figure
from harness.formats.table import Table
from vuza.census.period import prepare_census

_ROUNDS = 3


def main() -> None:
    prepare_census()
    periods = [n for n in range(1, 301) if vuza.is_vuza_period(n)]
    times = [seconds(lambda: [vuza.census_of(n) for n in periods]) for _ in range(_ROUNDS)]
    row = [
        f"the {len(periods)} periods up to 300 (s)",
        figure(median(times)),
        f"{figure(min(times))}–{figure(max(times))}",
    ]
    note = f"{_ROUNDS} rounds, with representatives, affine classes and all checks."
    record("small-periods", Table("The census of small periods", ["measure", "median", "range"], [row], [note]))


if __name__ == "__main__":
    main()

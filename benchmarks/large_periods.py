"""The whole command `vuza census` beyond the committed periods, where n has four or five primes."""

import json
import subprocess
import sys
import time

from benchmarks.common import VUZA, record
from harness.formats.cells import figure
from harness.formats.table import Table

# One period for each pattern of exponents from 1800 to 2700, with the number of processes.
_PERIODS = [(1820, 1), (1848, 1), (1980, 1), (2310, 1), (2640, 1), (2520, 2)]


def main() -> None:
    subprocess.run([sys.executable, "-m", "vuza.kernels"], check=True)
    rows = []
    for n, threads in _PERIODS:
        start = time.perf_counter()
        census = json.loads(subprocess.check_output([*VUZA, "census", str(n), "--threads", str(threads), "--json"]))
        seconds = time.perf_counter() - start
        rows.append([str(n), str(len(census["families"])), f"{census['canons']:.3g}", str(threads), figure(seconds)])
    header, note = ["n", "families", "canons", "processes", "seconds"], "Single runs, without a certificate."
    record("large-periods", Table("The census of large periods", header, rows, [note]))


if __name__ == "__main__":
    main()

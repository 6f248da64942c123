"""The speed of `split`'s engine, as ratios within this run. `make standard` sets it against its peers."""

from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from statistics import median
from typing import Any

import numpy as np

import vuza
from benchmarks.common import record, seconds
from harness.formats.cells import figure
from harness.formats.table import Table
from harness.spec.load import load_spec
from vuza.jit import always_compile

_ROUNDS = 41


def listed(rhythm: vuza.Rhythm, **options: Any) -> int:
    return sum(map(len, vuza.complement_blocks(rhythm, verify=False, **options)))


def main() -> None:
    always_compile()
    standard = {i.id: vuza.Rhythm(i.n, i.rhythm) for i in load_spec("standard").instances}
    table1 = [vuza.Rhythm(i.n, i.rhythm) for i in load_spec("table1").instances]
    large, vast = standard["33"], standard["29"]
    shape = listed(large), large.n // len(large)

    def twice_at_once() -> None:
        with ThreadPoolExecutor(2) as pool:
            list(pool.map(listed, [large, large]))

    works: dict[str, Callable[[], object]] = {
        "fill": lambda: np.full(shape, 1, dtype=np.uint16),
        "list": lambda: listed(large),
        "threads": lambda: listed(large, threads=2),
        "twice": twice_at_once,
        "kept": lambda: list(vuza.complement_blocks(large, verify=False)),
        "affine": lambda: listed(large, up_to="affine"),
        "all": lambda: [listed(rhythm) for rhythm in standard.values() if rhythm is not vast],
        "count": lambda: [vuza.count(rhythm) for rhythm in [*standard.values(), *table1]],
        "first": lambda: next(vuza.complement_blocks(vast, verify=False)),
    }
    rounds = [{name: seconds(work) for name, work in works.items()} for _ in range(_ROUNDS + 1)][1:]

    # On a virtual machine, fresh memory can be twenty times slower to touch. That must not flatter us.
    fill = min(times["fill"] for times in rounds)

    def row(what: str, value: Callable[[dict[str, float]], float]) -> list[str]:
        values = [value(times) for times in rounds]
        return [what, figure(median(values)), f"{figure(min(values))}–{figure(max(values))}"]

    rows = [
        row("listing instance 33 (s)", lambda t: t["list"]),
        row("NumPy filling a fresh array of that size (s)", lambda t: t["fill"]),
        row("listing / the fastest filling", lambda t: t["list"] / fill),
        row("listing and keeping every block / the fastest filling", lambda t: t["kept"] / fill),
        row("speed-up on two threads", lambda t: t["list"] / t["threads"]),
        row("the machine's ceiling: two independent listings at once", lambda t: 2 * t["list"] / t["twice"]),
        row("affine / translation classes", lambda t: t["affine"] / t["list"]),
        row("listing all 35 instances (s)", lambda t: t["all"]),
        row("counting all 36 and Table 1 (s)", lambda t: t["count"]),
        row("the first block of instance 29 (s)", lambda t: t["first"]),
    ]
    note = f"Medians of {_ROUNDS} interleaved rounds after a warm-up; other ratios are taken within each round."
    record("speed", Table("The speed of split", ["measure", "median", "range"], rows, [note]))


if __name__ == "__main__":
    main()

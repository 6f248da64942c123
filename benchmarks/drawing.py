"""Naming and drawing, as whole commands with a warm kernel cache, on a seeded sample of the census."""

import random
from collections.abc import Iterator
from functools import partial
from itertools import islice
from statistics import median, quantiles

import vuza
from benchmarks import common
from benchmarks.common import record, seconds
from harness.formats.cells import figure
from harness.formats.table import Table
from vuza.census.shipped import shipped_families, shipped_sizes
from vuza.jit import always_compile

_SEED, _FAMILIES, _FURTHER_DRAWS = 0, 200, 20


def command_seconds(*arguments: object) -> float:
    return seconds(partial(common.vuza, *arguments))


def further_draws_a_second(n: int, family_id: str) -> float:
    draws: Iterator[vuza.Rhythm] = vuza.random_members(n, family_id, seed=_SEED)
    next(draws)
    return _FURTHER_DRAWS / seconds(lambda: list(islice(draws, _FURTHER_DRAWS)))


def row(what: str, values: dict[str, float], more_is_better: bool = False) -> list[str]:
    worst = (min if more_is_better else max)(values, key=values.__getitem__)
    cuts = quantiles(values.values(), n=20, method="inclusive")
    figures = [median(values.values()), cuts[0] if more_is_better else cuts[-1], values[worst]]
    return [what, str(len(values)), *map(figure, figures), worst]


def main() -> None:
    always_compile()
    vuza.random_canon(144, seed=_SEED)  # it fills the cache
    periods = {n: shipped_families(n) or () for n in sorted(shipped_sizes())}
    everything = [(n, family) for n, families in periods.items() for family in families]
    chosen = {f"{n}/{family.id}": (n, family) for n, family in random.Random(_SEED).sample(everything, _FAMILIES)}
    busiest = sorted(periods, key=lambda n: len(periods[n]))[-10:]
    largest = {n: max(periods[n], key=lambda family: family.size) for n in busiest}

    naming = {
        f"{n}/{family.id}": command_seconds("identify", n, vuza.format_rhythm(family.representative))
        for n, family in largest.items()
    }
    first = {
        name: command_seconds("census", n, "--family", family.id, "--random", 1, "--seed", _SEED)
        for name, (n, family) in chosen.items()
    }
    canons = {
        f"{n}, {voices} voices": command_seconds("canon", n, "--voices", voices, "--seed", _SEED)
        for n, voices in sorted({(n, family.size) for n, family in chosen.values()})
    }
    further = {name: further_draws_a_second(n, family.id) for name, (n, family) in chosen.items()}
    rows = [
        row("identify (s)", naming),
        row("canon (s)", canons),
        row("the first draw (s)", first),
        row("further draws a second", further, more_is_better=True),
    ]
    note = (
        f"One run each. The draws are from {_FAMILIES} families, and the canons have their periods and sizes. identify "
        f"gets the largest representative of each of the {len(busiest)} periods with the most families. Further draws "
        f"are the next {_FURTHER_DRAWS}, in one process."
    )
    header = ["measure", "cases", "median", "95% are at least as good as", "worst", "the worst case"]
    record("drawing", Table("Naming and drawing", header, rows, [note]))


if __name__ == "__main__":
    main()

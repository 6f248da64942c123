"""How many times as fast one method is as another over many instances: an estimate, with intervals around it.

Each instance, seed and repeat gives one ratio of two times. The estimate is the geometric mean of all these ratios.
Taking that mean for each seed alone gives a sample of which the estimate is the centre, and Student's t on the
logarithms gives its 95% interval. The same is done for the repeats. The instances are taken as given, so neither
interval says anything about other rhythms.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import product

import numpy as np
from numpy.typing import NDArray

from harness.analysis.checked_runs import Timing
from harness.formats.cells import span

Interval = tuple[float, float]

RATIO_NOTE = (
    "The mean is the geometric mean of the ratios of all instances, seeds and repeats. Its 95% intervals are "
    "Student's, from that mean for each seed, or for each repeat, alone. They hold for these instances on this "
    "machine."
)


@dataclass(frozen=True)
class Speedup:
    mean: float
    least: float
    greatest: float
    """Of the instances."""
    over_seeds: Interval | None
    over_repeats: Interval | None

    def inverted(self) -> "Speedup":
        seeds, repeats = (own and (1 / own[1], 1 / own[0]) for own in (self.over_seeds, self.over_repeats))
        return Speedup(1 / self.mean, 1 / self.greatest, 1 / self.least, seeds, repeats)

    @property
    def intervals(self) -> str:
        named = {"seeds": self.over_seeds, "repeats": self.over_repeats}
        known = [f"{span(interval)} over the {name}" for name, interval in named.items() if interval]
        return f"95% interval: {', '.join(known)}" if known else ""


def speedup_of(pairs: Sequence[tuple[Timing, Timing]]) -> Speedup:
    """The geometric mean of the second time over the first, with its intervals.

    A timeout counts at its limit, also where it was not made again.

    Only the seeds and repeats that every pair has are used. If there are none, each pair counts with its medians.
    """
    timings = [timing for pair in pairs for timing in pair]
    varying = [timing for timing in timings if len(timing.by_seed) > 1]
    seeds = [seed for seed in varying[0].by_seed if all(seed in t.by_seed for t in timings)] if varying else [None]
    repeats = [
        repeat
        for repeat in sorted({run.repeat for timing in timings for run in timing.runs})
        if seeds and all(_seconds(timing, seed, repeat) for timing, seed in product(timings, seeds))
    ]
    if repeats:
        times = np.array([[[_seconds(t, seed, repeat) for repeat in repeats] for seed in seeds] for t in timings])
    else:
        times = np.array([[[timing.at_least]] for timing in timings])
    logs = np.log(times[1::2] / times[::2])  # by pair, seed and repeat
    by_instance = np.exp(logs.mean(axis=(1, 2)))
    intervals = interval_of(logs.mean(axis=(0, 2))), interval_of(logs.mean(axis=(0, 1)))
    return Speedup(float(np.exp(logs.mean())), by_instance.min(), by_instance.max(), *intervals)


def _seconds(timing: Timing, seed: int | None, repeat: int) -> float | None:
    own = timing if seed is None else timing.by_seed[seed]
    for run in own.runs:
        if run.repeat == repeat:
            return own.reached(run)
    return own.limit


def interval_of(logs: NDArray[np.float64]) -> Interval | None:
    """Student's 95% interval of a geometric mean, from the logarithms of the sample."""
    if len(logs) < 2:
        return None
    from scipy.special import stdtrit  # slow to load, and a report without repeats does not need it

    margin = stdtrit(len(logs) - 1, 0.975) * logs.std(ddof=1) / np.sqrt(len(logs))
    return float(np.exp(logs.mean() - margin)), float(np.exp(logs.mean() + margin))

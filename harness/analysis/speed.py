"""Whether one set of times is slower than another.

A slowdown counts only if it is both significant, by a one-sided Mann-Whitney U test, and large, by the ratio of the
medians. The test uses ranks, so a timeout needs no time.
"""

from dataclasses import replace
from statistics import median

from harness.analysis.checked_runs import Timing
from harness.analysis.ranks import p_slower
from harness.analysis.thresholds import Thresholds


def is_slower(old: Timing, now: Timing, thresholds: Thresholds) -> bool:
    large = median(now.times) > thresholds.ratio * median(old.times)
    return large and p_slower(old.times, now.times) <= thresholds.alpha


def per_probe(*timings: Timing) -> list[Timing]:
    """The times in units of the probe timed around each run, which divides the machine's own speed out.

    They stay as they are unless every finished run has a probe.
    """
    if not all(run.probe_s for timing in timings for run in timing.finished):
        return list(timings)
    return [
        Timing(tuple(replace(run, wall_s=(run.wall_s or 0) / (run.probe_s or 1)) for run in timing.runs))
        for timing in timings
    ]

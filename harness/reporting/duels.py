"""Which of two methods is the faster on an instance, and by how much over many."""

from collections import defaultdict
from collections.abc import Sequence
from statistics import geometric_mean
from typing import Literal

from harness.reporting.checked_runs import Timing, figure

Outcome = Literal["faster", "level", "slower", "open"]

CLEAR = 1.3
WIN_NOTE = (
    f"A win needs a factor of {CLEAR} between the medians, and every repeat of the winner to be faster than every "
    "repeat of the loser. A timeout counts at its limit."
)


def outcome(one: Timing, other: Timing) -> Outcome:
    """How the first fares. It is `open` if a run is wrong or missing, or if a time limit hides the answer."""
    if one.wrong or other.wrong:
        return "open"
    if _beats(one, other):
        return "faster"
    if _beats(other, one):
        return "slower"
    return "level" if one.seconds and other.seconds else "open"


def _beats(one: Timing, other: Timing) -> bool:
    if not one.seconds or other.at_least < CLEAR * one.seconds:
        return False
    return max(one.times) < min(other.times)


def range_over_repeats(pairs: Sequence[tuple[Timing, Timing]]) -> str:
    """The least and the greatest geometric mean of second / first that one repeat gives. Empty without repeats.

    A timeout counts at its limit, also in the repeats for which it was not made again.
    """
    ratios = defaultdict(list)
    for one, other in pairs:
        second = {run.repeat: {"ok": run.wall_s, "timeout": run.timeout_s}.get(run.status) for run in other.runs}
        for run in one.finished:
            if run.wall_s and (seconds := second.get(run.repeat, other.limit)):
                ratios[run.repeat].append(seconds / run.wall_s)
    means = [geometric_mean(own) for own in ratios.values() if len(own) == len(pairs)]
    return f"{figure(min(means))}–{figure(max(means))}" if len(means) > 1 else ""

"""How the cost of one search has changed between two sets of its runs."""

from dataclasses import replace
from math import inf, log
from statistics import median

from harness.analysis.change import Change, between_extremes, least_p, of_pairs, of_samples
from harness.analysis.checked_runs import Timing
from harness.analysis.measures import INSTRUCTIONS, TIME, Measure
from harness.analysis.thresholds import Budget, Thresholds
from harness.formats.cells import figure

COUNTS = ("instructions", "bytecodes")
"""The units that `amount` leaves out."""

_MOST_SPREAD = 0.005


def values_of(measure: Measure, timing: Timing) -> list[float]:
    """What the finished runs have."""
    return [value for run in timing.finished if (value := measure.of(run)) is not None]


def level_of(measure: Measure, timing: Timing) -> float | None:
    """The median. None if it was not measured."""
    if measure is TIME:
        return timing.cost
    return median(values) if (values := values_of(measure, timing)) else None


def shown(measure: Measure, timing: Timing) -> str:
    """The cost as the cell of a table."""
    if measure is TIME or (level := level_of(measure, timing)) is None:
        return str(timing) if measure is TIME or timing.cost is None else ""
    return f"{amount(level, measure.unit)} {timing.mark}".rstrip()


def amount(value: float, unit: str) -> str:
    """A figure with its unit. Counts keep all their digits, as a per cent of them matters.

    >>> amount(1234567, "instructions"), amount(89.26, "MB")
    ('1,234,567', '89.3 MB')
    """
    return f"{value:,.0f}" if unit in COUNTS else f"{figure(value)} {unit}"


def change_in(measure: Measure, old: Timing, new: Timing, thresholds: Thresholds) -> Change | None:
    """None if a side lacks the measure."""
    before, after = level_of(measure, old), level_of(measure, new)
    if not before or after is None:
        return None
    if measure.is_exact:
        return between_extremes(after / before, _bounds(measure, old), _bounds(measure, new))
    if not isinstance(thresholds, Budget):
        change = of_samples(after / before, ranked(measure, old), ranked(measure, new), thresholds.alpha)
        return replace(change, low=1, high=1) if old.runs == new.runs else change
    if not (pairs := pairs_of(measure, old, new)):
        return None
    rounds, level = thresholds.latest_look(len(pairs))
    at_the_look, so_far = of_pairs(pairs[:rounds], level), of_pairs(pairs, thresholds.alpha)
    return replace(so_far, low=min(at_the_look.low, so_far.ratio), p=at_the_look.p)  # only this end raises alarms


def pairs_of(measure: Measure, old: Timing, new: Timing) -> list[tuple[float, float]]:
    """The old and the new value of each round. A run that was cut short counts with what it had used."""
    before, after = ({run.repeat: measure.of(run) for run in side.runs} for side in (old, new))
    return [(was, now) for r, was in sorted(before.items()) if was is not None and (now := after.get(r)) is not None]


def can_be_tested(measure: Measure, old: Timing, new: Timing, thresholds: Thresholds) -> bool:
    """Whether there are enough runs for even the greatest rise to be significant."""
    if measure.is_exact:
        return True
    if isinstance(thresholds, Budget):
        rounds, level = thresholds.latest_look(len(pairs_of(measure, old, new)))
        return 2.0**-rounds <= level
    return least_p(ranked(measure, old), len(new.runs)) <= thresholds.alpha


def machine_explains(change: Change, old: Timing, new: Timing, limit: float, alpha: float) -> bool:
    """Whether the probes themselves were significantly slower, and by so much that the rest is within the limit."""
    before, after = ([run.probe_s for run in side.finished if run.probe_s] for side in (old, new))
    if not before or not after:
        return False
    machine = of_samples(median(after) / median(before), before, after, alpha)
    return machine.low > 1 and change.ratio / machine.ratio <= min(limit, change.ratio**0.5)


def steady_levels(measure: Measure, timing: Timing) -> tuple[float, float]:
    """Two logarithms of a time that a machine's slow spell seldom moves.

    One is of the least value. The other is of the median in units of the probe, which divides the machine's speed out.
    """
    values = [(value, run.probe_s or 1) for run in timing.finished if (value := measure.of(run))]
    return log(min(values)[0]), log(median(value / probe for value, probe in values))


def unsteadiness(timing: Timing) -> float:
    """By what part the counts of instructions differ from one another, if that is more than they should. Or else 0."""
    return spread if (spread := _spread_of_counts(timing)) > _MOST_SPREAD else 0


def unsteady_note(spread: float) -> str:
    return (
        f"the count of instructions does not repeat: it varies by {spread:.1%}, as with threads or a solver that "
        "watches the clock. Its interval is the wider for that"
    )


def ranked(measure: Measure, timing: Timing) -> list[float]:
    """The values of all runs. One that did not finish ranks above any other."""
    return values_of(measure, timing) + [inf] * (len(timing.runs) - len(timing.finished))


def _spread_of_counts(timing: Timing) -> float:
    counts = values_of(INSTRUCTIONS, timing)
    spreads = [run.instructions_spread or 0 for run in timing.finished]
    if not counts or 0 in counts:
        return 0
    return max([*spreads, max(counts) / min(counts) - 1])


def _bounds(measure: Measure, timing: Timing) -> list[float]:
    spread = _spread_of_counts(timing) if measure.unit == INSTRUCTIONS.unit else 0
    return [bound for value in values_of(measure, timing) for bound in measure.bounds(value, spread)]

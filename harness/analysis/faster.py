"""Which of two methods is the faster on an instance."""

from typing import Literal

from harness.analysis.change import between_extremes
from harness.analysis.checked_runs import Timing

Standing = Literal["faster", "level", "slower", "open"]
STANDINGS: tuple[Standing, ...] = ("faster", "level", "slower", "open")

CLEAR = 1.3
WIN_NOTE = (
    f"A win needs a factor of {CLEAR} between the medians, and every repeat of the winner to be faster than every "
    "repeat of the loser, with each seed. A timeout counts at its limit."
)


def outcome(one: Timing, other: Timing) -> Standing:
    """How the first method fares against the second.

    It is `open` if a method is wrong, a run is missing, or if a time limit hides the answer.
    """
    if not (one.competes and other.competes):
        return "open"
    if _beats(one, other):
        return "faster"
    if _beats(other, one):
        return "slower"
    return "level" if one.cost and other.cost else "open"


def _beats(one: Timing, other: Timing) -> bool:
    if not one.cost or not other.costs:
        return False
    ratio = other.at_least / one.cost
    pairs = [(one, other)]
    if one.by_seed.keys() == other.by_seed.keys():
        pairs = [(own, other.by_seed[seed]) for seed, own in one.by_seed.items()]
    changes = [between_extremes(ratio, winner.costs, loser.costs) for winner, loser in pairs]
    return all(change.judged(CLEAR) == "worse" for change in changes)

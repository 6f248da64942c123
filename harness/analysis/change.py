"""By what factor a cost has changed, and the one rule for when that is worse."""

from collections.abc import Sequence
from dataclasses import dataclass
from math import inf
from typing import Literal

Judgement = Literal["worse", "no worse", "cannot tell"]


@dataclass(frozen=True)
class Change:
    """The new cost over the old one, and an interval for that ratio."""

    ratio: float
    low: float = 0.0
    high: float = inf
    p: float | None = None
    """If the interval comes from a test: the chance of so large a rise where there is none."""

    def judged(self, limit: float) -> Judgement:
        """It is worse if the rise is both certain and large, and no worse if a large rise is ruled out.

        >>> [Change(*numbers).judged(1.3) for numbers in [(1.4, 1.1, 1.9), (1.1, 0.9, 1.2), (1.4, 0.9, 1.9)]]
        ['worse', 'no worse', 'cannot tell']
        """
        if self.low > 1 and self.ratio > limit:
            return "worse"
        return "no worse" if self.high <= limit else "cannot tell"

    def is_clear_of(self, limit: float) -> bool:
        """Whether the whole interval is on one side of the limit, so that more runs would tell nothing new."""
        return self.low > limit or self.high <= limit

    @property
    def reversed(self) -> "Change":
        return Change(quotient(1, self.ratio), quotient(1, self.high), quotient(1, self.low))


def between_extremes(ratio: float, old: Sequence[float], new: Sequence[float]) -> Change:
    """The change whose interval holds the ratio of any new value to any old one.

    >>> between_extremes(2, [1, 2], [3, 4])
    Change(ratio=2, low=1.5, high=4.0, p=None)
    """
    return Change(ratio, quotient(min(new), max(old)) if max(old) < inf else 0.0, quotient(max(new), min(old)))


def quotient(new: float, old: float) -> float:
    return new / old if old else inf

"""What is compared, and when a rise counts."""

import math
from dataclasses import dataclass
from itertools import count
from numbers import Real

from harness.analysis.measures import TIME, Measure
from vuza.errors import InputError

LEAST_ALPHA = 1e-9

_SHARE_OF_THE_FIRST_LOOK = 0.8


@dataclass(frozen=True)
class Thresholds:
    ratio: float | None = None
    """A cost must rise by more than this factor. By default each measure has its own."""
    alpha: float = 0.01
    """And the rise must be significant. This is the chance of a false alarm in all searches and measures together."""
    measures: tuple[Measure, ...] = (TIME,)

    def __post_init__(self) -> None:
        if self.ratio is not None and not (isinstance(self.ratio, Real) and 1 <= self.ratio < math.inf):
            raise InputError(f"ratio must be a number from 1 on, not {self.ratio}")
        if not LEAST_ALPHA <= self.alpha <= 0.5:
            raise InputError(f"alpha must be from 1e-9 to 0.5, not {self.alpha}")

    def limit(self, measure: Measure) -> float:
        return self.ratio or measure.ratio

    @property
    def repeats_needed(self) -> int:
        """The fewest repeats on each side with which a test on ranks can reach the level."""
        return next(k for k in count(1) if 1 / math.comb(2 * k, k) <= self.alpha)


@dataclass(frozen=True)
class Looks:
    """After how many rounds the pairs of runs are judged, and at what level each time.

    Each look is another chance of a false alarm. So the looks are fixed beforehand, and their levels add up to alpha.

    >>> [(rounds, round(level, 5)) for rounds, level in Looks(7, 56, 0.01).levels.items()]
    [(7, 0.008), (14, 0.00067), (28, 0.00067), (56, 0.00067)]
    """

    least: int
    most: int
    alpha: float

    @property
    def levels(self) -> dict[int, float]:
        first_level = _SHARE_OF_THE_FIRST_LOOK * self.alpha
        first = max(self.least, math.ceil(math.log2(1 / first_level)))  # with fewer, no test reaches the level
        if first >= self.most:
            return {self.most: self.alpha}
        later = [first << k for k in range(1, self.most.bit_length()) if first << k < self.most] + [self.most]
        return {first: first_level} | dict.fromkeys(later, (self.alpha - first_level) / len(later))

    def latest(self, rounds: int) -> tuple[int, float]:
        """The rounds and the level of the last look that is due. Before the first, the level is 0."""
        return max(((due, level) for due, level in self.levels.items() if due <= rounds), default=(rounds, 0.0))

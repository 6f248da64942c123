"""What is compared, when a rise counts, and how often commits are measured to find that out."""

import math
from dataclasses import dataclass, replace
from itertools import count
from numbers import Real

from harness.analysis.measures import INSTRUCTIONS, TIME, Measure
from vuza.errors import InputError

_LEAST_ALPHA, _SHARE_OF_THE_FIRST_LOOK = 1e-9, 0.8
_MOST_EXTENSION, _FIRST_ROUNDS_OF_A_HISTORY = 8, 3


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
        if not _LEAST_ALPHA <= self.alpha <= 0.5:
            raise InputError(f"alpha must be from 1e-9 to 0.5, not {self.alpha}")

    def limit(self, measure: Measure) -> float:
        return self.ratio or measure.ratio

    @property
    def repeats_needed(self) -> int:
        """The fewest repeats on each side with which a test on ranks can reach the level."""
        return next(k for k in count(1) if 1 / math.comb(2 * k, k) <= self.alpha)


@dataclass(frozen=True)
class Budget(Thresholds):
    """The same for commits, whose runs are made in pairs, round after round. It says how many rounds."""

    repeat: int | None = None
    max_repeat: int | None = None

    def __post_init__(self) -> None:
        super().__post_init__()
        if self.max_repeat is not None and not (isinstance(self.max_repeat, int) and self.max_repeat >= self.least):
            raise InputError(f"max_repeat must be a whole number from {self.least} on, not {self.max_repeat!r}")

    @property
    def least(self) -> int:
        return self.repeat or max(measure.repeat for measure in self.measures)

    @property
    def most(self) -> int:
        return self.max_repeat or _MOST_EXTENSION * self.least

    @property
    def for_every_commit(self) -> int:
        """The rounds of a history. It makes the `least` only where a time seems to jump."""
        return self.repeat or min(self.least, _FIRST_ROUNDS_OF_A_HISTORY)

    @property
    def counts(self) -> int:
        """In how many of the rounds the instructions are counted."""
        return (self.repeat or INSTRUCTIONS.repeat) if INSTRUCTIONS in self.measures else 0

    def shared_by(self, parts: float) -> "Budget":
        """The same with only that part of alpha, for one of several duels."""
        return replace(self, alpha=max(_LEAST_ALPHA, self.alpha / parts))

    @property
    def looks(self) -> dict[int, float]:
        """After how many rounds a rise is tested, and at what level each time.

        Each look is another chance of a false alarm. So they are fixed beforehand, and their levels add up to alpha.

        >>> [(rounds, round(level, 5)) for rounds, level in Budget().looks.items()]
        [(7, 0.008), (14, 0.00067), (28, 0.00067), (56, 0.00067)]
        """
        first_level = _SHARE_OF_THE_FIRST_LOOK * self.alpha
        first = max(self.least, math.ceil(math.log2(1 / first_level)))  # with fewer, no test reaches the level
        if first >= self.most:
            return {self.most: self.alpha}
        later = [first << k for k in range(1, self.most.bit_length()) if first << k < self.most] + [self.most]
        return {first: first_level} | dict.fromkeys(later, (self.alpha - first_level) / len(later))

    def latest_look(self, rounds: int) -> tuple[int, float]:
        """The rounds and the level of the last look that is due. Before the first, the level is 0."""
        return max(((due, level) for due, level in self.looks.items() if due <= rounds), default=(rounds, 0.0))

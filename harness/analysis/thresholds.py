"""When a slowdown counts."""

import math
from dataclasses import dataclass
from itertools import count

from vuza.errors import InputError


@dataclass(frozen=True)
class Thresholds:
    ratio: float = 1.3
    """The medians must differ by more than this factor."""
    alpha: float = 0.01
    """And the difference must be significant at this level."""

    def __post_init__(self) -> None:
        if not 1 <= self.ratio < math.inf:
            raise InputError(f"ratio must be a number from 1 on, not {self.ratio}")
        if not 1e-9 <= self.alpha <= 0.5:
            raise InputError(f"alpha must be from 1e-9 to 0.5, not {self.alpha}")

    @property
    def repeats_needed(self) -> int:
        """The fewest repeats on each side with which a test on ranks can reach the level."""
        return next(k for k in count(1) if 1 / math.comb(2 * k, k) <= self.alpha)

    @property
    def rounds_needed(self) -> int:
        """The fewest pairs of runs with which a test on signed ranks can reach the level."""
        return math.ceil(math.log2(1 / self.alpha))

"""When a slowdown counts."""

import math
from dataclasses import dataclass
from itertools import count


@dataclass(frozen=True)
class Thresholds:
    ratio: float = 1.3
    """The medians must differ by more than this factor."""
    alpha: float = 0.01
    """And the difference must be significant at this level."""

    @property
    def repeats_needed(self) -> int:
        """The fewest on each side with which a test on ranks can reach the level."""
        return next(k for k in count(1) if 1 / math.comb(2 * k, k) <= self.alpha)

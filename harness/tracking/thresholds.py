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

    def can_judge(self, before: int, after: int) -> bool:
        """Whether so many repeats could be significant at all, in a test on ranks."""
        return 1 / math.comb(before + after, before) <= self.alpha

    @property
    def repeats_needed(self) -> int:
        return next(k for k in count(1) if self.can_judge(k, k))

"""One-sided tests on ranks: Mann and Whitney's (1947) for two samples, and Wilcoxon's (1945) for paired ones."""

import math
from collections.abc import Sequence

from scipy.stats import mannwhitneyu, wilcoxon

_MOST_FOR_EXACT = 100  # beyond this on both sides, the normal approximation reaches every level that we admit


def p_slower(before: Sequence[float], after: Sequence[float]) -> float:
    """The chance that times from one distribution rank `after` this high. A tie counts against a slowdown.

    >>> p_slower([1, 1, 1], [2, 2, 2]), p_slower([1, 1, 1], [1, 1, 1])
    (0.05, 1.0)
    """
    ordered = sorted([(time, False) for time in after] + [(time, True) for time in before])
    old, new = ([rank for rank, (_, is_old) in enumerate(ordered) if is_old == side] for side in (True, False))
    method = "exact" if min(len(old), len(new)) <= _MOST_FOR_EXACT else "asymptotic"
    return float(mannwhitneyu(new, old, alternative="greater", method=method).pvalue)


def least_p(before: Sequence[float], repeats: int) -> float:
    """The p-value that even the greatest slowdown would get. Nothing ranks above a repeat that timed out before."""
    return p_slower(before, [math.inf] * repeats)


def p_above(ratios: Sequence[float], level: float) -> float:
    """The chance that ratios which scatter around `level` lie this far above it. A tie counts against that.

    >>> p_above([2, 3, 2.5], 1), p_above([1, 1, 1], 1)
    (0.125, 1.0)
    """
    logs = sorted((math.log(ratio / level) for ratio in ratios), key=lambda value: (abs(value), -value))
    signed_ranks = [rank if value > 0 else -rank for rank, value in enumerate(logs, start=1)]
    return float(wilcoxon(signed_ranks, alternative="greater").pvalue)

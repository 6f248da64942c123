"""The one-sided Mann-Whitney U test (Mann and Whitney, 1947), exact also where SciPy would approximate."""

import math
from collections.abc import Sequence

from scipy.stats import mannwhitneyu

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
    """The p that even the greatest slowdown would get. Nothing ranks above a repeat that timed out before."""
    return p_slower(before, [math.inf] * repeats)

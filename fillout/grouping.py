"""Dropping the periodic complements and grouping the rest.

The search meets every complement that contains 0, so it meets the normal form of each class exactly
once. Keeping just those groups the complements with no memory of what came before.
"""

from collections.abc import Iterable, Sequence


def is_aperiodic(n: int, onsets: Sequence[int]) -> bool:
    """Whether no rotation of the gaps of the sorted onsets gives them back."""
    gaps = _gaps(n, onsets)
    return all(gaps[i:] != gaps[:-i] for i in range(1, len(gaps)) if len(gaps) % i == 0)


def represents_class(n: int, onsets: Sequence[int], units: Iterable[int]) -> bool:
    """Whether the sorted onsets are aperiodic and least among their images under x -> ux + t.

    >>> represents_class(8, (0, 2), [1]), represents_class(8, (0, 6), [1]), represents_class(8, (0, 4), [1])
    (True, False, False)
    """
    gaps = _gaps(n, onsets)
    for u in units:
        image = gaps if u == 1 else _gaps(n, sorted(u * b % n for b in onsets))
        for i, gap in enumerate(image):
            if gap <= gaps[0] and image[i:] + image[:i] < gaps:
                return False
        if u == 1 and not is_aperiodic(n, onsets):
            return False
    return True


def _gaps(n: int, onsets: Sequence[int]) -> list[int]:
    return [b - a for a, b in zip(onsets, [*onsets[1:], onsets[0] + n], strict=True)]

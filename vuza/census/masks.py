"""Sets of a split's free gcds, as the bits of an integer."""

from collections.abc import Iterator

import numpy as np

from vuza.jit.words import Words

Mask = int

_WORD = 2**64 - 1


def singles(mask: Mask) -> Iterator[Mask]:
    """Yield each member of a mask as a mask of its own.

    >>> list(singles(0b1010))
    [2, 8]
    """
    while mask:
        yield mask & -mask
        mask &= mask - 1


class Masks:
    """A growing list of masks that is searched all at once."""

    def __init__(self) -> None:
        self.array = np.zeros(0, dtype=np.uint64)

    def add(self, mask: Mask) -> None:
        self.array = np.append(self.array, np.uint64(mask))

    def inside(self, mask: Mask) -> np.ndarray:
        """For each of the masks, whether it is a subset of this one."""
        return self.array & np.uint64(~mask & _WORD) == 0


def union(masks: Words) -> Mask:
    return int(np.bitwise_or.reduce(masks))

"""The Fill-Out Procedure as one would first write it, on lists. It walks exactly the tree of `fillout.Search`.

It shows what the choice of data structures is worth, and is no baseline to compare another method with.
"""

from collections.abc import Iterable, Iterator


class Search:
    """Iterates over every complement of a rhythm in Z_n that contains 0. `nodes` counts the packings visited.

    >>> list(Search(8, [0, 1, 4, 5]))
    [(0, 2), (0, 6)]
    """

    def __init__(self, n: int, rhythm: Iterable[int]) -> None:
        self.n = n
        self.rhythm = sorted(a % n for a in rhythm)
        self.nodes = 0

    def __iter__(self) -> Iterator[tuple[int, ...]]:
        packings = [] if self.n % len(self.rhythm) else [[0]]
        while packings:
            packing = packings.pop()
            self.nodes += 1
            covered = [(a + b) % self.n for a in self.rhythm for b in packing]
            choices = [self._entries_for(beat, covered) for beat in range(self.n) if beat not in covered]
            if choices:
                fewest = min(choices, key=len)
                packings += [[*packing, b] for b in sorted(fewest, reverse=True)]
            else:
                yield tuple(sorted(packing))

    def _entries_for(self, beat: int, covered: list[int]) -> list[int]:
        """The entries whose voice strikes this beat, and none that is covered. Their number is the beat's rank."""
        entries = [(beat - a) % self.n for a in self.rhythm]
        return [b for b in entries if all((a + b) % self.n not in covered for a in self.rhythm)]

"""The search, on Python integers used as sets of residues."""

from collections.abc import Iterable, Iterator


class Search:
    """Iterates over every complement of a rhythm in Z_n that contains 0, periodic or not.

    A packing P is a set of entries b whose voices A + b do not overlap; the first is {0}. The rank of an
    uncovered beat x is the number of b in x - A whose voice misses A + P. Take the least x of least
    rank, and try each of its b in increasing order. `nodes` counts the packings visited.

    >>> list(Search(8, [0, 1, 4, 5]))
    [(0, 2), (0, 6)]
    """

    def __init__(self, n: int, rhythm: Iterable[int]) -> None:
        self.n = n
        self.rhythm = sorted(a % n for a in rhythm)
        self.nodes = 0

    def __iter__(self) -> Iterator[tuple[int, ...]]:
        n, rhythm = self.n, self.rhythm
        if n % len(rhythm):
            return
        voice = _translates(n, rhythm)
        striking = _translates(n, [-a for a in rhythm])
        overlap = 0
        for a in rhythm:
            overlap |= striking[a]
        clashing = _translates(n, _members(overlap))

        everything = (1 << n) - 1
        packing: list[int] = []
        # Each level holds the uncovered beats, the entries that still fit, and those left to try.
        stack = [(everything, everything, iter([0]))]
        while stack:
            uncovered, fitting, untried = stack[-1]
            b = next(untried, None)
            if b is None:
                stack.pop()
                continue
            self.nodes += 1
            packing[len(stack) - 1 :] = [b]
            uncovered &= ~voice[b]
            fitting &= ~clashing[b]
            if not uncovered:
                yield tuple(sorted(packing))
            elif entries := _entries_of_least_rank(n, rhythm, uncovered, fitting, striking):
                stack.append((uncovered, fitting, _members(entries)))


def _entries_of_least_rank(n: int, rhythm: list[int], uncovered: int, fitting: int, striking: list[int]) -> int:
    """The entries that can strike the first beat of least rank: none at a dead end."""
    once = twice = 0  # the beats of rank at least 1 and at least 2, all in one pass
    wrapped = fitting << n | fitting
    for a in rhythm:
        struck = wrapped >> (n - a)
        twice |= once & struck
        once |= struck
    if uncovered & ~once:
        return 0
    if forced := uncovered & ~twice:
        return fitting & striking[(forced & -forced).bit_length() - 1]
    best, least = 0, n + 1
    for x in _members(uncovered):
        entries = fitting & striking[x]
        if (rank := entries.bit_count()) < least:
            best, least = entries, rank
            if least == 2:
                break
    return best


def _translates(n: int, residues: Iterable[int]) -> list[int]:
    """The set shifted by 0, 1, ..., n - 1."""
    mask, everything = sum(1 << (x % n) for x in residues), (1 << n) - 1
    return [(mask << t | mask >> (n - t)) & everything for t in range(n)]


def _members(mask: int) -> Iterator[int]:
    while mask:
        lowest = mask & -mask
        yield lowest.bit_length() - 1
        mask ^= lowest

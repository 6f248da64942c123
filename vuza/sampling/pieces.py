"""The counter's search as a graph that is built as it is walked.

A *piece* is a component of live entries, with the number that are needed from it. A move places one of the entries that
can strike a chosen beat. That forces some more, and leaves smaller pieces. Pieces that are images of each other under
the tree group share one `Shape`, which speaks of entries by their place in the order that `renumber` gives them.
"""

from bisect import bisect_right
from dataclasses import dataclass, field
from itertools import accumulate
from random import Random
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from vuza.counting.bits import add, list_members
from vuza.counting.board import Board, board_of, draw, place, reach, settle, take_component
from vuza.counting.choice import Choice, cheapest_beat, choice_for
from vuza.counting.covers import Covers
from vuza.counting.symmetry import Labels, Trees, find_orbits, labels_for, renumber, trees_of
from vuza.jit import kernel
from vuza.jit.words import ZERO, Ints, Words, lowest

Places = NDArray[np.intp]

_MOST_REMEMBERED_PLACES = 20_000_000


class Move(NamedTuple):
    placed: Places
    left: list[tuple["Shape", Places]]


@dataclass(eq=False)
class Shape:
    entries: Ints
    """Those of the first piece that had this shape."""
    needed: int
    options: list[int] = field(default_factory=list)
    """The places of the entries that can strike its beat."""
    totals: list[int] = field(default_factory=list)
    """For each option, the covers that have it or an earlier one."""
    moves: dict[int, Move] = field(default_factory=dict)


Piece = tuple[Shape, Ints]
"""A shape, and the entries that stand at its places."""


class Pieces:
    """The pieces that the counter divides a search into, for the complements that avoid the forbidden differences."""

    def __init__(self, onsets: tuple[int, ...], forbidden: NDArray[np.bool_]) -> None:
        n = len(forbidden)
        self._board, self._covers, self._trees = board_of(onsets, forbidden), Covers(onsets, forbidden), trees_of(n)
        self._labels, self._choice = labels_for(n, self._trees), choice_for(n, len(onsets))
        self._bits = np.zeros((3, (n + 63) // 64), dtype=np.uint64)
        self._out, self._sizes = np.empty((2, n), dtype=np.int32), np.empty((n, 2), dtype=np.int32)
        self._forget()

    def _forget(self) -> None:
        n = self._board.n
        self._shapes: dict[tuple[int, bytes], Shape] = {}
        self._whole, self._places = Shape(np.arange(n, dtype=np.int32), n // len(self._board.onsets)), 0

    def start(self) -> tuple[list[int], list[Piece]]:
        """What is placed and what is left once 0 is placed. There must be a complement."""
        if self._places > _MOST_REMEMBERED_PLACES:
            self._forget()
        return self.after((self._whole, self._whole.entries), 0)

    def after(self, piece: Piece, option: int) -> tuple[list[int], list[Piece]]:
        shape, entries = piece
        placed, left = shape.moves.get(option) or self._move(shape, option)
        return entries[placed].tolist(), [(smaller, entries[places]) for smaller, places in left]

    def finished(self, pieces: list[Piece], chance: Random) -> list[int]:
        """The entries of a cover of all these pieces. Each cover is as likely as any other."""
        found, waiting = [], list(pieces)
        while waiting:
            shape, entries = piece = waiting.pop()
            if shape.needed == 1:
                found.append(int(entries[chance.randrange(len(entries))]))
                continue
            totals = self.branched(shape).totals
            placed, left = self.after(piece, shape.options[bisect_right(totals, chance.randrange(totals[-1]))])
            found += placed
            waiting += left
        return found

    def branched(self, shape: Shape) -> Shape:
        """The shape, with its options and their totals."""
        if not shape.options:
            board, entries = self._board, shape.entries
            beat = _beat_of(board, self._trees, self._labels, self._choice, entries, self._bits[0])
            shape.options = np.flatnonzero(np.isin((beat - entries) % board.n, board.onsets)).tolist()
            orbits = self._choice.orbit[entries[shape.options]].tolist()
            one_of_each = dict(zip(orbits, entries[shape.options].tolist(), strict=True))
            ways = {orbit: self._covers.ways(entries, shape.needed, entry) for orbit, entry in one_of_each.items()}
            shape.totals = list(accumulate(ways[orbit] for orbit in orbits))
        return shape

    def _move(self, shape: Shape, option: int) -> Move:
        entries, (ordered, numbers), sizes = shape.entries, self._out, self._sizes
        arrays = self._bits, self._out, sizes
        count = _divide(self._board, self._trees, self._labels, entries, shape.needed, int(entries[option]), *arrays)
        place_of = np.empty(self._board.n, dtype=np.intp)
        place_of[entries] = np.arange(len(entries))
        left, start = [], 0
        for size, needed in sizes[:count].tolist():
            order = start + np.argsort(numbers[start : start + size])
            key = (needed, numbers[order].tobytes() if needed > 1 else b"")
            smaller = self._shapes.setdefault(key, Shape(ordered[order], needed))
            left.append((smaller, place_of[ordered[order]]))
            start += size
        placed = place_of[ordered[start : start + shape.needed - int(sizes[:count, 1].sum())]]
        self._places += len(entries) + 50 * len(left)
        shape.moves[option] = Move(placed, left)
        return shape.moves[option]


@kernel
def _divide(
    board: Board,
    trees: Trees,
    labels: Labels,
    entries: Ints,
    needed: int,
    entry: int,
    bits: Words,
    out: Ints,
    sizes: Ints,
) -> int:
    """Place an entry that some cover has, and return how many pieces are left.

    `sizes` gets the size and the need of each. `out[0]` gets their entries and then those placed, and `out[1]` the
    numbers that `renumber` gives the entries.
    """
    live, chosen, scratch = bits[0], bits[1], bits[2]
    draw(entries, live)
    draw(entries[:0], chosen)
    add(chosen, entry)
    settle(board, live, needed - place(board, live, entry), chosen)
    count = start = 0
    for w in range(len(live)):
        while live[w]:
            size = take_component(board, live, 64 * w + lowest(live[w]), out[0, start:])
            piece = out[0, start : start + size]
            sizes[count, 0], sizes[count, 1] = size, reach(board, piece, scratch) // len(board.onsets)
            if sizes[count, 1] > 1:
                renumber(trees, labels, piece, scratch)
            for i in range(size):
                out[1, start + i] = labels.number[i] if sizes[count, 1] > 1 else i
            count, start = count + 1, start + size
    list_members(chosen, out[0, start:])
    return count


@kernel
def _beat_of(board: Board, trees: Trees, labels: Labels, choice: Choice, entries: Ints, bits: Words) -> int:
    """The beat that the counter would branch on. `choice.orbit` then tells which entries have equal counts."""
    for w in range(len(bits)):
        bits[w] = ZERO
    renumber(trees, labels, entries, bits)
    find_orbits(trees, labels, entries, bits)
    for i in range(len(entries)):
        choice.orbit[entries[i]] = labels.orbit[i]
    draw(entries, bits)
    return cheapest_beat(board, choice, entries, bits)

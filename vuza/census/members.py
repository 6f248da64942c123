"""Searching for the tiles of a cell: one of them, or all.

The search is an exact cover by the other side's standard tile, with every gcd that the cell does not allow
forbidden. It branches first on entries that bring in a required gcd. The tree group takes any pair of onsets to any
other with the same gcd, so a tile may be taken to hold 0 and an *anchor* y with a gcd of the first required set.
A *guide* is a set of entries that the search tries before the others.
"""

import random
from collections.abc import Callable, Iterator
from itertools import count
from math import inf
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from vuza.algebra.gcds import differences_with
from vuza.census.cells import Cell
from vuza.census.splits import Side
from vuza.counting.bits import (
    add,
    list_members,
    make_ring,
    outranked,
    remove,
    ring_of,
    window,
    words_of,
)
from vuza.counting.board import Board, board_of, exclude, settle
from vuza.jit import helper, kernel
from vuza.jit.words import ONE, ZERO, Ints, Words, i64, lowest

_LIVE, _CHOSEN = range(2)
_DEPTH, _CONFLICT, _NODES = range(3)
_MET, _OUT_OF_REACH = -1, -2

_ROWS_PER_PAGE = 256
_NODES_PER_PAGE = 20_000
_TRIES_PER_DOUBLING = 20


class _Walk(NamedTuple):
    anchor: int
    required: Words
    """A ring of differences for each required set."""
    guide: Words
    levels: Words
    """For each depth, the live and the chosen entries of the branch not yet taken."""
    needed: Ints
    met: NDArray[np.bool_]
    """For each depth and required set, whether the chosen entries have one of its gcds."""
    rings: Words
    state: NDArray[np.int64]


class Members:
    """The tiles of one cell."""

    def __init__(self, side: Side, cell: Cell) -> None:
        n, self._side = side.n, side
        self._forbidden = differences_with(n, {n, *side.other.own, *side.gcds(~cell.allowed)})
        required = [differences_with(n, side.gcds(gcds)) for gcds in cell.required]
        self._anchors = np.flatnonzero(required[0][: n // 2 + 1]).tolist() if required else [0]
        rings = [ring_of(differences) for differences in required]
        self._required = np.array(rings, dtype=np.uint64).reshape(len(rings), len(ring_of(self._forbidden)))

    def one(self, tick: Callable[[], None] = lambda: None) -> list[int]:
        """A tile, the same on every run. Short searches with random guides get longer until one succeeds."""
        n, chance = self._side.n, random.Random(0)
        for attempt in count():
            anchor = self._anchors[int(chance.random() * len(self._anchors))]
            bits = chance.getrandbits(n) & chance.getrandbits(n) & chance.getrandbits(n)
            guide = np.frombuffer(bits.to_bytes(8 * ((n + 63) // 64), "little"), dtype="<u8").astype(np.uint64)
            nodes = (self._side.size + 50) << attempt // _TRIES_PER_DOUBLING
            for page in self._pages(self._forbidden, anchor, guide, False, nodes):
                tick()
                if len(page):
                    return page[0].tolist()
        raise AssertionError("unreachable")

    def pages(self, known: list[int]) -> Iterator[Ints]:
        """One translate of each class, beginning with that of a known tile. A page may be empty.

        Each anchor forbids the differences of those before it. Of the translates with a pair at 0 and the anchor,
        only the least is kept.
        """
        n, forbidden, onsets = self._side.n, self._forbidden.copy(), set(known)
        first = next(y for y in self._anchors if any((b + y) % n in onsets for b in onsets))
        least = min(sorted((x - b) % n for x in onsets) for b in onsets if (b + first) % n in onsets)
        guide = words_of(np.isin(np.arange(n), least))
        for anchor in [first, *(y for y in self._anchors if y != first)]:
            yield from self._pages(forbidden, anchor, guide, True, inf)
            forbidden[[anchor, -anchor]] = True

    def _pages(
        self, forbidden: NDArray[np.bool_], anchor: int, guide: Words, every: bool, nodes: float
    ) -> Iterator[Ints]:
        """Search for `every` class, or else for the first tile, within so many nodes."""
        n, size = self._side.n, self._side.size
        board = board_of(self._side.other.standard.onsets, forbidden)
        start = sorted({0, anchor})
        levels = np.empty((size + 1, 2, len(guide)), dtype=np.uint64)
        chosen = np.zeros(n, dtype=bool)
        chosen[start] = True
        levels[0] = words_of(~(forbidden | np.roll(forbidden, anchor))), words_of(chosen)
        walk = _Walk(
            anchor,
            self._required,
            guide,
            levels,
            np.full(size + 1, size - len(start), dtype=np.int32),
            np.zeros((size + 1, len(self._required)), dtype=bool),
            np.zeros((2, len(board.ring)), dtype=np.uint64),
            np.zeros(3, dtype=np.int64),
        )
        rows = 1
        while walk.state[_DEPTH] >= 0 and walk.state[_NODES] < nodes:
            out = np.empty((rows, size), dtype=np.int32)
            yield out[: _search(board, walk, every, int(min(nodes, walk.state[_NODES] + _NODES_PER_PAGE)), out)]
            rows = min(16 * rows, _ROWS_PER_PAGE)


@kernel
def _search(board: Board, walk: _Walk, least_only: bool, last_node: int, out: Ints) -> int:
    """Go on until `out` is full, the search is over, or at the last node. Returns the rows found."""
    state, levels, found = walk.state, walk.levels, 0
    while state[_DEPTH] >= 0 and state[_NODES] < last_node and found < len(out):
        state[_NODES] += 1
        depth = state[_DEPTH]
        live, chosen = levels[depth, _LIVE], levels[depth, _CHOSEN]
        needed = walk.needed[depth] = settle(board, live, i64(walk.needed[depth]), chosen)
        x = _OUT_OF_REACH
        if needed >= 0 and not (least_only and _outranked(board.n, walk, live, chosen)):
            x = _for_a_required_gcd(board.n, walk, live, chosen, walk.met[depth])
        if x == _MET and needed:
            x = _preferred(walk.guide, live)
        if x == _MET:
            list_members(chosen, out[found])
            found += 1
        if x < 0:
            state[_DEPTH] -= 1
            continue
        for w in range(len(live)):
            levels[depth + 1, _LIVE, w], levels[depth + 1, _CHOSEN, w] = live[w], chosen[w]
        for r in range(len(walk.required)):
            walk.met[depth + 1, r] = walk.met[depth, r]
        exclude(board, levels[depth + 1, _LIVE], x)
        add(levels[depth + 1, _CHOSEN], x)
        remove(live, x)
        walk.needed[depth + 1], state[_DEPTH] = needed - 1, depth + 1
    return found


@helper
def _for_a_required_gcd(n: int, walk: _Walk, live: Words, chosen: Words, met: NDArray[np.bool_]) -> int:
    """A live entry that leads towards a required gcd that is still lacking; or _MET, or _OUT_OF_REACH.

    The set that was last out of reach comes first, which cuts thrashing short.
    """
    best, near = _MET, walk.rings[0, : len(live)]
    for r in range(len(met)):
        if met[r]:
            continue
        _spread(n, walk.required[r], chosen, near)
        for w in range(len(live)):
            met[r] |= near[w] & chosen[w] != ZERO
            near[w] &= live[w]
        x = _MET if met[r] else _preferred(walk.guide, near)
        if x < 0 and not met[r]:  # no live entry has such a difference from a chosen one: try two live ones
            _spread(n, walk.required[r], live, near)
            for w in range(len(live)):
                near[w] &= live[w]
            x = _preferred(walk.guide, near)
            if x < 0:
                walk.state[_CONFLICT] = r
                return _OUT_OF_REACH
        if x >= 0 and (best < 0 or r == walk.state[_CONFLICT]):
            best = x
    return best


@helper(inline=False)
def _spread(n: int, differences: Words, members: Words, out: Words) -> None:
    """The residues at one of the differences from a member. Bits beyond n are junk."""
    for w in range(len(out)):
        out[w] = ZERO
    for v in range(len(members)):
        word = members[v]
        while word:
            start = n - 64 * v - lowest(word)
            word &= word - ONE
            for w in range(len(out)):
                out[w] |= window(differences, start, w)


@helper(inline=False)
def _preferred(guide: Words, candidates: Words) -> int:
    """The least candidate in the guide, or else the least of all, or -1."""
    least = -1
    for w in range(len(candidates)):
        if candidates[w] & guide[w]:
            return 64 * w + lowest(candidates[w] & guide[w])
        if least < 0 and candidates[w]:
            least = 64 * w + lowest(candidates[w])
    return least


@helper
def _outranked(n: int, walk: _Walk, live: Words, chosen: Words) -> bool:
    make_ring(n, chosen, walk.rings[_CHOSEN])
    return outranked(n, walk.anchor, live, chosen, walk.rings[_CHOSEN])

"""Placing entries, and what follows from it.

An *entry* x stands for the voice A + x. It is *live* while no placed entry lies at a forbidden difference from it.
`needed` entries are still to be placed, so the live ones must reach `needed` * |A| beats.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray

from vuza.counting.bits import add, has, make_ring, remove, ring_of, size_of, valid_bits, window
from vuza.jit import helper
from vuza.jit.words import ONE, ZERO, Ints, Words, lowest, u64


class Board(NamedTuple):
    n: int
    onsets: Ints
    forbidden: Words
    """The ring of the forbidden differences, 0 among them."""
    image: Ints
    """A map under which the complement must be invariant, or nothing."""
    ring: Words
    once: Words
    twice: Words
    """After `strike`: the beats that at least one live entry strikes, and at least two."""


def board_of(onsets: Sequence[int], forbidden: NDArray[np.bool_], image: ArrayLike = ()) -> Board:
    ring, words = ring_of(forbidden), (len(forbidden) + 63) // 64
    scratch = (np.zeros(size, dtype=np.uint64) for size in (len(ring), words, words))
    return Board(len(forbidden), np.array(onsets, dtype=np.int32), ring, np.array(image, dtype=np.int32), *scratch)


@helper
def exclude(board: Board, live: Words, x: int) -> None:
    """Remove x and the entries that it rules out."""
    for w in range(len(live)):
        live[w] &= ~window(board.forbidden, board.n - x, w)


@helper(inline=False)
def place(board: Board, live: Words, x: int) -> int:
    """Place x with its orbit. Returns how many entries that is, or -1 if one of them is not live."""
    placed, y = 0, x
    while placed == 0 or y != x:
        if not has(live, y):
            return -1
        exclude(board, live, y)
        placed += 1
        if len(board.image):
            y = board.image[y]
    return placed


@helper(inline=False)
def strike(board: Board, live: Words) -> int:
    """Mark the beats that live entries can strike in `once`, and those that two can in `twice`.

    Returns how many beats the live entries reach.
    """
    n, ring, once, twice = board.n, board.ring, board.once, board.twice
    make_ring(n, live, ring)
    for w in range(len(live)):
        once[w] = twice[w] = ZERO
    for a in board.onsets:
        for w in range(len(live)):
            struck = window(ring, n - a, w)
            twice[w] |= once[w] & struck
            once[w] |= struck
    once[len(live) - 1] &= valid_bits(n, len(live) - 1)
    return size_of(once)


@helper
def reach(board: Board, entries: Ints, scratch: Words) -> int:
    """How many beats these entries strike. If they are few, it is quicker to take them one by one."""
    if len(entries) > len(scratch):
        draw(entries, scratch)
        return strike(board, scratch)
    draw(entries[:0], scratch)
    for x in entries:
        for a in board.onsets:
            add(scratch, x + a - board.n * (x + a >= board.n))
    return size_of(scratch)


@helper
def entry_for(board: Board, live: Words, beat: int) -> int:
    """A live entry that strikes the beat, or -1."""
    for a in board.onsets:
        x = beat - a + board.n * (beat < a)
        if has(live, x):
            return x
    return -1


@helper(inline=False)
def settle(board: Board, live: Words, needed: int, chosen: Words) -> int:
    """Place each entry that alone can strike a beat, and add it to `chosen`. Returns the new `needed`, or -1."""
    before = -1
    while needed > 0 and needed != before:
        if strike(board, live) < needed * len(board.onsets):
            return -1
        before = needed
        for w in range(len(live)):
            forced = board.once[w] & ~board.twice[w]
            while forced:
                x = entry_for(board, live, 64 * w + lowest(forced))
                forced &= forced - ONE
                if x >= 0:
                    placed = place(board, live, x)
                    if placed < 0:
                        return -1
                    add(chosen, x)
                    needed -= placed
    return needed


@helper(inline=False)
def take_component(board: Board, live: Words, x: int, out: Ints) -> int:
    """Move to `out` the live entries that conflicts and orbits connect with x. Returns their number."""
    left = size_of(live) - 1
    remove(live, x)
    out[0], visited, found = x, 0, 1
    while visited < found <= left:
        x = out[visited]
        visited += 1
        if len(board.image) and has(live, board.image[x]):
            out[found] = board.image[x]
            remove(live, out[found])
            found += 1
        any_reached = ZERO
        for w in range(len(live)):
            any_reached |= live[w] & window(board.forbidden, board.n - x, w)
        for w in range(len(live) if any_reached else 0):
            reached = live[w] & window(board.forbidden, board.n - x, w)
            live[w] ^= reached
            while reached:
                out[u64(found)] = 64 * w + lowest(reached)
                reached &= reached - ONE
                found += 1
    return found


@helper
def draw(entries: Ints, bits: Words) -> None:
    """Make `bits` the set of these entries."""
    for w in range(len(bits)):
        bits[w] = ZERO
    for x in entries:
        add(bits, x)

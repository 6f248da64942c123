"""Remembered endgames: what follows from a decision once nothing matters but the live entries.

When B has all its witnesses and no live entry is linked, the ways to finish it depend on the live entries alone. Such a
set of entries is an *endgame*. Where B is a product of independent choices, a few endgames come up again and again. So
each remembers the entry to branch on, and for both branches the entries that are forced and the endgame that is left.
"""

from typing import NamedTuple

import numpy as np

from vuza.counting.memo import scrambled
from vuza.jit import helper
from vuza.jit.words import ONE, ZERO, Ints, Words, i64, u64
from vuza.methods.split.level import CHOSEN, LIVE, UNCOVERED

# Endgames are numbered from 1. A branch leads to one of them, or to one of these.
UNKNOWN, DEAD_END = 0, -1
_FORCED = 2  # the rows of an endgame are LIVE, UNCOVERED, and the forced entries of each branch
_MOST_BYTES = 8 << 20


class Endgames(NamedTuple):
    rows: Words
    entry: Ints
    """The entry that each endgame branches on; -1 if it is finished."""
    leads_to: Ints
    """For each endgame, where it leads if that entry is taken, and if it is refused."""
    slots: Ints
    """A hash table of the endgames by their live entries."""
    used: Ints


def endgames_for(words: int, wanted: int) -> Endgames:
    """An empty memory for about so many endgames, as far as the limit on its size allows."""
    room = 1 << max(2, min(wanted, _MOST_BYTES // (32 * words))).bit_length() - 1
    rows, slots = np.empty((room + 1, 4, words), dtype=np.uint64), np.zeros(2 * room, dtype=np.int32)
    entry, leads_to = np.empty(room + 1, dtype=np.int32), np.empty((room + 1, 2), dtype=np.int32)
    return Endgames(rows, entry, leads_to, slots, np.zeros(1, dtype=np.int32))


@helper
def is_full(endgames: Endgames) -> bool:
    return endgames.used[0] + 1 == len(endgames.entry)


@helper
def forget(endgames: Endgames) -> None:
    for i in range(len(endgames.slots) if endgames.used[0] else 0):
        endgames.slots[i] = UNKNOWN
    endgames.used[0] = 0


@helper
def endgame_of(endgames: Endgames, level: Words, entry: int) -> int:
    """The number of this level's endgame. If it is new, it is stored, to branch on this entry."""
    words, rows, slots = level.shape[1], endgames.rows, endgames.slots
    slot, mask = ZERO, u64(len(slots) - 1)
    for w in range(words):
        slot = scrambled(slot + level[LIVE, w] + ONE)
    while slots[slot & mask]:
        different = ZERO
        for w in range(words):
            different |= rows[slots[slot & mask], LIVE, w] ^ level[LIVE, w]
        if not different:
            return i64(slots[slot & mask])
        slot += ONE
    endgames.used[0] += 1
    new = slots[slot & mask] = endgames.used[0]
    for w in range(words):
        rows[new, LIVE, w], rows[new, UNCOVERED, w] = level[LIVE, w], level[UNCOVERED, w]
    endgames.entry[new], endgames.leads_to[new, 0], endgames.leads_to[new, 1] = entry, UNKNOWN, UNKNOWN
    return i64(new)


@helper
def record_branch(endgames: Endgames, endgame: int, refused: int, level: Words, leads_to: int) -> None:
    """Remember a branch of an endgame. `level` is where it has led."""
    endgames.leads_to[endgame, refused] = leads_to
    for w in range(level.shape[1]):
        endgames.rows[endgame, _FORCED + refused, w] = level[CHOSEN, w] & endgames.rows[endgame, LIVE, w]


@helper
def replay_branch(endgames: Endgames, endgame: int, refused: int, level: Words) -> None:
    """Bring a level of an endgame to where a remembered branch leads."""
    forced, reached = endgames.rows[endgame, _FORCED + refused], endgames.rows[endgames.leads_to[endgame, refused]]
    for w in range(level.shape[1]):
        level[CHOSEN, w] |= forced[w]
    for w in range(level.shape[1]):
        level[LIVE, w] = reached[LIVE, w]
    for w in range(level.shape[1]):
        level[UNCOVERED, w] = reached[UNCOVERED, w]

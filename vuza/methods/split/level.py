"""One level of the search for a table: a partial complement B in Z_d, and the moves that it forces."""

import numpy as np
from numpy.typing import NDArray

from vuza.counting.bits import add, has, list_members, make_ring, size_of, valid_bits, window
from vuza.jit import helper
from vuza.jit.words import ONE, ZERO, Ints, Words, i64, lowest, overlay

# A level of the stack is a row of words for each of these, and one of links for each prime. `rivals` explains BEATEN.
LIVE, UNCOVERED, CHOSEN, BEATEN, LINKS = range(5)
# The rings: A, the forbidden differences, and scratch copies of the current level. Then the beats that at least one
# live entry strikes, and at least two.
VOICE, FORBIDDEN, LIVE_RING, CHOSEN_RING, ONCE, TWICE = range(6)
# The lists: the onsets of A, where the rings start to be shifted by each of them, and likewise by each live entry.
ONSETS, _BY_ONSET, _BY_ENTRY = range(3)
# The state between pages. The last conflict's beat and prime are tried first, which cuts thrashing short. DEAD_ENDS
# counts those since the last complement, ASCENDING is the option of `Table`, and PASSES counts the passes of `settle`.
DEPTH, CASE, CASES, CONFLICT_BEAT, CONFLICT_PRIME, NODES, DEAD_ENDS, ASCENDING, PASSES = range(9)

State = NDArray[np.int64]


@helper(inline=False)
def open_case(d: int, y: int, rings: Words, level: Words) -> bool:
    if y and has(rings[FORBIDDEN], y):
        return False
    for w in range(level.shape[1]):
        level[LIVE, w] = level[UNCOVERED, w] = valid_bits(d, w)
        for row in range(CHOSEN, len(level)):
            level[row, w] = ZERO
    return place(d, i64(0), rings, level) and place(d, y, rings, level)


@helper(inline=False)
def place(d: int, x: int, rings: Words, level: Words) -> bool:
    """Put x into B. False if it cannot be there."""
    if not has(level[LIVE], x):
        return has(level[CHOSEN], x)
    for w in range(level.shape[1]):
        level[LIVE, w] &= ~window(rings[FORBIDDEN], d - x, w)
        level[UNCOVERED, w] &= ~window(rings[VOICE], d - x, w)
    add(level[CHOSEN], x)
    return True


@helper(inline=False)
def option(d: int, beat: int, lists: Ints, level: Words) -> int:
    """A live entry that strikes the beat, or -1."""
    for a in lists[ONSETS]:
        x = beat - a + d * (beat < a)
        if has(level[LIVE], x):
            return x
    return -1


@helper(inline=False)
def settle(d: int, lists: Ints, steps: Ints, rings: Words, level: Words, state: State) -> bool:
    """Make every forced move. False at a dead end; otherwise the scratch rings hold the level."""
    left = size_of(level[LIVE])
    while True:
        state[PASSES] += 1
        if left and not _strike_lonely_beats(d, lists, rings, level, left, state):
            return False
        before, left = left, size_of(level[LIVE])
        if 0 < left < before:
            continue
        if left == 0 and size_of(level[UNCOVERED]):
            return False
        make_ring(d, level[LIVE], rings[LIVE_RING])
        make_ring(d, level[CHOSEN], rings[CHOSEN_RING])
        if not _follow_links(d, steps, rings, level):
            return False
        before, left = left, size_of(level[LIVE])
        if left == before:
            return True


@helper
def _strike_lonely_beats(d: int, lists: Ints, rings: Words, level: Words, live: int, state: State) -> bool:
    """Place each entry that alone can strike a beat. False if no entry can.

    The beats are A + the live entries, so whichever are fewer shift the other.
    """
    words, once, twice = level.shape[1], rings[ONCE], rings[TWICE]
    if live < lists.shape[1]:
        starts = lists[_BY_ENTRY]
        list_members(level[LIVE], starts)
        for i in range(live):
            starts[i] = d - starts[i]
        overlay(rings[VOICE], starts, live, words, once, twice)
    else:
        make_ring(d, level[LIVE], rings[LIVE_RING])
        overlay(rings[LIVE_RING], lists[_BY_ONSET], lists.shape[1], words, once, twice)
    for w in range(words):
        while level[UNCOVERED, w] & ~twice[w]:
            dead = level[UNCOVERED, w] & ~once[w]
            beat = 64 * w + lowest(dead if dead else level[UNCOVERED, w] & ~twice[w])
            x = -1 if dead else option(d, beat, lists, level)
            if x < 0:
                state[CONFLICT_BEAT] = beat
                return False
            place(d, x, rings, level)
    return True


@helper
def _follow_links(d: int, steps: Ints, rings: Words, level: Words) -> bool:
    """A linked entry is in B only together with its partner. False if a chosen one has lost its partner."""
    for p in range(len(steps)):
        for w in range(level.shape[1]):
            links = level[LINKS + p, w]
            if links:
                partners = window(rings[CHOSEN_RING], steps[p], w)
                level[LIVE, w] &= ~links | partners | window(rings[LIVE_RING], steps[p], w)
                owing = links & level[CHOSEN, w] & ~partners
                while owing:
                    if not place(d, (64 * w + lowest(owing) + steps[p]) % d, rings, level):
                        return False
                    owing &= owing - ONE
    return True


@helper
def has_witness(step: int, rings: Words, level: Words, links: Words, candidates: Words) -> bool:
    """Whether B has a witness: an entry that shows the step to be no period. If not, find the `candidates` for one."""
    for w in range(level.shape[1]):
        alone = ~window(rings[CHOSEN_RING], step, w)
        if level[CHOSEN, w] & alone & ~window(rings[LIVE_RING], step, w):
            return True
        candidates[w] = (level[CHOSEN, w] | level[LIVE, w]) & alone & ~links[w]
    return False


@helper
def has_open_links(level: Words) -> bool:
    """Whether a link starts at a live entry. Those that start at a chosen one have been followed already."""
    linked = ZERO
    for row in range(LINKS, len(level)):
        for w in range(level.shape[1]):
            linked |= level[row, w] & level[LIVE, w]
    return bool(linked != ZERO)

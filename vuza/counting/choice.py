"""Choosing the beat to branch on.

Entries of one orbit have the same count, so a beat takes one branch for each orbit among the entries that can strike
it. The beat of least cost wins. Each of its entries costs 1, each of its orbits 1 more, and each orbit again the
inverse of the share of the component that it rules out. That last term favours the few choices that make a component
fall apart, which the least number of entries alone leaves for last.
"""

from typing import NamedTuple

import numpy as np

from vuza.counting.bits import has, window
from vuza.counting.board import Board, draw
from vuza.jit import helper
from vuza.jit.words import Ints, Words, popcount, u64

_UNIT = 1000  # costs are whole numbers


class Choice(NamedTuple):
    orbit: Ints
    """For each live entry, a number below n that names its orbit. The caller fills it in."""
    latest: Ints
    """For each orbit, the entry that was last put in its list."""
    earlier: Ints
    """For each entry, the one before it in its orbit's list, or -1."""
    seen: Ints
    """For each beat, the last orbit that was found to strike it."""
    cost: np.ndarray
    options: Ints
    weights: Ints
    """The result: an entry from each orbit that can strike the beat, and how many it stands for."""


def choice_for(n: int, size: int) -> Choice:
    orbit, latest, earlier, seen = np.empty((4, n), dtype=np.int32)
    options, weights = np.empty((2, size), dtype=np.int32)
    return Choice(orbit, latest, earlier, seen, np.empty(n, dtype=np.int64), options, weights)


@helper
def choose(board: Board, choice: Choice, entries: Ints, live: Words) -> int:
    """Choose the beat to branch on.

    Its entries go to `options` and their multiplicities to `weights`; it returns how many there are.
    """
    draw(entries, live)
    beat = cheapest_beat(board, choice, entries, live)
    found = 0
    for a in board.onsets:
        x = beat - a + board.n * (beat < a)
        if has(live, x):
            i = 0
            while i < found and choice.orbit[choice.options[i]] != choice.orbit[x]:
                i += 1
            if i == found:
                choice.options[i], choice.weights[i] = x, 0
                found += 1
            choice.weights[i] += 1
    return found


@helper
def cheapest_beat(board: Board, choice: Choice, entries: Ints, live: Words) -> int:
    n, orbit, latest, earlier = board.n, choice.orbit, choice.latest, choice.earlier
    seen, cost = choice.seen, choice.cost
    for x in entries:
        latest[orbit[x]] = -1
    for x in entries:
        earlier[x], latest[orbit[x]] = latest[orbit[x]], x
    for beat in range(n):
        seen[beat], cost[beat] = -1, 0
    for first in entries:
        if latest[orbit[first]] == first:
            removed = 0
            for w in range(len(live)):
                removed += popcount(live[w] & window(board.forbidden, n - first, w))
            price, x = _UNIT + _UNIT * len(entries) // removed, first
            while x >= 0:
                for a in board.onsets:
                    struck = u64(x + a - n * (x + a >= n))
                    cost[struck] += _UNIT + (price if seen[struck] != first else 0)
                    seen[struck] = first
                x = earlier[x]
    best = -1
    for beat in range(n):
        if cost[beat] and (best < 0 or cost[beat] < cost[best]):
            best = beat
    return best

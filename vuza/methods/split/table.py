"""The table for one period d: the aperiodic complements in Z_d, one from each translation class, lazily.

An exact-cover search that builds neither periodic complements nor translates:

- B lacks the period d/p just if it has a difference y in d/p - A other than d/p. Translate that pair to
  {0, y}. Each y is a *case*, and forbids the differences of the cases before it.
- For each other prime the search branches on a *witness*, an x in B whose partner x + d/p is not: either
  x is one, or x is *linked* to its partner from then on.
- Of the translates that put some pair of the case at {0, y}, only the lexicographically least survives.
"""

import numpy as np

from vuza.algebra.arithmetic import divisors, primes
from vuza.counting.bits import add, has, list_members, outranked, remove
from vuza.jit import helper, kernel
from vuza.jit.words import LANES, Ints, Words, i64, lowest
from vuza.methods.split.cases import begin
from vuza.methods.split.cosets import free_part
from vuza.methods.split.level import (
    CASE,
    CASES,
    CHOSEN,
    CHOSEN_RING,
    CONFLICT_BEAT,
    CONFLICT_PRIME,
    DEPTH,
    FORBIDDEN,
    LINKS,
    LIVE,
    LIVE_RING,
    NODES,
    UNCOVERED,
    State,
    open_case,
    option,
    place,
    settle,
    witness,
)

_FIRST_PAGE_ROWS = 256
_PAGE_ONSETS = 1 << 15
_PAGE_WORK = 1 << 22


class Table:
    """The table of one period, read page by page. `onsets` must contain 0, and their number divide the period."""

    def __init__(self, period: int, onsets: tuple[int, ...]) -> None:
        self.period = period
        self.size = period // len(onsets)
        self._lists = np.array([onsets, [period - a for a in onsets], onsets], dtype=np.int32)
        self._steps = np.array([period // p for p in primes(self.size)], dtype=np.int32)
        words, levels = (period + 63) // 64, self.size + len(self._steps) + 2
        self._rings = np.zeros((6, 2 * words + 1 + LANES), dtype=np.uint64)
        self._stack = np.empty((levels, LINKS + len(self._steps), words), dtype=np.uint64)
        self._pending = np.empty(levels, dtype=np.int32)  # for each level, the primes without a witness
        self._cases = np.empty(len(onsets), dtype=np.int32)
        self._state = np.zeros(6, dtype=np.int64)
        self._rows = _FIRST_PAGE_ROWS
        free = free_part(period, len(onsets))
        factors, work = np.array(divisors(period), dtype=np.int32), np.zeros((2, period + 1), dtype=np.int32)
        begin(period, free, factors, work, self._lists, self._steps, self._rings, self._stack, self._cases, self._state)

    @property
    def exhausted(self) -> bool:
        return bool(self._state[CASE] >= self._state[CASES])

    @property
    def nodes(self) -> int:
        return int(self._state[NODES])

    def page(self) -> Ints:
        """The next rows, after a bounded amount of work. There may be none although more will come."""
        self._rows = min(self._rows, _PAGE_ONSETS // self.size + 1)
        out = np.empty((self._rows, self.size), dtype=np.int32)
        self._rows *= 4
        arrays = self._lists, self._steps, self._rings, self._stack, self._pending, self._cases, self._state
        return out[: _search(self.period, *arrays, out)]


@kernel
def _search(
    d: int, lists: Ints, steps: Ints, rings: Words, stack: Words, pending: Ints, cases: Ints, state: State, out: Ints
) -> int:
    """Go on until `out` is full or the page's work is done. A level holds the branch not yet taken."""
    words, depth = stack.shape[2], state[DEPTH]
    found = nodes = 0
    while found < len(out) and nodes * words * lists.shape[1] < _PAGE_WORK and state[CASE] < state[CASES]:
        y = i64(cases[state[CASE]])
        if depth < 0 and open_case(d, y, rings, stack[0]):
            depth, pending[0] = 0, (1 << len(steps)) - 1
        if depth >= 0:
            nodes += 1
            move = _expand(d, y, lists, steps, rings, stack, pending, state, depth)
            if move == 0:
                list_members(stack[depth, CHOSEN], out[found])
                found += 1
            depth += 1 if move > 0 else -1
        if depth < 0:
            for x in (y, d - y, d + y, 2 * d - y):
                add(rings[FORBIDDEN], x)
            state[CASE] += 1
    state[DEPTH] = depth
    state[NODES] += nodes
    return found


@helper
def _expand(
    d: int, y: int, lists: Ints, steps: Ints, rings: Words, stack: Words, pending: Ints, state: State, depth: int
) -> int:
    """Work on one level.

    Returns -1 if it is a dead end, 0 if it is a complement, and 1 if it has been divided in two.
    """
    level, below = stack[depth], stack[depth + 1]
    if not settle(d, lists, steps, rings, level, state):
        return -1
    if outranked(d, y, level[LIVE], level[CHOSEN], rings[LIVE_RING], rings[CHOSEN_RING]):
        return -1
    x = prime = -1
    for p in range(len(steps)):
        if pending[depth] >> p & 1:
            candidate = witness(steps[p], rings, level, level[LINKS + p])
            if candidate == -2:
                state[CONFLICT_PRIME] = p
                return -1
            if candidate == -1:
                pending[depth] ^= 1 << p
            elif prime < 0 or p == state[CONFLICT_PRIME]:
                x, prime = candidate, p
    if x < 0 and has(level[UNCOVERED], state[CONFLICT_BEAT]):
        x = option(d, state[CONFLICT_BEAT], lists, level)
    for w in range(level.shape[1]):
        if x < 0 and level[LIVE, w]:
            x = 64 * w + lowest(level[LIVE, w])
    if x < 0:
        return 0
    for row in range(len(level)):
        for w in range(level.shape[1]):
            below[row, w] = level[row, w]
    pending[depth + 1] = pending[depth]
    place(d, x, rings, below)
    if prime < 0:
        remove(level[LIVE], x)
    else:
        remove(below[LIVE], (x + steps[prime]) % d)
        add(level[LINKS + prime], x)
    return 1

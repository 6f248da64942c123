"""The table for one period d: the aperiodic complements in Z_d, one from each translation class, lazily.

An exact-cover search that builds neither periodic complements nor translates:

- B lacks the period d/p just if it has a difference y in d/p - A other than d/p. Translate that pair to
  {0, y}. Each y is a *case*, and forbids the differences of the cases before it.
- For each other prime the search branches on a *witness*, an x in B whose partner x + d/p is not: either
  x is one, or x is *linked* to its partner from then on.
- Of the translates that put some pair of the case at {0, y}, only the lexicographically least survives.
"""

import numpy as np
from numpy.typing import NDArray

from vuza.algebra.arithmetic import primes
from vuza.counting.bits import add, has, list_members, make_ring, outranked, remove, valid_bits, window
from vuza.jit import helper, kernel
from vuza.jit.words import ONE, ZERO, Ints, Words, i64, lowest
from vuza.methods.split.cosets import free_part

# A level of the stack is a row of words for each of these, and one of links for each prime.
_LIVE, _UNCOVERED, _CHOSEN, _LINKS = range(4)
# The rings: A, the forbidden differences, and scratch copies of the current level.
_VOICE, _FORBIDDEN, _LIVE_RING, _CHOSEN_RING = range(4)
# The state between pages. The last conflict's beat and prime are tried first, which cuts thrashing short.
_DEPTH, _CASE, _CASES, _CONFLICT_BEAT, _CONFLICT_PRIME, _NODES = range(6)

State = NDArray[np.int64]

_FIRST_PAGE_ROWS = 256
_PAGE_ONSETS = 1 << 15
_PAGE_WORK = 1 << 22


class Table:
    """`onsets` must contain 0, and their number divide the period."""

    def __init__(self, period: int, onsets: tuple[int, ...]) -> None:
        self.period = period
        self.size = period // len(onsets)
        self._onsets = np.array(onsets, dtype=np.int32)
        self._steps = np.array([period // p for p in primes(self.size)], dtype=np.int32)
        words, levels = (period + 63) // 64, self.size + len(self._steps) + 2
        self._rings = np.zeros((4, 2 * words + 2), dtype=np.uint64)
        self._stack = np.empty((levels, _LINKS + len(self._steps), words), dtype=np.uint64)
        self._pending = np.empty(levels, dtype=np.int32)  # for each level, the primes without a witness
        self._cases = np.empty(len(onsets), dtype=np.int32)
        self._state = np.zeros(6, dtype=np.int64)
        self._rows = _FIRST_PAGE_ROWS
        free = free_part(period, len(onsets))
        _begin(period, free, self._onsets, self._steps, self._rings, self._stack, self._cases, self._state)

    @property
    def exhausted(self) -> bool:
        return bool(self._state[_CASE] >= self._state[_CASES])

    @property
    def nodes(self) -> int:
        return int(self._state[_NODES])

    def page(self) -> Ints:
        """The next rows, after a bounded amount of work. There may be none although more will come."""
        self._rows = min(self._rows, _PAGE_ONSETS // self.size + 1)
        out = np.empty((self._rows, self.size), dtype=np.int32)
        self._rows *= 4
        arrays = self._onsets, self._steps, self._rings, self._stack, self._pending, self._cases, self._state
        return out[: _search(self.period, *arrays, out)]


@kernel
def _begin(d: int, free: int, onsets: Ints, steps: Ints, rings: Words, stack: Words, cases: Ints, state: State) -> None:
    """Find the forbidden differences, and the cases of the prime that leaves the fewest."""
    for a in onsets:
        add(rings[_VOICE], a)
    make_ring(d, rings[_VOICE], rings[_VOICE])
    clashes = np.zeros(stack.shape[2], dtype=np.uint64)
    for a in onsets:
        for w in range(len(clashes)):
            clashes[w] |= window(rings[_VOICE], a, w)
    divisors = [e for e in range(1, d + 1) if d % e == 0]
    gcds = np.empty(d, dtype=np.int32)
    for e in divisors:
        for x in range(0, d, e):
            gcds[x] = e
    banned = np.zeros(d + 1, dtype=np.bool_)  # see `gcds.forbidden_gcds`
    for x in range(d):
        banned[gcds[x]] |= has(clashes, x)
    for e in divisors:
        for r in divisors:
            if banned[e] and free % r == 0 and d % (e * r) == 0:
                banned[e * r] = True
    for x in range(d):
        if banned[gcds[x]]:
            add(rings[_FORBIDDEN], x)
    make_ring(d, rings[_FORBIDDEN], rings[_FORBIDDEN])

    state[_DEPTH], state[_CASES] = -1, -1
    viable = np.empty_like(cases)
    for step in steps:
        if not has(rings[_FORBIDDEN], step):
            count = _viable_cases(d, step, step, onsets, steps, rings, stack, state, viable)
            if state[_CASES] < 0 or count < state[_CASES]:
                state[_CASES] = count
                for i in range(count):
                    cases[i] = viable[i]
    if state[_CASES] < 0:  # no period is possible: the cases only break the symmetry
        beat = 0
        while beat < d and has(rings[_VOICE], beat):
            beat += 1
        cases[0] = 0
        state[_CASES] = 1 if beat == d else _viable_cases(d, beat, -1, onsets, steps, rings, stack, state, cases)


@helper
def _viable_cases(
    d: int, beat: int, skip: int, onsets: Ints, steps: Ints, rings: Words, stack: Words, state: State, out: Ints
) -> int:
    """The entries that can strike `beat` together with the entry 0."""
    count = 0
    for a in onsets:
        y = beat - a + d * (beat < a)
        if y != skip and _open_case(d, y, rings, stack[0]) and _settle(d, onsets, steps, rings, stack[0], state):
            out[count] = y
            count += 1
    return count


@helper
def _open_case(d: int, y: int, rings: Words, level: Words) -> bool:
    if y and has(rings[_FORBIDDEN], y):
        return False
    for w in range(level.shape[1]):
        level[_LIVE, w] = level[_UNCOVERED, w] = valid_bits(d, w)
        for row in range(_CHOSEN, len(level)):
            level[row, w] = ZERO
    return _place(d, 0, rings, level) and _place(d, y, rings, level)


@helper
def _place(d: int, x: int, rings: Words, level: Words) -> bool:
    """Put x into B. False if it cannot be there."""
    if not has(level[_LIVE], x):
        return has(level[_CHOSEN], x)
    for w in range(level.shape[1]):
        level[_LIVE, w] &= ~window(rings[_FORBIDDEN], d - x, w)
        level[_UNCOVERED, w] &= ~window(rings[_VOICE], d - x, w)
    add(level[_CHOSEN], x)
    return True


@helper
def _option(d: int, beat: int, onsets: Ints, level: Words) -> int:
    """A live entry that strikes the beat, or -1."""
    for a in onsets:
        x = beat - a + d * (beat < a)
        if has(level[_LIVE], x):
            return x
    return -1


@helper
def _settle(d: int, onsets: Ints, steps: Ints, rings: Words, level: Words, state: State) -> bool:
    """Make every forced move. False at a dead end; otherwise the scratch rings hold the level."""
    live, chosen = rings[_LIVE_RING], rings[_CHOSEN_RING]
    changed = True
    while changed:
        changed = False
        make_ring(d, level[_LIVE], live)
        make_ring(d, level[_CHOSEN], chosen)
        for w in range(level.shape[1]):
            for p in range(len(steps)):
                links = level[_LINKS + p, w]
                if links:
                    partners = window(chosen, steps[p], w)
                    lost = links & ~(partners | window(live, steps[p], w)) & level[_LIVE, w]
                    if lost:
                        level[_LIVE, w] ^= lost
                        changed = True
                    owing = links & level[_CHOSEN, w] & ~partners
                    while owing:
                        if not _place(d, (64 * w + lowest(owing) + steps[p]) % d, rings, level):
                            return False
                        owing &= owing - ONE
                        changed = True
            if not level[_UNCOVERED, w]:
                continue
            once = twice = ZERO
            for a in onsets:
                struck = window(live, d - a, w)
                twice |= once & struck
                once |= struck
            while level[_UNCOVERED, w] & ~twice:
                dead = level[_UNCOVERED, w] & ~once
                beat = 64 * w + lowest(dead if dead else level[_UNCOVERED, w] & ~twice)
                x = _option(d, beat, onsets, level)
                if x < 0:
                    state[_CONFLICT_BEAT] = beat
                    return False
                _place(d, x, rings, level)
                changed = True
    return True


@helper
def _witness(step: int, rings: Words, level: Words, links: Words) -> int:
    """-1 if B has a witness for the step already, -2 if it can get none, or else the first candidate."""
    first = -2
    for w in range(level.shape[1]):
        alone = ~window(rings[_CHOSEN_RING], step, w)
        if level[_CHOSEN, w] & alone & ~window(rings[_LIVE_RING], step, w):
            return -1
        candidates = (level[_CHOSEN, w] | level[_LIVE, w]) & alone & ~links[w]
        if first < 0 and candidates:
            first = 64 * w + lowest(candidates)
    return first


@kernel
def _search(
    d: int, onsets: Ints, steps: Ints, rings: Words, stack: Words, pending: Ints, cases: Ints, state: State, out: Ints
) -> int:
    """Go on until `out` is full or the page's work is done. A level holds the branch not yet taken."""
    words, depth = stack.shape[2], state[_DEPTH]
    found = nodes = 0
    while found < len(out) and nodes * words * len(onsets) < _PAGE_WORK and state[_CASE] < state[_CASES]:
        y = i64(cases[state[_CASE]])
        if depth < 0 and _open_case(d, y, rings, stack[0]):
            depth, pending[0] = 0, (1 << len(steps)) - 1
        if depth >= 0:
            nodes += 1
            move = _expand(d, y, onsets, steps, rings, stack, pending, state, depth)
            if move == 0:
                list_members(stack[depth, _CHOSEN], out[found])
                found += 1
            depth += 1 if move > 0 else -1
        if depth < 0:
            for x in (y, d - y, d + y, 2 * d - y):
                add(rings[_FORBIDDEN], x)
            state[_CASE] += 1
    state[_DEPTH] = depth
    state[_NODES] += nodes
    return found


@helper
def _expand(
    d: int, y: int, onsets: Ints, steps: Ints, rings: Words, stack: Words, pending: Ints, state: State, depth: int
) -> int:
    """-1 if the level is a dead end, 0 if it is a complement, 1 if it has been split in two."""
    level, below = stack[depth], stack[depth + 1]
    if not _settle(d, onsets, steps, rings, level, state):
        return -1
    if outranked(d, y, level[_LIVE], level[_CHOSEN], rings[_LIVE_RING], rings[_CHOSEN_RING]):
        return -1
    x = prime = -1
    for p in range(len(steps)):
        if pending[depth] >> p & 1:
            candidate = _witness(steps[p], rings, level, level[_LINKS + p])
            if candidate == -2:
                state[_CONFLICT_PRIME] = p
                return -1
            if candidate == -1:
                pending[depth] ^= 1 << p
            elif prime < 0 or p == state[_CONFLICT_PRIME]:
                x, prime = candidate, p
    if x < 0 and has(level[_UNCOVERED], state[_CONFLICT_BEAT]):
        x = _option(d, state[_CONFLICT_BEAT], onsets, level)
    for w in range(level.shape[1]):
        if x < 0 and level[_LIVE, w]:
            x = 64 * w + lowest(level[_LIVE, w])
    if x < 0:
        return 0
    for row in range(len(level)):
        for w in range(level.shape[1]):
            below[row, w] = level[row, w]
    pending[depth + 1] = pending[depth]
    _place(d, x, rings, below)
    if prime < 0:
        remove(level[_LIVE], x)
    else:
        remove(below[_LIVE], (x + steps[prime]) % d)
        add(level[_LINKS + prime], x)
    return 1

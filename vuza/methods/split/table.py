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

from vuza.algebra.arithmetic import divisors, primes
from vuza.counting.bits import add, has, list_members, make_ring, outranked, remove, size_of, valid_bits, window
from vuza.jit import helper, kernel
from vuza.jit.words import LANES, ONE, ZERO, Ints, Words, i64, lowest, overlay
from vuza.methods.split.cosets import free_part

# A level of the stack is a row of words for each of these, and one of links for each prime.
_LIVE, _UNCOVERED, _CHOSEN, _LINKS = range(4)
# The rings: A, the forbidden differences, and scratch copies of the current level. Then the beats that at least one
# live entry strikes, and at least two.
_VOICE, _FORBIDDEN, _LIVE_RING, _CHOSEN_RING, _ONCE, _TWICE = range(6)
# The lists: the onsets of A, where the rings start to be shifted by each of them, and likewise by each live entry.
_ONSETS, _BY_ONSET, _BY_ENTRY = range(3)
# The state between pages. The last conflict's beat and prime are tried first, which cuts thrashing short.
_DEPTH, _CASE, _CASES, _CONFLICT_BEAT, _CONFLICT_PRIME, _NODES = range(6)

State = NDArray[np.int64]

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
        self._stack = np.empty((levels, _LINKS + len(self._steps), words), dtype=np.uint64)
        self._pending = np.empty(levels, dtype=np.int32)  # for each level, the primes without a witness
        self._cases = np.empty(len(onsets), dtype=np.int32)
        self._state = np.zeros(6, dtype=np.int64)
        self._rows = _FIRST_PAGE_ROWS
        free = free_part(period, len(onsets))
        factors, work = np.array(divisors(period), dtype=np.int32), np.zeros((2, period + 1), dtype=np.int32)
        _begin(
            period, free, factors, work, self._lists, self._steps, self._rings, self._stack, self._cases, self._state
        )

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
        arrays = self._lists, self._steps, self._rings, self._stack, self._pending, self._cases, self._state
        return out[: _search(self.period, *arrays, out)]


@kernel
def _begin(
    d: int,
    free: int,
    divisors: Ints,
    work: Ints,
    lists: Ints,
    steps: Ints,
    rings: Words,
    stack: Words,
    cases: Ints,
    state: State,
) -> None:
    """Find the forbidden differences, and the cases of the prime that leaves the fewest."""
    for a in lists[_ONSETS]:
        add(rings[_VOICE], a)
    make_ring(d, rings[_VOICE], rings[_VOICE])
    overlay(rings[_VOICE], lists[_ONSETS], lists.shape[1], stack.shape[2], rings[_ONCE], rings[_TWICE])
    gcds, banned = work[0], work[1]  # see `gcds.forbidden_gcds`
    for e in divisors:
        for x in range(d // e):
            gcds[x * e] = e
    for x in range(d):
        banned[gcds[x]] |= has(rings[_ONCE], x)
    for e in divisors:
        for r in divisors:
            if banned[e] and free % r == 0 and d % (e * r) == 0:
                banned[e * r] = 1
    for x in range(d):
        if banned[gcds[x]]:
            add(rings[_FORBIDDEN], x)
    make_ring(d, rings[_FORBIDDEN], rings[_FORBIDDEN])

    state[_DEPTH], state[_CASES] = -1, -1
    viable = work[0]
    for step in steps:
        if not has(rings[_FORBIDDEN], step):
            count = _viable_cases(d, i64(step), i64(step), lists, steps, rings, stack, state, viable)
            if state[_CASES] < 0 or count < state[_CASES]:
                state[_CASES] = count
                for i in range(count):
                    cases[i] = viable[i]
    if state[_CASES] < 0:  # no period is possible: the cases only break the symmetry
        beat = 0
        while beat < d and has(rings[_VOICE], beat):
            beat += 1
        cases[0] = 0
        state[_CASES] = 1 if beat == d else _viable_cases(d, beat, i64(-1), lists, steps, rings, stack, state, cases)


@helper(inline=False)
def _viable_cases(
    d: int, beat: int, skip: int, lists: Ints, steps: Ints, rings: Words, stack: Words, state: State, out: Ints
) -> int:
    """The entries that can strike `beat` together with the entry 0."""
    count = 0
    for a in lists[_ONSETS]:
        y = beat - a + d * (beat < a)
        if y != skip and _open_case(d, y, rings, stack[0]) and _settle(d, lists, steps, rings, stack[0], state):
            out[count] = y
            count += 1
    return count


@helper(inline=False)
def _open_case(d: int, y: int, rings: Words, level: Words) -> bool:
    if y and has(rings[_FORBIDDEN], y):
        return False
    for w in range(level.shape[1]):
        level[_LIVE, w] = level[_UNCOVERED, w] = valid_bits(d, w)
        for row in range(_CHOSEN, len(level)):
            level[row, w] = ZERO
    return _place(d, i64(0), rings, level) and _place(d, y, rings, level)


@helper(inline=False)
def _place(d: int, x: int, rings: Words, level: Words) -> bool:
    """Put x into B. False if it cannot be there."""
    if not has(level[_LIVE], x):
        return has(level[_CHOSEN], x)
    for w in range(level.shape[1]):
        level[_LIVE, w] &= ~window(rings[_FORBIDDEN], d - x, w)
        level[_UNCOVERED, w] &= ~window(rings[_VOICE], d - x, w)
    add(level[_CHOSEN], x)
    return True


@helper(inline=False)
def _option(d: int, beat: int, lists: Ints, level: Words) -> int:
    """A live entry that strikes the beat, or -1."""
    for a in lists[_ONSETS]:
        x = beat - a + d * (beat < a)
        if has(level[_LIVE], x):
            return x
    return -1


@helper(inline=False)
def _settle(d: int, lists: Ints, steps: Ints, rings: Words, level: Words, state: State) -> bool:
    """Make every forced move. False at a dead end; otherwise the scratch rings hold the level."""
    left = size_of(level[_LIVE])
    while True:
        if left and not _strike_lonely_beats(d, lists, rings, level, left, state):
            return False
        before, left = left, size_of(level[_LIVE])
        if 0 < left < before:
            continue
        if left == 0 and size_of(level[_UNCOVERED]):
            return False
        make_ring(d, level[_LIVE], rings[_LIVE_RING])
        make_ring(d, level[_CHOSEN], rings[_CHOSEN_RING])
        if not _follow_links(d, steps, rings, level):
            return False
        before, left = left, size_of(level[_LIVE])
        if left == before:
            return True


@helper
def _strike_lonely_beats(d: int, lists: Ints, rings: Words, level: Words, live: int, state: State) -> bool:
    """Place each entry that alone can strike a beat. False if no entry can.

    The beats are A + the live entries, so whichever are fewer shift the other.
    """
    words, once, twice = level.shape[1], rings[_ONCE], rings[_TWICE]
    if live < lists.shape[1]:
        starts = lists[_BY_ENTRY]
        list_members(level[_LIVE], starts)
        for i in range(live):
            starts[i] = d - starts[i]
        overlay(rings[_VOICE], starts, live, words, once, twice)
    else:
        make_ring(d, level[_LIVE], rings[_LIVE_RING])
        overlay(rings[_LIVE_RING], lists[_BY_ONSET], lists.shape[1], words, once, twice)
    for w in range(words):
        while level[_UNCOVERED, w] & ~twice[w]:
            dead = level[_UNCOVERED, w] & ~once[w]
            beat = 64 * w + lowest(dead if dead else level[_UNCOVERED, w] & ~twice[w])
            x = -1 if dead else _option(d, beat, lists, level)
            if x < 0:
                state[_CONFLICT_BEAT] = beat
                return False
            _place(d, x, rings, level)
    return True


@helper
def _follow_links(d: int, steps: Ints, rings: Words, level: Words) -> bool:
    """A linked entry is in B only together with its partner. False if a chosen one has lost its partner."""
    for p in range(len(steps)):
        for w in range(level.shape[1]):
            links = level[_LINKS + p, w]
            if links:
                partners = window(rings[_CHOSEN_RING], steps[p], w)
                level[_LIVE, w] &= ~links | partners | window(rings[_LIVE_RING], steps[p], w)
                owing = links & level[_CHOSEN, w] & ~partners
                while owing:
                    if not _place(d, (64 * w + lowest(owing) + steps[p]) % d, rings, level):
                        return False
                    owing &= owing - ONE
    return True


@helper
def _witness(step: int, rings: Words, level: Words, links: Words) -> int:
    """Look for a witness: an entry of B that shows the step to be no period.

    -1 if B has a witness for the step already, -2 if it can get none, or else the first candidate.
    """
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
    d: int, lists: Ints, steps: Ints, rings: Words, stack: Words, pending: Ints, cases: Ints, state: State, out: Ints
) -> int:
    """Go on until `out` is full or the page's work is done. A level holds the branch not yet taken."""
    words, depth = stack.shape[2], state[_DEPTH]
    found = nodes = 0
    while found < len(out) and nodes * words * lists.shape[1] < _PAGE_WORK and state[_CASE] < state[_CASES]:
        y = i64(cases[state[_CASE]])
        if depth < 0 and _open_case(d, y, rings, stack[0]):
            depth, pending[0] = 0, (1 << len(steps)) - 1
        if depth >= 0:
            nodes += 1
            move = _expand(d, y, lists, steps, rings, stack, pending, state, depth)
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
    d: int, y: int, lists: Ints, steps: Ints, rings: Words, stack: Words, pending: Ints, state: State, depth: int
) -> int:
    """Work on one level.

    Returns -1 if it is a dead end, 0 if it is a complement, and 1 if it has been divided in two.
    """
    level, below = stack[depth], stack[depth + 1]
    if not _settle(d, lists, steps, rings, level, state):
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
        x = _option(d, state[_CONFLICT_BEAT], lists, level)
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

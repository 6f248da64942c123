"""The search for a table, as a stack of levels that can stop and go on.

Each level stands for a branch that is still to be worked on: a partial complement, and the decision or its refusal.
"""

from typing import NamedTuple

from vuza.counting.bits import add, has, list_members, outranked, remove, size_of, window
from vuza.jit import helper, kernel
from vuza.jit.words import Ints, Words, i64, lowest
from vuza.methods.split.endgames import (
    DEAD_END,
    UNKNOWN,
    Endgames,
    endgame_of,
    forget,
    is_full,
    record_branch,
    replay_branch,
)
from vuza.methods.split.level import (
    ASCENDING,
    CASE,
    CASES,
    CHOSEN,
    CHOSEN_RING,
    CONFLICT_BEAT,
    CONFLICT_PRIME,
    DEAD_ENDS,
    DEPTH,
    FORBIDDEN,
    LINKS,
    LIVE,
    NODES,
    ONCE,
    UNCOVERED,
    State,
    has_open_links,
    has_witness,
    open_case,
    option,
    place,
    settle,
)
from vuza.methods.split.rivals import CHANGED, ENTRY, REFUSED, STEP, Ties, listed_before, undo

# For each level: the primes without a witness, how many decisions lead to it, the endgame of the last of them, how many
# changes the ties had then, and how many of the order's first sets are known to have no live entry.
_PENDING, _DECISIONS, ENDGAME, _CHANGES, _SPENT = range(5)
_FAILED, _COMPLETE, _DIVIDED = range(3)
_DEAD_ENDS_BEFORE_CONFLICTS = 8  # to branch at the last conflict spoils the order, so it waits for so many


class Search(NamedTuple):
    period: int
    lists: Ints
    steps: Ints
    """d/p, for each prime p that a period could come from."""
    rings: Words
    stack: Words
    marks: Ints
    decisions: Ints
    ties: Ties
    order: Words
    """Sets of entries. The search branches on the least live entry of the first set that has one."""
    cases: Ints
    state: State


@kernel
def next_rows(search: Search, endgames: Endgames, most_nodes: int, out: Ints) -> int:
    """Go on until `out` is full, or for so many nodes. Returns the number of rows."""
    d, stack, marks, state = search.period, search.stack, search.marks, search.state
    depth, found, nodes = state[DEPTH], 0, 0
    while found < len(out) and nodes < most_nodes and state[CASE] < state[CASES]:
        y = i64(search.cases[state[CASE]])
        if depth < 0 or is_full(endgames):  # a new case forbids more, so its endgames differ
            forget(endgames)
            for level in range(depth + 1):
                marks[level, ENDGAME] = UNKNOWN
        if depth < 0 and open_case(d, y, search.rings, stack[0]):
            depth = 0
            marks[0, _PENDING], marks[0, ENDGAME] = (1 << len(search.steps)) - 1, UNKNOWN
            marks[0, _DECISIONS] = marks[0, _CHANGES] = marks[0, _SPENT] = 0
        if depth >= 0:
            nodes += 1
            outcome = _expand(search, endgames, y, depth)
            if outcome == _COMPLETE:
                list_members(stack[depth, CHOSEN], out[found])
                found, state[DEAD_ENDS] = found + 1, 0
            depth += 1 if outcome == _DIVIDED else -1
            if outcome != _DIVIDED and depth >= 0:
                search.decisions[marks[depth, _DECISIONS] - 1, REFUSED] = 1
        if depth < 0:
            for x in (y, d - y, d + y, 2 * d - y):
                add(search.rings[FORBIDDEN], x)
            state[CASE] += 1
    state[DEPTH] = depth
    state[NODES] += nodes
    return found


@helper
def _expand(search: Search, endgames: Endgames, y: int, depth: int) -> int:
    """Work on one level: follow its last decision, and divide it by a new one unless it is finished."""
    d, level, marks, ascending = search.period, search.stack[depth], search.marks[depth], search.state[ASCENDING]
    made, before, ring = search.decisions[: marks[_DECISIONS]], i64(marks[ENDGAME]), search.rings[CHOSEN_RING]
    refused = i64(made[len(made) - 1, REFUSED]) if len(made) else 0
    endgame, x, step = i64(endgames.leads_to[before, refused]) if before else UNKNOWN, -1, 0
    if endgame == UNKNOWN:
        if not _follow(search, level, made):
            endgame = DEAD_END
        elif ascending and outranked(d, y, level[LIVE], level[CHOSEN], ring):
            return _FAILED
        else:
            x, step = _next_decision(search, level, marks, i64(made[len(made) - 1, ENTRY]) if refused else -1)
            if step < 0:
                return _FAILED
            if not (ascending or step or has_open_links(level)):
                endgame = endgame_of(endgames, level, x)
        if before:
            record_branch(endgames, before, refused, level, endgame)
    elif endgame != DEAD_END:
        replay_branch(endgames, before, refused, level)
    if endgame == DEAD_END:
        search.state[DEAD_ENDS] += 1
        return _FAILED
    undo(search.ties, marks[_CHANGES])
    if not ascending and listed_before(d, y, search.steps, made, search.ties, level, ring):
        return _FAILED
    if endgame != UNKNOWN:
        x = i64(endgames.entry[endgame])
    if x < 0:
        return _COMPLETE
    _divide(search, depth, endgame, x, step)
    return _DIVIDED


@helper
def _follow(search: Search, level: Words, made: Ints) -> bool:
    """Carry out the last decision or its refusal, and make every move that this forces. False at a dead end."""
    d = search.period
    if len(made):
        x, step = i64(made[len(made) - 1, ENTRY]), made[len(made) - 1, STEP]
        if not made[len(made) - 1, REFUSED]:
            place(d, x, search.rings, level)
            if step:
                remove(level[LIVE], (x + step) % d)
        elif not step:
            remove(level[LIVE], x)
        else:
            for p in range(len(search.steps)):
                if search.steps[p] == step:
                    add(level[LINKS + p], x)
    return settle(d, search.lists, search.steps, search.rings, level, search.state)


@helper
def _next_decision(search: Search, level: Words, marks: Ints, refused: int) -> tuple[int, int]:
    """The entry and the step of the next decision. The entry is -1 if B is complete, and the step if B is periodic.

    Witnesses come first. After a `refused` entry come those that could stand in its place, so that one choice is
    finished before the next begins. That lets rivals be judged early.
    """
    state, candidates = search.state, search.rings[ONCE]
    x, step = -1, 0
    for p in range(len(search.steps)):
        if marks[_PENDING] >> p & 1:
            if has_witness(search.steps[p], search.rings, level, level[LINKS + p], candidates):
                marks[_PENDING] ^= 1 << p
                continue
            candidate = _first(search.order, i64(0), candidates)[1]
            if candidate < 0:
                state[CONFLICT_PRIME] = p
                return -1, -1
            if not step or p == state[CONFLICT_PRIME]:
                x, step = candidate, i64(search.steps[p])
    stuck = state[ASCENDING] or state[DEAD_ENDS] > _DEAD_ENDS_BEFORE_CONFLICTS
    if x < 0 and stuck and has(level[UNCOVERED], state[CONFLICT_BEAT]):
        x = option(search.period, state[CONFLICT_BEAT], search.lists, level)
    if x >= 0:
        return x, step
    spent, first = _first(search.order, i64(marks[_SPENT]), level[LIVE])
    marks[_SPENT] = spent
    if first >= 0 and refused >= 0 and not state[ASCENDING]:
        for w in range(level.shape[1]):
            candidates[w] = level[LIVE, w] & window(search.rings[FORBIDDEN], search.period - refused, w)
        x = _first(search.order, spent, candidates)[1]
    return first if x < 0 else x, step


@helper(inline=False)
def _first(order: Words, start: int, entries: Words) -> tuple[int, int]:
    """The first set of the order, from `start` on, that has one of these entries, and the least of them. Or else -1."""
    if size_of(entries):
        for k in range(start, len(order)):
            for w in range(order.shape[1]):
                if order[k, w] & entries[w]:
                    return k, 64 * w + lowest(order[k, w] & entries[w])
    return start, -1


@helper
def _divide(search: Search, depth: int, endgame: int, x: int, step: int) -> None:
    """Make a decision. The level below takes it, and this one stays for its refusal."""
    level, below, marks = search.stack[depth], search.stack[depth + 1], search.marks
    for row in range(len(level)):
        for w in range(level.shape[1]):
            below[row, w] = level[row, w]
    decision = search.decisions[marks[depth, _DECISIONS]]
    decision[ENTRY], decision[STEP], decision[REFUSED] = x, step, 0
    marks[depth, _DECISIONS] += 1
    marks[depth, ENDGAME], marks[depth, _CHANGES] = endgame, search.ties.sizes[CHANGED]
    for mark in range(marks.shape[1]):
        marks[depth + 1, mark] = marks[depth, mark]

"""The start of the search for a table: the forbidden differences, and the cases into which it is divided."""

from vuza.counting.bits import add, has, make_ring
from vuza.jit import helper, kernel
from vuza.jit.words import FULL, Ints, Words, i64, overlay
from vuza.methods.split.level import (
    CASES,
    DEPTH,
    FORBIDDEN,
    ONCE,
    ONSETS,
    TWICE,
    VOICE,
    State,
    open_case,
    settle,
)


@kernel
def begin(
    d: int,
    free: int,
    divisors: Ints,
    work: Ints,
    lists: Ints,
    steps: Ints,
    rings: Words,
    stack: Words,
    order: Words,
    cases: Ints,
    state: State,
) -> None:
    """Find the forbidden differences, the order of the entries, and the cases of the prime that leaves the fewest."""
    for a in lists[ONSETS]:
        add(rings[VOICE], a)
    make_ring(d, rings[VOICE], rings[VOICE])
    overlay(rings[VOICE], lists[ONSETS], lists.shape[1], stack.shape[2], rings[ONCE], rings[TWICE])
    gcds, banned = work[0], work[1]  # see `gcds.forbidden_gcds`
    for e in divisors:
        for x in range(d // e):
            gcds[x * e] = e
    for x in range(d):
        banned[gcds[x]] |= has(rings[ONCE], x)
    for e in divisors:
        for r in divisors:
            if banned[e] and free % r == 0 and d % (e * r) == 0:
                banned[e * r] = 1
    for x in range(d):
        if banned[gcds[x]]:
            add(rings[FORBIDDEN], x)
    make_ring(d, rings[FORBIDDEN], rings[FORBIDDEN])
    _sort_entries(d, divisors, gcds, order)

    state[DEPTH], state[CASES] = -1, -1
    viable = work[0]
    for step in steps:
        if not has(rings[FORBIDDEN], step):
            count = _viable_cases(d, i64(step), i64(step), lists, steps, rings, stack, state, viable)
            if state[CASES] < 0 or count < state[CASES]:
                state[CASES] = count
                for i in range(count):
                    cases[i] = viable[i]
    if state[CASES] < 0:  # no period is possible: the cases only break the symmetry
        beat = 0
        while beat < d and has(rings[VOICE], beat):
            beat += 1
        cases[0] = 0
        state[CASES] = 1 if beat == d else _viable_cases(d, beat, i64(-1), lists, steps, rings, stack, state, cases)


@helper
def _sort_entries(d: int, divisors: Ints, gcds: Ints, order: Words) -> None:
    """Put the entries into the rows of `order` by falling gcd, or all into one if there is only one.

    Many complements are sums U + V, where U and V lie in small subgroups. Once U is fixed, the choices for V are
    independent of each other, so the same endgames come up for each of them.
    """
    if len(order) == 1:
        for w in range(order.shape[1]):
            order[0, w] = FULL
        return
    for row in range(len(order)):
        e = divisors[len(order) - 1 - row]
        for x in range(0, d, e):
            if gcds[x] == e:
                add(order[row], x)


@helper(inline=False)
def _viable_cases(
    d: int, beat: int, skip: int, lists: Ints, steps: Ints, rings: Words, stack: Words, state: State, out: Ints
) -> int:
    """The entries that can strike `beat` together with the entry 0."""
    count = 0
    for a in lists[ONSETS]:
        y = beat - a + d * (beat < a)
        if y != skip and open_case(d, y, rings, stack[0]) and settle(d, lists, steps, rings, stack[0], state):
            out[count] = y
            count += 1
    return count

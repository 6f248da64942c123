"""The counter's search, as a stack of tasks that can stop and go on.

A *component* is a set of live entries with no conflict outside it. Its count is the number of ways to choose the
`needed` entries from it. That is a sum over the entries that can strike one beat, and each term is the product of
the counts of the components that remain. The tasks compute this on a stack of numbers:

    COMPONENT   multiply the top number by a remembered count; or else push 0, and plan REMEMBER and the BRANCHes
    BRANCH      place an entry and what it forces, push its weight, and plan ADD and the COMPONENTs
    ADD         add the finished product to the sum below it
    REMEMBER    store the finished sum, and multiply the product below by it

A task lies on the stack as its fields and then its kind. COMPONENT and REMEMBER are their entries, how many these
are, and `needed`. BRANCH is where its component's entries start and end, `needed`, the entry and its weight.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from vuza.counting.bits import add, size_of
from vuza.counting.board import Board, draw, place, reach, settle, take_component
from vuza.counting.choice import Choice, choose
from vuza.counting.memo import Memo, has_room, recall, remember
from vuza.counting.numbers import add_top, is_zero, multiply_top, push
from vuza.counting.symmetry import Labels, Trees, find_orbits, renumber
from vuza.jit import helper, kernel
from vuza.jit.words import ZERO, Ints, Words, i64, lowest, u64

COMPONENT, BRANCH, ADD, REMEMBER = range(4)
TASKS_TOP, NUMBERS_TOP, NODES = range(3)
NO_ENTRY = -1


class Search(NamedTuple):
    tasks: Ints
    numbers: Words
    state: NDArray[np.int64]
    live: Words
    other: Words
    key: Words
    choice: Choice


@kernel
def run(
    board: Board, trees: Trees, labels: Labels, search: Search, memo: Memo, floor: int, room: Ints, last_node: int
) -> None:
    """Work until only the first `floor` places of the tasks are left, a stack lacks `room`, or at the last node."""
    tasks, numbers, state = search.tasks, search.numbers, search.state
    while state[TASKS_TOP] > floor and state[NODES] < last_node:
        top, height = state[TASKS_TOP], state[NUMBERS_TOP]
        if top + room[0] > len(tasks) or height + room[1] > len(numbers) or not has_room(memo, room[2]):
            return
        kind = tasks[top - 1]
        if kind == BRANCH:
            state[NODES] += 1
            _branch(board, search)
        elif kind == ADD:
            state[TASKS_TOP], state[NUMBERS_TOP] = top - 1, add_top(numbers, height)
        else:
            _component(board, trees, labels, search, memo)


@helper
def _branch(board: Board, search: Search) -> None:
    tasks, numbers, live, size = search.tasks, search.numbers, search.live, len(board.onsets)
    top = search.state[TASKS_TOP] - 6
    search.state[TASKS_TOP] = top
    needed, entry, weight = i64(tasks[top + 2]), tasks[top + 3], tasks[top + 4]
    draw(tasks[tasks[top] : tasks[top + 1]], live)
    if entry != NO_ENTRY:
        placed = place(board, live, entry)
        needed = needed - placed if placed > 0 else -1
    needed = settle(board, live, needed, search.other)
    if needed < 0:
        return
    height = push(numbers, search.state[NUMBERS_TOP], weight)
    tasks[top] = ADD
    top += 1
    for w in range(len(live)):
        while live[w]:
            count = take_component(board, live, 64 * w + lowest(live[w]), tasks[top:])
            beats = reach(board, tasks[top : top + count], search.other) if size_of(live) else needed * size
            if beats % size:
                return
            needed -= beats // size
            if beats == size:
                height = multiply_top(numbers, push(numbers, height, count))
            else:
                top += count + 3
                tasks[top - 3], tasks[top - 2], tasks[top - 1] = count, beats // size, COMPONENT
    search.state[TASKS_TOP], search.state[NUMBERS_TOP] = top, height


@helper
def _component(board: Board, trees: Trees, labels: Labels, search: Search, memo: Memo) -> None:
    """Carry out a task of the kind COMPONENT or REMEMBER."""
    tasks, numbers, state, key = search.tasks, search.numbers, search.state, search.key
    top, height = state[TASKS_TOP], state[NUMBERS_TOP]
    start, needed = top - 3 - tasks[top - 3], tasks[top - 2]
    entries = tasks[start : top - 3]
    state[TASKS_TOP] = start
    if tasks[top - 1] == COMPONENT and is_zero(numbers, height):
        return
    symmetric = _name(board, trees, labels, entries, needed, key)
    if tasks[top - 1] == REMEMBER:
        remember(memo, key, numbers, height)
        state[NUMBERS_TOP] = multiply_top(numbers, height)
        return
    known = recall(memo, key, numbers, height)
    if known >= 0:
        state[NUMBERS_TOP] = multiply_top(numbers, known)
        return
    if symmetric:
        find_orbits(trees, labels, entries, key[1:])
    for i in range(len(entries)):
        search.choice.orbit[entries[i]] = labels.orbit[i] if symmetric else entries[i]
    tasks[top - 1] = REMEMBER
    for i in range(choose(board, search.choice, entries, search.live)):
        tasks[top], tasks[top + 1], tasks[top + 2] = start, start + len(entries), needed
        tasks[top + 3], tasks[top + 4], tasks[top + 5] = search.choice.options[i], search.choice.weights[i], BRANCH
        top += 6
    state[TASKS_TOP], state[NUMBERS_TOP] = top, push(numbers, height, 0)


@helper
def _name(board: Board, trees: Trees, labels: Labels, entries: Ints, needed: int, key: Words) -> bool:
    """Write the component's key. Returns whether it is renumbered, which a map or a vast tree rules out."""
    bits = key[1:]
    for w in range(len(bits)):
        bits[w] = ZERO
    symmetric = len(board.image) == 0 and len(trees.parent) < 32 * len(entries) + 256
    if symmetric:
        renumber(trees, labels, entries, bits)
    else:
        shift = 0 if len(board.image) else board.n
        for x in entries:
            shift = min(shift, x)
        for x in entries:
            add(bits, x - shift)
    length = len(key)
    while key[length - 1] == ZERO:
        length -= 1
    key[0] = u64(length) | u64(2 * needed + symmetric) << u64(32)
    return symmetric

"""One count of exact covers, which can be run in instalments."""

from collections.abc import Callable, Sequence

import numpy as np
from numpy.typing import NDArray

from vuza.algebra.arithmetic import divisors
from vuza.counting.board import board_of
from vuza.counting.choice import choice_for
from vuza.counting.memo import empty_memo, prepare_memo, with_room
from vuza.counting.numbers import value_on_top
from vuza.counting.search import BRANCH, NO_ENTRY, NODES, NUMBERS_TOP, TASKS_TOP, Search, run
from vuza.counting.symmetry import labels_for, trees_of

_WORK_PER_CALL = 1 << 22  # the kernel returns this often, so that Ctrl-C and a time limit are heard


class Covers:
    """The sets without a forbidden difference that tile with the rhythm.

    `forbidden` must hold 0 and the rhythm's own differences, and depend only on the gcd with n. With a map
    x -> ux + t, only the sets that it leaves as they are count.
    """

    def __init__(
        self, onsets: Sequence[int], forbidden: NDArray[np.bool_], fixed_by: tuple[int, int] | None = None
    ) -> None:
        n, size = len(forbidden), len(onsets)
        words, digits = (n + 63) // 64, n // size * size.bit_length() // 32 + 4
        self._board = board_of(onsets, forbidden, (fixed_by[0] * np.arange(n) + fixed_by[1]) % n if fixed_by else ())
        self._trees = trees_of(n)
        self._labels = labels_for(n, self._trees)
        self._room = np.array([3 * n + 6 * size + 8, 3 * digits, words + digits + 2], dtype=np.int32)
        self._memo = empty_memo(int(self._room[2]))
        if fixed_by is None:  # each entry lies in the same share of the complements, so put one at 0
            entries, first = np.arange(n), [0, size]
        else:
            entries, first = _with_allowed_orbit(forbidden, *fixed_by), [NO_ENTRY, 1]
        live, other, key = (np.zeros(length, dtype=np.uint64) for length in (words, words, words + 1))
        stacks = np.zeros(0, dtype=np.int32), np.zeros(1, dtype=np.uint64), np.zeros(3, dtype=np.int64)
        self._search = Search(*stacks, live, other, key, choice_for(n, size))
        self._ask(entries, n // size, *first)

    def _ask(self, entries: np.ndarray, needed: int, entry: int, weight: int) -> None:
        """Put one task on the stack, and the sum so far, 0, on that of the numbers."""
        self._floor, search = len(entries), self._search
        task = np.concatenate([entries, [0, len(entries), needed, entry, weight, BRANCH]], dtype=np.int32)
        self._search = search._replace(tasks=_at_least(search.tasks, len(task)))
        self._search.tasks[: len(task)], search.numbers[0] = task, 0
        search.state[TASKS_TOP], search.state[NUMBERS_TOP] = len(task), 1

    def ways(self, entries: np.ndarray, needed: int, entry: int = NO_ENTRY) -> int:
        """The number of ways to finish a cover with so many of these live entries, this one among them.

        Earlier counts are remembered.
        """
        self._ask(entries, needed, entry, 1)
        return self.count() or 0

    @property
    def nodes(self) -> int:
        return int(self._search.state[NODES])

    def count(self, nodes: float = np.inf, tick: Callable[[], None] = lambda: None) -> int | None:
        """The count, or None if it needs more than so many further nodes. The next call goes on from there."""
        last, state = self.nodes + nodes, self._search.state
        while state[TASKS_TOP] > self._floor:
            if self.nodes >= last:
                return None
            tick()
            self._make_room()
            pause = int(min(last, self.nodes + _WORK_PER_CALL // self._board.n + 1))
            run(self._board, self._trees, self._labels, self._search, self._memo, self._floor, self._room, pause)
        return value_on_top(self._search.numbers, int(state[NUMBERS_TOP]))

    def _make_room(self) -> None:
        search, (for_tasks, for_numbers, for_record) = self._search, self._room.tolist()
        self._search = search._replace(
            tasks=_at_least(search.tasks, search.state[TASKS_TOP] + for_tasks),
            numbers=_at_least(search.numbers, search.state[NUMBERS_TOP] + for_numbers),
        )
        self._memo = with_room(self._memo, for_record)


def prepare_counter() -> None:
    """Load or compile every kernel of the counter."""
    Covers([0, 1], np.array([True, True])).count()
    prepare_memo()


def _at_least(stack: np.ndarray, length: int) -> np.ndarray:
    if len(stack) >= length:
        return stack
    longer = np.empty(3 * length, dtype=stack.dtype)
    longer[: len(stack)] = stack
    return longer


def _with_allowed_orbit(forbidden: NDArray[np.bool_], u: int, t: int) -> NDArray[np.int64]:
    """The entries whose orbit holds no forbidden difference.

    Powers of the map that generate the same group move an entry by differences with the same gcd. So it is enough to
    try those whose exponent divides the order.
    """
    n, x = len(forbidden), np.arange(len(forbidden))
    powers = [(u % n, t % n)]
    while powers[-1] != (1 % n, 0):
        powers.append((u * powers[-1][0] % n, (u * powers[-1][1] + t) % n))
    for k in divisors(len(powers))[:-1]:
        moved = ((powers[k - 1][0] - 1) * x + powers[k - 1][1]) % n
        x = x[(moved == 0) | ~forbidden[moved]]
    return x

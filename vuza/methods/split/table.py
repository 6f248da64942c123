"""The table for one period d: the aperiodic complements in Z_d, one from each translation class, lazily.

An exact-cover search that builds neither periodic complements nor translates:

- B lacks the period d/p just if it has a difference y in d/p - A other than d/p. Translate that pair to
  {0, y}. Each y is a *case*, and forbids the differences of the cases before it.
- For each other prime the search branches on a *witness*, an x in B whose partner x + d/p is not: either
  x is one, or x is *linked* to its partner from then on.
- Of the translates that put some pair of the case at {0, y}, only one survives.
"""

from math import ceil, inf

import numpy as np

from vuza.algebra.arithmetic import divisors, primes
from vuza.jit.words import LANES, Ints, Words
from vuza.methods.split.cases import begin
from vuza.methods.split.cosets import free_part
from vuza.methods.split.endgames import UNKNOWN, endgames_for
from vuza.methods.split.level import ASCENDING, CASE, CASES, LINKS, NODES, PASSES
from vuza.methods.split.rivals import COMPARED, no_ties
from vuza.methods.split.search import ENDGAME, Search, next_rows

_FIRST_PAGE_ROWS = 256
_PAGE_ONSETS = 1 << 15
_PAGE_WORK = 1 << 22
_GROWTH = 16
_UNUSED_TIES, _UNUSED_ENDGAMES = no_ties(1, 0), endgames_for(1, 0)  # an ascending search leaves these as they are


class Table:
    """The table of one period, read page by page. `onsets` must contain 0, and their number divide the period.

    The search branches on the entries of small subgroups first, and remembers its endgames. With `ascending` it takes
    the entries by size, keeps the least translate, and remembers nothing. That is quicker to start and slower for each
    row, so it suits the short tables that are glued together. It can also search for long in vain, so if its first page
    is empty, the table starts again in the other way. An `order`, as `Search` has one, replaces that by subgroups.
    """

    def __init__(
        self, period: int, onsets: tuple[int, ...], ascending: bool = False, order: Words | None = None
    ) -> None:
        self.period = period
        self.size = period // len(onsets)
        self._onsets, self._abandoned_nodes = onsets, 0
        self._page_nodes = ceil(_PAGE_WORK / (len(onsets) * ceil(period / 64)))
        self._start(ascending)
        if order is not None:
            self._search: Search = self._search._replace(order=order)

    def _start(self, ascending: bool) -> None:
        period, onsets = self.period, self._onsets
        steps = np.array([period // p for p in primes(self.size)], dtype=np.int32)
        words, levels = (period + 63) // 64, self.size + len(steps) + 2
        self._search = search = Search(
            period,
            lists=np.array([onsets, [period - a for a in onsets], onsets], dtype=np.int32),
            steps=steps,
            rings=np.zeros((6, 2 * words + 1 + LANES), dtype=np.uint64),
            stack=np.empty((levels, LINKS + len(steps), words), dtype=np.uint64),
            marks=np.empty((levels, 5), dtype=np.int32),
            decisions=np.empty((period * (1 + len(steps)) + levels, 3), dtype=np.int32),
            ties=_UNUSED_TIES if ascending else no_ties(period, len(steps)),
            order=np.zeros((1 if ascending else len(divisors(period)), words), dtype=np.uint64),
            cases=np.empty(len(onsets), dtype=np.int32),
            state=np.zeros(9, dtype=np.int64),
        )
        search.state[ASCENDING] = ascending
        self._endgames = _UNUSED_ENDGAMES if ascending else endgames_for(words, _GROWTH)
        self._next_growth = inf if ascending else 1
        self._rows, self._most_rows = _FIRST_PAGE_ROWS, (1 if ascending else 8) * _PAGE_ONSETS // self.size + 1
        free = free_part(period, len(onsets))
        factors, work = np.array(divisors(period), dtype=np.int32), np.zeros((2, period + 1), dtype=np.int32)
        arrays = search.lists, steps, search.rings, search.stack, search.order, search.cases, search.state
        begin(period, free, factors, work, *arrays)

    @property
    def exhausted(self) -> bool:
        return bool(self._search.state[CASE] >= self._search.state[CASES])

    @property
    def nodes(self) -> int:
        return self._abandoned_nodes + int(self._search.state[NODES])

    @property
    def work(self) -> int:
        """What the search has cost so far. The weights are measured nanoseconds."""
        state, words = self._search.state, self._search.stack.shape[2]
        return int(words * (4 * state[NODES] + 24 * state[PASSES]) + 5 * self._search.ties.sizes[COMPARED])

    def make_room_for(self, nodes: int) -> None:
        """Begin a new memory of endgames, which is to last until the search has had so many nodes."""
        self._endgames = endgames_for(self._search.stack.shape[2], nodes)
        self._search.marks[:, ENDGAME], self._next_growth = UNKNOWN, nodes

    def page(self, most_nodes: int | None = None) -> Ints:
        """The next rows, after a bounded amount of work. There may be none although more will come."""
        out = np.empty((min(most_nodes or self._rows, self._most_rows), self.size), dtype=np.int32)
        self._rows = 4 * len(out)
        if self.nodes >= self._next_growth:  # a short search is spared the cost of a large memory
            self.make_room_for(_GROWTH * self.nodes)
        is_first = self.nodes == 0
        found = next_rows(self._search, self._endgames, most_nodes or self._page_nodes, out)
        if is_first and not found and self._search.state[ASCENDING] and not self.exhausted:
            self._abandoned_nodes = self.nodes
            self._start(ascending=False)
        return out[:found]

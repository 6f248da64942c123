"""Choosing the order in which a table's search takes the entries, by trying a few.

An order is good if it finishes one independent choice before it begins the next, as the same endgames then come up
again and again. Which order does that depends on the tile, and a bad one costs up to ten times as much for each row.
The searches are judged by a count of their work, not by a clock, so a tile is always listed in the same order.
"""

from collections import deque
from collections.abc import Iterator
from math import inf

import numpy as np

from vuza.algebra.arithmetic import primes
from vuza.counting.bits import words_of
from vuza.jit.words import Ints, Words
from vuza.methods.split.table import Table

PERIODS = range(512, 20_000)
"""Where a race pays. Below, every order is quick. Above, a short trial gives too few rows to judge by."""

# These are in the unit of `Table.work`, which is about a nanosecond.
_GOOD_ENOUGH = 400
"""For one row."""
_TRIAL, _LONG_TRIAL = 2_000_000, 12_000_000
"""The usual order gets the long one, as it is slow to fill its memory of endgames."""

_MARGIN = 1.3
"""Another order must be so much cheaper, as it may hold up less well than the usual one later in the search."""
_LEAST_NODES, _EXPECTED_NODES = 100, 1_000_000


class Race:
    """Reads like a `Table`. The race is held when the first page is asked for."""

    def __init__(self, period: int, onsets: tuple[int, ...]) -> None:
        self.period, self._onsets = period, onsets
        self._best = _Trial(Table(period, onsets))
        self._nodes_of_losers, self._is_decided = 0, False

    @property
    def exhausted(self) -> bool:
        return self._best.table.exhausted and not self._best.pages

    @property
    def nodes(self) -> int:
        return self._nodes_of_losers + self._best.table.nodes

    def page(self) -> Ints:
        if not self._is_decided:
            self._decide()
            self._is_decided = True
        return self._best.pages.popleft() if self._best.pages else self._best.table.page()

    def _decide(self) -> None:
        usual = self._best
        if usual.cost_up_to(_TRIAL) <= _GOOD_ENOUGH or (cost := usual.cost_up_to(_LONG_TRIAL)) <= _GOOD_ENOUGH:
            return
        to_beat = cost / _MARGIN
        for order in other_orders(self.period, usual.table.size):
            other = _Trial(Table(self.period, self._onsets, order=order))
            if (cost := other.cost_up_to(_TRIAL)) < to_beat:
                self._best, other, to_beat = other, self._best, cost
            self._nodes_of_losers += other.table.nodes


class _Trial:
    """A search whose rows are held back."""

    def __init__(self, table: Table) -> None:
        self.table = table
        self.pages: deque[Ints] = deque()
        table.make_room_for(_EXPECTED_NODES)

    def cost_up_to(self, work: int) -> float:
        """Search until so much work is done. Returns the work for a row in the second half, or 0 if the table ends."""
        self._rows_up_to(work // 2)
        before, rows = self.table.work, self._rows_up_to(work)
        if self.table.exhausted:
            return 0
        return (self.table.work - before) / rows if rows else inf

    def _rows_up_to(self, work: int) -> int:
        table, rows = self.table, 0
        while table.work < work and not table.exhausted:
            nodes_left = (work - table.work) * table.nodes // max(table.work, 1)
            self.pages.append(table.page(max(_LEAST_NODES, min(nodes_left, 2 * table.nodes))))
            rows += len(self.pages[-1])
        return rows


def other_orders(period: int, size: int) -> Iterator[Words]:
    """By the residue modulo the largest prime, by falling gcd with the size of a complement, and by rising gcd."""
    entries = np.arange(period)
    for keys in entries % max(primes(period)), -np.gcd(entries, size), np.gcd(entries, period):
        yield np.array([words_of(keys == key) for key in np.unique(keys)])

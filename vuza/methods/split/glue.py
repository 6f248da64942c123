"""Choosing a table entry and a shift for each coset, so that every aperiodic class comes up once.

Entries are numbered as they arrive, page by page, from all the periods in turn. Each new entry takes
coset 0 and is combined with itself and the entries before it, so no table has to be complete, or even
finite in practice, before the first results. An entry is kept only while a later one may need it.
"""

from collections.abc import Iterator
from dataclasses import dataclass, field
from functools import lru_cache
from math import gcd

import numpy as np

from vuza.algebra.arithmetic import divisors, primes
from vuza.jit import helper, kernel
from vuza.jit.words import Ints
from vuza.methods.split import race
from vuza.methods.split.cosets import Core, quotient
from vuza.methods.split.table import Table

# A page of the pool is a row of these.
FIRST, PERIOD, SIZE, OFFSET, _REACHES = range(5)
# For each coset the walk holds these. `_CYCLE` is the length of the pattern that the entries so far repeat.
_ENTRY, _SHIFT, _SHIFTS, _LCM, _LACKING, _CYCLE = range(6)

_NEVER = 1 << 30
_FIRST_BATCH_ROWS = 2048
_BATCH_ONSETS = 1 << 20

_Rows = Table | race.Race


@dataclass(frozen=True)
class Pool:
    """Table entries in order of arrival. Never changed, so other threads can read it."""

    pages: Ints = field(default_factory=lambda: np.zeros((0, 5), dtype=np.int32))
    page_of: Ints = field(default_factory=lambda: np.zeros(0, dtype=np.int32))
    onsets: Ints = field(default_factory=lambda: np.zeros(0, dtype=np.int32))

    def with_page(self, rows: Ints, period: int, reaches: int) -> "Pool":
        page = np.array([[len(self.page_of), period, rows.shape[1], len(self.onsets), reaches]], dtype=np.int32)
        page_of = np.concatenate([self.page_of, np.full(len(rows), len(self.pages), dtype=np.int32)])
        return Pool(np.concatenate([self.pages, page]), page_of, np.concatenate([self.onsets, rows.ravel()]))


Batch = tuple[Pool, Ints]
"""Recipes, and the pool that they refer to. A recipe is g entries, g shifts, and the cycle of the entries."""


def batch_of(n: int, rows: Ints) -> Batch:
    """Sorted sets of Z_n as a batch, in which each is the entry of a single coset."""
    recipes = np.zeros((len(rows), 3), dtype=np.int32)
    recipes[:, 0], recipes[:, 2] = np.arange(len(rows)), 1
    return Pool().with_page(rows, n, 0), recipes


class Gluing:
    """Iterates over batches that together hold every aperiodic class. With `for_one`, the first class comes soonest."""

    def __init__(self, core: Core, for_one: bool = False) -> None:
        self._core = core
        g, m = core.cosets, core.modulus
        self._tables = _tables_of(core, for_one)
        # The periods must have the lcm m: for each prime, one of them must reach its full power in m.
        self._goal = (1 << len(primes(m))) - 1
        self._reaches = {t: sum((m // t.period % p > 0) << i for i, p in enumerate(primes(m))) for t in self._tables}
        self._most_rows = _BATCH_ONSETS * len(core.onsets) // (g * m) + 1
        self._rows = min(_FIRST_BATCH_ROWS, self._most_rows // 8 + 1)

    @property
    def nodes(self) -> int:
        return sum(table.nodes for table in self._tables)

    def __iter__(self) -> Iterator[Batch]:
        g, reaches = self._core.cosets, self._reaches
        pool = Pool()
        waiting = [table for table in self._tables if not table.exhausted]
        filled: set[_Rows] = set()
        while waiting:
            for table in list(waiting):
                if not self._completes([table], g - 1, filled.union(waiting)):
                    waiting.remove(table)
                    continue
                if table in filled and not self._completes([table], g - 1, filled):
                    continue  # it has no partner yet: let the others search
                rows = table.page()
                if table.exhausted:
                    waiting.remove(table)
                if not len(rows):
                    continue
                filled.add(table)
                extended = pool.with_page(rows, table.period, reaches[table])
                if self._completes([table], g - 1, filled):
                    yield from self._batches(extended, filled)
                if any(self._completes([table, later], g - 2, filled.union(waiting)) for later in waiting):
                    pool = extended

    def _completes(self, chosen: list[_Rows], spare: int, others: set[_Rows]) -> bool:
        """Whether `spare` more entries from the other tables can bring the lcm up to m."""
        lacking = self._goal
        for table in chosen:
            lacking &= ~self._reaches[table]
        return bool(self._needs(others)[lacking] <= spare)

    def _needs(self, tables: set[_Rows]) -> Ints:
        return _fewest_entries(self._goal, frozenset(self._reaches[table] for table in tables))

    def _batches(self, pool: Pool, filled: set[_Rows]) -> Iterator[Batch]:
        """The recipes whose coset 0 is on the pool's last page."""
        g = self._core.cosets
        walk = np.zeros((6, g), dtype=np.int32)
        walk[_ENTRY, 0] = len(pool.page_of)
        coset = 0
        while coset >= 0:
            out = np.empty((self._rows, 2 * g + 1), dtype=np.int32)
            found, coset = _recipes(pool.pages, pool.page_of, self._needs(filled), walk, coset, out)
            if found == self._rows:
                self._rows = min(2 * found, self._most_rows)
            if found:
                yield pool, out[:found]


def _tables_of(core: Core, for_one: bool) -> list[_Rows]:
    m = core.modulus
    if core.cosets > 1:
        return [Table(d, folded, ascending=True) for d in divisors(m) if (folded := quotient(core.onsets, d))]
    if not (folded := quotient(core.onsets, m)):
        return []
    return [race.Race(m, folded) if m in race.PERIODS and not for_one else Table(m, folded)]


@lru_cache(maxsize=256)
def _fewest_entries(goal: int, offers: frozenset[int]) -> Ints:
    """For each set of primes, the fewest entries whose periods reach them all."""
    needs = [0]
    for lacking in range(1, goal + 1):
        needs.append(min([_NEVER, *(needs[lacking & ~offer] + 1 for offer in offers if lacking & offer)]))
    return np.array(needs, dtype=np.int32)


@kernel
def _recipes(pages: Ints, page_of: Ints, needs: Ints, walk: Ints, coset: int, out: Ints) -> tuple[int, int]:
    """Fill `out`. `coset` is where the walk stands: g while it turns the shifts, and -1 at the end."""
    g, found = walk.shape[1], 0
    while coset >= 0 and found < len(out):
        if coset < g:
            coset = _next_entry(pages, page_of, needs, walk, coset)
            continue
        for r in range(g):
            out[found, r], out[found, g + r] = walk[_ENTRY, r], walk[_SHIFT, r]
        out[found, 2 * g] = walk[_CYCLE, g - 1]
        found += 1
        r = g - 1
        while r >= 0 and walk[_SHIFT, r] + 1 == walk[_SHIFTS, r]:
            walk[_SHIFT, r] = 0
            r -= 1
        if r >= 0:
            walk[_SHIFT, r] += 1
        else:
            coset = g - 1
    return found, coset


@helper
def _next_entry(pages: Ints, page_of: Ints, needs: Ints, walk: Ints, r: int) -> int:
    """Give coset r its next lower entry, and return the coset to turn to.

    The entries form a necklace, the greatest of their rotations, built as by Fredricksen, Kessler and
    Maiorana: an entry may not exceed the one a cycle before it.
    """
    g = walk.shape[1]
    lacking = walk[_LACKING, r - 1] if r else len(needs) - 1
    entry = walk[_ENTRY, r] - 1
    while entry >= 0 and needs[lacking & ~pages[page_of[entry], _REACHES]] > g - 1 - r:
        entry = pages[page_of[entry], FIRST] - 1
    if entry < (0 if r else pages[len(pages) - 1, FIRST]):
        return r - 1
    period, lcm = pages[page_of[entry], PERIOD], walk[_LCM, r - 1] if r else 1
    cycle = walk[_CYCLE, r - 1] if r else 1
    if r and entry != walk[_ENTRY, r - cycle]:
        cycle = r + 1
    shifts = gcd(lcm, period)  # translations that fix the earlier cosets undo the other shifts
    walk[_ENTRY, r], walk[_SHIFTS, r], walk[_LCM, r] = entry, shifts, lcm // shifts * period
    walk[_LACKING, r], walk[_CYCLE, r] = lacking & ~pages[page_of[entry], _REACHES], cycle
    if r + 1 == g:
        return g if g % cycle == 0 else r
    walk[_ENTRY, r + 1] = walk[_ENTRY, r + 1 - cycle] + 1
    return r + 1

"""Confirming the box counts of a side, and first of all those on which completeness depends.

To claim that a cell has no tiles of its own is a refutation, as a family could hide there. The claim is proved in one
of two ways:

- the second counter repeats the count of the cell and those of all the cells inside it;
- or SAT shows that the cell has no tile at all, or that its tiles use no gcd outside a smaller cell.

Once that is done for every such cell, each tile lies in a cell of one of the families. A representative shows that the
family is not empty, and `tiles_with` that it differs from the others. The remaining counts decide only how many members
the families have.
"""

from collections.abc import Iterable
from contextlib import ExitStack, closing
from dataclasses import dataclass, field
from functools import cache

from vuza_check.errors import require
from vuza_check.recount import count_again
from vuza_check.refutations import Refuter
from vuza_check.splits import Gcds, Side


@dataclass
class BoxCounts:
    """What the certificate claims of one side, and how much of that is confirmed so far."""

    side: Side
    within: dict[Gcds, int]
    """For each cell, the classes that have only its gcds."""
    empty: set[Gcds]
    """The cells that these counts leave no classes of their own."""
    confirmed: set[Gcds] = field(default_factory=set)
    shown_empty: set[Gcds] = field(default_factory=set)
    """By SAT."""

    @property
    def unconfirmed(self) -> set[Gcds]:
        return self.within.keys() - self.confirmed

    @property
    def open_cells(self) -> set[Gcds]:
        """The cells that are claimed to be empty, and may yet hide a family."""
        return {cell for cell in self.empty - self.shown_empty if any(inner <= cell for inner in self.unconfirmed)}

    @property
    def needed_for_completeness(self) -> set[Gcds]:
        open_cells = self.open_cells
        return {inner for inner in self.unconfirmed if any(inner <= cell for cell in open_cells)}

    def attempt(self, cells: Iterable[Gcds], seconds: float, conflicts: int) -> None:
        """Spend at most so much on the count of each cell, the smallest first. Raises `Wrong` at a false one."""
        with ExitStack() as stack:
            refuter = cache(lambda: stack.enter_context(closing(Refuter(self.side, self.side.free))))
            for cell in sorted(cells, key=lambda cell: (len(cell), sorted(cell))):
                equal = [inner for inner in self.within if inner < cell and self.within[inner] == self.within[cell]]
                if self._counts_the_same(cell, seconds):
                    self.confirmed.add(cell)
                elif not self.within[cell] and self._has_no_tile(cell, refuter(), conflicts):
                    self.shown_empty.add(cell)
                    self.confirmed.add(cell)
                elif self.within[cell] and equal:
                    inner = max(equal, key=lambda inner: (inner in self.confirmed, len(inner), sorted(inner)))
                    if self._stays_within(cell, inner, refuter(), conflicts):
                        self.shown_empty.add(cell)
                        if inner in self.confirmed:
                            self.confirmed.add(cell)

    def _counts_the_same(self, cell: Gcds, seconds: float) -> bool:
        classes = count_again(self.side, cell, seconds) if seconds > 0 else None
        claim = f"the count {self.within[cell]} for the gcds {sorted(cell)}"
        require(classes in (None, self.within[cell]), f"{claim} is false: {self.side} has {classes} classes there")
        return classes is not None

    def _has_no_tile(self, cell: Gcds, refuter: Refuter, conflicts: int) -> bool:
        has_tile = refuter.has_tile(cell, conflicts)
        require(not has_tile, f"the count 0 for the gcds {sorted(cell)} is false: {self.side} has a tile there")
        return has_tile is False

    def _stays_within(self, cell: Gcds, inner: Gcds, refuter: Refuter, conflicts: int) -> bool:
        """Rule out the other gcds one by one. Each that is gone makes the next question easier."""
        allowed = cell
        for d in sorted(cell - inner, reverse=True):
            has_tile = refuter.has_tile(allowed, conflicts, with_gcd=d)
            require(
                not has_tile, f"{self.side} has a tile with the gcd {d} that the count for {sorted(cell)} leaves out"
            )
            if has_tile is False:
                allowed -= {d}
        return allowed == inner

"""How many tiles of one side make do with given free gcds."""

from collections.abc import Callable
from functools import cached_property
from math import inf

from vuza.census.masks import Mask
from vuza.census.relaxation import Relaxation
from vuza.census.splits import Side
from vuza.counting.count import Counts, Known, Unfinished

_NODES_BETWEEN_TICKS = 2000


class TileCounter:
    """Answers questions about the tiles of one side.

    Each answer is a fact about the side, whatever was asked before. `tick` is called often, and may raise.
    """

    def __init__(self, side: Side, tick: Callable[[], None]) -> None:
        self.side, self.nodes = side, 0
        self.refuted: list[Mask] = []
        """Sets of gcds that no tile makes do with, although the linear program has solutions."""
        self._tick = tick
        self._counts: dict[Mask, int] = {}
        self._known: Known = {}

    @cached_property
    def relaxation(self) -> Relaxation:
        return Relaxation(self.side)

    def usable(self, allowed: Mask) -> Mask:
        """The allowed gcds, without those that the linear program shows no tile within them to have."""
        self._tick()
        return self.relaxation.usable(allowed)

    def count(self, allowed: Mask, nodes: float = inf) -> int:
        """Count the translation classes of the aperiodic tiles within the allowed gcds.

        If that takes more than the given nodes, it raises `Unfinished`, and the next call goes on from there.
        """
        side, allowed, last = self.side, self.usable(allowed), self.nodes + nodes
        if not all(allowed & gcds for gcds in side.required):
            return 0
        while allowed not in self._counts:
            self._tick()
            instalment = min(last - self.nodes, _NODES_BETWEEN_TICKS)
            counts = Counts(side.other.standard, side.gcds(~allowed), self._known, instalment)
            try:
                self._counts[allowed] = counts.translation_classes(side.periodic)
            except Unfinished:
                if self.nodes + counts.nodes >= last:
                    raise
            finally:
                self.nodes += counts.nodes
        return self._counts[allowed]

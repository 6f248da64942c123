"""Covering all the canons of a split with a few boxes.

A *box* is a pair of disjoint sets of free gcds. Each tile of the first side that makes do with the first set tiles
with each tile of the second side that makes do with the second (Sands).
"""

from vuza.census.masks import singles
from vuza.census.sharing import Sharing, Sharings, one_sided
from vuza.census.tile_counter import TileCounter
from vuza.counting.count import Unfinished

_FIRST_NODES = 50


def boxes_of(counters: tuple[TileCounter, TileCounter]) -> list[Sharing]:
    """Boxes with tiles on both sides, such that every canon lies in one.

    Each clause holds for the gcds of every canon that is in no box yet. So when no sharing is left, no canon is.
    """
    everything, sharings, boxes = counters[0].side.everything, Sharings(), []
    for side, counter in enumerate(counters):
        for gcds in counter.side.required:
            sharings.require(one_sided(side, gcds))
    for sharing in sharings:
        if any(_learn(sharings, counter, side, sharing) for side, counter in enumerate(counters)):
            continue
        second = counters[1].usable(everything & ~sharing[0]) | sharing[1]
        box = counters[0].usable(everything & ~second) | sharing[0], second
        outside = everything & ~box[0], everything & ~box[1]
        if (empty := _empty_side(counters, box)) is None:
            boxes.append(box)
            sharings.require(outside)
        else:
            counters[empty].refuted.append(box[empty])
            sharings.require(one_sided(empty, outside[empty]))
    return boxes


def _learn(sharings: Sharings, counter: TileCounter, side: int, sharing: Sharing) -> bool:
    """Add a clause if the linear program shows that this side cannot use its share."""
    share, everything, required = sharing[side], counter.side.everything, counter.side.required
    usable = counter.relaxation.seemingly_usable(share)
    for wanted in (*required, *singles(share & ~usable)):
        if not wanted & usable:
            widest = counter.relaxation.widened(share, wanted, last=sharing[1 - side])
            unusable = widest & ~counter.usable(widest)
            if not wanted & widest & ~unusable:
                when = 0 if wanted in required else unusable
                sharings.require(one_sided(side, everything & ~widest), when=one_sided(side, when))
                return True
    return False


def _empty_side(counters: tuple[TileCounter, TileCounter], box: Sharing) -> int | None:
    """A side of the box without tiles. Both are counted in turns, as one is often far easier."""
    nodes, unfinished = _FIRST_NODES, [0, 1]
    while unfinished:
        for side in unfinished.copy():
            try:
                if counters[side].count(box[side], nodes) == 0:
                    return side
                unfinished.remove(side)
            except Unfinished:
                pass
        nodes *= 2
    return None

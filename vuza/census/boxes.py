"""Covering all the canons of a split with a few boxes.

A *box* is a pair of disjoint sets of free gcds. Each tile of the first side that makes do with the first set tiles
with each tile of the second side that makes do with the second (Sands).
"""

from vuza.census.masks import Mask, singles
from vuza.census.sharing import Sharing, Sharings, one_sided
from vuza.census.tally import Tally
from vuza.counting.count import Unfinished

_FIRST_NODES = 50


def boxes_of(tallies: tuple[Tally, Tally]) -> list[Sharing]:
    """Boxes with tiles on both sides, such that every canon lies in one.

    Each clause holds for the gcds of every canon that is in no box yet. So when no sharing is left, no canon is.
    """
    everything, sharings, boxes = tallies[0].side.everything, Sharings(), []
    for side, tally in enumerate(tallies):
        for gcds in tally.side.required:
            sharings.require(one_sided(side, gcds))
    for sharing in sharings:
        if any(_learn(sharings, tally, side, sharing) for side, tally in enumerate(tallies)):
            continue
        second = tallies[1].usable(everything & ~sharing[0]) | sharing[1]
        box = tallies[0].usable(everything & ~second) | sharing[0], second
        outside = everything & ~box[0], everything & ~box[1]
        if (empty := _empty_side(tallies, box)) is None:
            boxes.append(box)
            sharings.require(outside)
        else:
            tallies[empty].refuted.append(box[empty])
            sharings.require(one_sided(empty, outside[empty]))
    return boxes


def _learn(sharings: Sharings, tally: Tally, side: int, sharing: Sharing) -> bool:
    """Add a clause if the linear program shows that this side cannot use its share."""
    share, everything = sharing[side], tally.side.everything
    for wanted in (*tally.side.required, *singles(share)):
        if not tally.can_use(share, wanted):
            widest = _widened(tally, share, wanted, last=sharing[1 - side])
            when = 0 if wanted in tally.side.required else widest & ~tally.usable(widest) | wanted
            sharings.require(one_sided(side, everything & ~widest), when=one_sided(side, when))
            return True
    return False


def _widened(tally: Tally, allowed: Mask, wanted: Mask, last: Mask) -> Mask:
    """Allow as much as still leaves the wanted gcds out of reach. Those of `last` are tried last."""
    early = tally.side.everything & ~last
    for more in (early, *singles(early), *singles(last)):
        if more & ~allowed and not tally.can_use(allowed | more, wanted):
            allowed |= more
    return allowed


def _empty_side(tallies: tuple[Tally, Tally], box: Sharing) -> int | None:
    """A side of the box without tiles. Both are counted in turns, as one is often far easier."""
    nodes, unfinished = _FIRST_NODES, [0, 1]
    while unfinished:
        for side in unfinished.copy():
            try:
                if tallies[side].count(box[side], nodes) == 0:
                    return side
                unfinished.remove(side)
            except Unfinished:
                pass
        nodes *= 2
    return None

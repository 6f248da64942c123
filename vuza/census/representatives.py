"""Choosing the member that stands for each family.

Families are numbered by their counts, and those with equal counts by their representatives. So wherever an id would
depend on the choice, the choice must not depend on how the search went.
"""

from collections import Counter
from collections.abc import Callable, Iterator, Sequence

from vuza.algebra.gcds import gcds_of
from vuza.algebra.rhythm import Rhythm
from vuza.census.cells import Cell
from vuza.census.listing import FamilyLister
from vuza.census.members import Members
from vuza.census.shipped import shipped_representatives
from vuza.census.splits import Side

Tick = Callable[[], None]


def first_choices(side: Side, families: Sequence[list[Cell]], tick: Tick) -> Iterator[Rhythm]:
    """A member of each of a side's families, which are given by their cells.

    A family keeps the representative that the committed census has for it. Any other gets the first that is found.
    """
    shipped = shipped_representatives(side) if families and not side.periodic else []
    masks = {rhythm: side.mask(gcds_of(side.n, rhythm.onsets)) for rhythm in shipped}
    for cells in families:
        known = [rhythm for rhythm, mask in masks.items() if any(cell.holds(mask) for cell in cells)]
        yield known[0] if known else Rhythm(side.n, Members(side, cells[0]).one(tick)).normal_form()


def tie_breakers(listers: Sequence[FamilyLister], tick: Tick) -> dict[str, Rhythm]:
    """By id, the least member of each new family that has the same count as another, unless it is slow to list."""
    with_count = Counter((lister.side, lister.family.translation_classes) for lister in listers)
    tied = [lister for lister in listers if with_count[lister.side, lister.family.translation_classes] > 1]
    sides = {lister.side for lister in tied}
    new_sides = {side for side in sides if not side.periodic and not shipped_representatives(side)}
    new = [lister for lister in tied if lister.side in new_sides]
    return {lister.family.id: _least_member(lister, tick) for lister in new if lister.can_be_sifted}


def _least_member(lister: FamilyLister, tick: Tick) -> Rhythm:
    least = []
    for block in lister.sifted("translation"):
        tick()
        for column in range(block.shape[1]):
            block = block[block[:, column] == block[:, column].min()]
        least.append(block[0].tolist())
    return Rhythm(lister.side.n, min(least))

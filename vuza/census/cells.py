"""Sorting the tiles of one side by the boxes that they lie in."""

from dataclasses import dataclass
from functools import reduce
from operator import and_

from vuza.census.masks import Mask
from vuza.census.tile_counter import TileCounter

Boxes = frozenset[int]


@dataclass(frozen=True)
class Cell:
    """The tiles that lie in exactly these boxes. Tiles of opposite sides tile just if they share a box."""

    boxes: Boxes
    classes: int
    """How many translation classes they are."""
    allowed: Mask
    required: tuple[Mask, ...]
    """They are the tiles with only allowed gcds, and one from each required set."""

    def holds(self, gcds: Mask) -> bool:
        """Whether a tile with these free gcds lies in the cell."""
        return not gcds & ~self.allowed and all(gcds & required for required in self.required)


def cells_of(counter: TileCounter, boxes: list[Mask]) -> list[Cell]:
    """The cells that have tiles. `boxes` are this side's halves of the boxes."""
    common: dict[Boxes, Mask] = {}
    waiting = [frozenset([k]) for k in range(len(boxes))]
    seen: set[Mask] = set()
    while waiting:
        allowed = reduce(and_, (boxes[k] for k in waiting.pop()))
        if allowed not in seen:
            seen.add(allowed)
            usable = counter.usable(allowed) if counter.count(allowed) else None
            if usable is not None and (inside := _holding(boxes, usable)) not in common:
                common[inside] = usable
                waiting += [inside | {k} for k in range(len(boxes)) if k not in inside]
    cells: list[Cell] = []
    for inside in sorted(common, key=lambda inside: (-len(inside), sorted(inside))):
        allowed = common[inside]
        if classes := counter.count(allowed) - sum(cell.classes for cell in cells if cell.boxes > inside):
            leaving = [~box for k, box in enumerate(boxes) if k not in inside]
            required = _least({gcds & allowed for gcds in (*counter.side.required, *leaving)})
            cells.append(Cell(inside, classes, allowed, required))
    return cells


def _holding(boxes: list[Mask], gcds: Mask) -> Boxes:
    return frozenset(k for k, box in enumerate(boxes) if not gcds & ~box)


def _least(masks: set[Mask]) -> tuple[Mask, ...]:
    """The masks that contain none of the others, the smallest first."""
    least = [mask for mask in masks if not any(other != mask and not other & ~mask for other in masks)]
    return tuple(sorted(least, key=lambda mask: (mask.bit_count(), mask)))

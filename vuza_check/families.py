"""The families of a split are those that its boxes give, and their counts follow from the box counts.

Two tiles of opposite sides that share a box have no gcd in common, so they tile. By coverage, no others do. A tile's
*cell* is the intersection of the boxes that hold it, narrowed by the lemmas. A box count says how many tiles lie within
a cell, and taking away those of the smaller cells leaves its own. The cells with the same partners make up a family.
"""

from collections import Counter
from collections.abc import Iterable, Sequence
from functools import partial
from itertools import pairwise
from typing import Any

from vuza_check.coverage import Box, Lemma, narrowed
from vuza_check.errors import require
from vuza_check.splits import Gcds, Side, gcds_of

Entry = dict[str, Any]


def classes_of(entry: Entry) -> int:
    classes = entry["translation_classes"]
    require(str(classes) == entry["translation_classes_text"], "a count differs from its text")
    return classes


def cells(side: Side, lemmas: list[Lemma], halves: list[Gcds], within: dict[Gcds, int]) -> dict[Gcds, int]:
    """The cells that have tiles, with their translation classes. `halves` are this side's halves of the boxes."""
    found, waiting, seen = set(), list(halves), set(halves)
    for common in waiting:
        cell = narrowed(lemmas, common)
        if cell not in found and all(cell & gcds for gcds in side.required):
            require(cell in within, f"no count is given for the gcds {sorted(cell)}")
            found.add(cell)
            smaller = {cell & half for half in halves if within[cell]} - seen
            waiting += smaller
            seen |= smaller
    require(found == within.keys(), "a count belongs to no intersection of boxes")
    own: dict[Gcds, int] = {}
    for cell in sorted(found, key=len):
        own[cell] = within[cell] - sum(classes for smaller, classes in own.items() if smaller < cell)
        require(own[cell] >= 0, f"the count for the gcds {sorted(cell)} is less than those of its parts")
    return {cell: classes for cell, classes in own.items() if classes}


def check_families(
    sides: Sequence[Side], boxes: list[Box], cells_of_side: Sequence[dict[Gcds, int]], entries: list[Entry]
) -> None:
    for i, side in enumerate(sides):
        partners = partial(_partners, [(box[i], box[1 - i]) for box in boxes], cells_of_side[1 - i])
        derived: Counter[frozenset[Gcds]] = Counter()
        for cell, classes in cells_of_side[i].items():
            derived[partners(cell)] += classes
        require(frozenset() not in derived, "a box has tiles on one side only")
        own = [entry for entry in entries if entry["side"] == i]
        require(len(own) == len(derived), f"the boxes give {len(derived)} families of {side}, not {len(own)}")
        for entry in own:
            _check_representative(side, entry)
            classes = derived.pop(partners(gcds_of(side.n, entry["representative"]) - side.own), 0)
            require(classes, f"the representative of {entry['id']} is in no family of its own")
            require(classes == classes_of(entry), f"the box counts give {entry['id']} {classes} classes")
        own.sort(key=lambda entry: (classes_of(entry), entry["representative"]))
        ids = [f"{'.'.join(map(str, sorted(side.S)))}-{place + 1}" for place in range(len(own))]
        require(ids == [entry["id"] for entry in own], f"the families of {side} are not numbered by size")
    for entry in entries:
        others = [other for other in entries if other["side"] != entry["side"]]
        tiling = [other["id"] for other in others if tile(sides[0].n, entry["representative"], other["representative"])]
        require(sorted(tiling) == sorted(entry["tiles_with"]), f"{entry['id']} tiles with {', '.join(tiling)}")


def _partners(boxes: list[Box], opposite: Iterable[Gcds], gcds: Gcds) -> frozenset[Gcds]:
    """The opposite cells that share a box with a tile that has these free gcds."""
    reach = [theirs for ours, theirs in boxes if gcds <= ours]
    return frozenset(cell for cell in opposite if any(cell <= theirs for theirs in reach))


def _check_representative(side: Side, entry: Entry) -> None:
    """Check a family's representative.

    A set is aperiodic and the least of its translates if its intervals are less than each rotation of them.
    """
    onsets, name = entry["representative"], f"the representative of {entry['id']}"
    intervals = [b - a for a, b in pairwise([*onsets, side.n])]
    require(onsets[:1] == [0] and min(intervals) > 0, f"{name} is not an increasing list of residues from 0")
    require(tile(side.n, onsets, side.other.standard), f"{name} is no tile of {side}")
    rotations = (intervals[k:] + intervals[:k] for k in range(1, len(onsets)))
    require(all(intervals < rotation for rotation in rotations), f"{name} is periodic, or no normal form")


def tile(n: int, first: list[int], second: list[int]) -> bool:
    """Whether two sets tile: there are n sums, and they reach every residue. Sets are the bits of a number."""
    few, many = sorted((first, second), key=len)
    voice, sums = sum(1 << a for a in many), 0
    for b in few:
        sums |= voice << b
    return len(first) * len(second) == n and (sums | sums >> n) % 2**n == 2**n - 1

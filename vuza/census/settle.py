"""The families of one split. This is the unit of work."""

from collections import defaultdict
from dataclasses import dataclass, replace
from typing import NamedTuple

from vuza.algebra.rhythm import Rhythm
from vuza.census.against_representatives import audit
from vuza.census.boxes import boxes_of
from vuza.census.cells import Cell, cells_of
from vuza.census.certificate import SplitProof, proof_of
from vuza.census.families import Family
from vuza.census.listing import FamilyLister
from vuza.census.representatives import Tick, first_choices, tie_breakers
from vuza.census.shipped import LAST_PERIOD
from vuza.census.splits import Side
from vuza.census.tile_counter import TileCounter
from vuza.census.triangular import Triangular
from vuza.counting.count import Counts, Known
from vuza.jit import interpreting

# Affine classes are counted unasked if that means sifting at most so many beats: in the committed periods, and beyond.
_MOST_BEATS_UNASKED, _MOST_BEATS_UNASKED_BEYOND = 60_000_000, 3_000_000


@dataclass(frozen=True)
class Refutation:
    """A fact that a search has shown: no aperiodic tile of one side has only these gcds."""

    S: tuple[int, ...]
    gcds: tuple[int, ...]


@dataclass(frozen=True)
class Settled:
    """A split whose families are all known, and checked."""

    side: Side
    families: tuple[Family, ...]
    cells: dict[str, list[Cell]]
    """Those that make up each family."""
    refutations: tuple[Refutation, ...]
    """Those that took a search."""
    nodes: int
    proof: SplitProof | None = None
    """Its part of the certificate, if that was asked for."""

    def lister(self, family: Family) -> FamilyLister:
        side = self.side if family.S == self.side.S else self.side.other
        return FamilyLister(side, family, self.cells[family.id], self.families)


class _Group(NamedTuple):
    """A family that has no id yet."""

    side: Side
    cells: list[Cell]
    representative: Rhythm

    @property
    def classes(self) -> int:
        return sum(cell.classes for cell in self.cells)


def settle(side: Side, tick: Tick = lambda: None, certify: bool = False) -> Settled:
    """Find and check all the families of a split. `tick` is called often, and may raise to give up."""
    counters = TileCounter(side, tick), TileCounter(side.other, tick)
    boxes = boxes_of(counters)
    first, second = (cells_of(counter, [box[i] for box in boxes]) for i, counter in enumerate(counters))
    groups = _with_ids(side, [*_grouped(side, first, second, tick), *_grouped(side.other, second, first, tick)])
    families = _families(groups)
    listers = [FamilyLister(groups[f.id].side, f, groups[f.id].cells, families) for f in families]
    if least := tie_breakers(listers, tick):
        groups = _with_ids(side, [g._replace(representative=least.get(i, g.representative)) for i, g in groups.items()])
        families = _families(groups)
    audit(families, side.periodic, tick)
    refutations = tuple(
        Refutation(counter.side.S, tuple(sorted(counter.side.own | counter.side.gcds(mask))))
        for counter in counters
        for mask in counter.refuted
    )
    cells = {family_id: group.cells for family_id, group in groups.items()}
    nodes = sum(counter.nodes for counter in counters)
    proof = proof_of(counters, boxes, families) if certify else None
    settled = Settled(side, families, cells, refutations, nodes, proof)
    return settled if side.periodic else _with_few_affine_classes(settled, tick)


def _with_few_affine_classes(settled: Settled, tick: Tick) -> Settled:
    """Count the affine classes of the small families.

    Listing is the quicker way to count few. But it needs four more kernels, which a small census can do without.
    """
    most = _MOST_BEATS_UNASKED if settled.side.n <= LAST_PERIOD else _MOST_BEATS_UNASKED_BEYOND
    few = [family for family in settled.families if settled.lister(family).beats_to_sift <= most]
    if interpreting():
        known: Known = {}
        solved = Triangular(settled.families).solved(
            lambda a, avoid: Counts(a, avoid, known, tick=tick).affine_classes(), few
        )
        classes = {family.id: count for family, count in solved}
    else:
        classes = {family.id: sum(map(len, settled.lister(family).sifted("affine"))) for family in few}
    return replace(settled, families=tuple(replace(f, affine_classes=classes.get(f.id)) for f in settled.families))


def _tile(cell: Cell, other: Cell) -> bool:
    return bool(cell.boxes & other.boxes)


def _grouped(side: Side, cells: list[Cell], others: list[Cell], tick: Tick) -> list[_Group]:
    """Group the cells into families: those that tile with the same cells of the other side form one."""
    by_partners: dict[tuple[bool, ...], list[Cell]] = defaultdict(list)
    for cell in cells:
        by_partners[tuple(_tile(cell, other) for other in others)].append(cell)
    groups = list(by_partners.values())
    return [_Group(side, *pair) for pair in zip(groups, first_choices(side, groups, tick), strict=True)]


def _with_ids(first: Side, groups: list[_Group]) -> dict[str, _Group]:
    """Number the families of each side by their counts, and those with equal counts by their representatives."""
    ordered = sorted(groups, key=lambda group: (group.classes, group.representative))
    return {
        f"{side.name}-{place}": group
        for side in (first, first.other)
        for place, group in enumerate((group for group in ordered if group.side == side), start=1)
    }


def _families(groups: dict[str, _Group]) -> tuple[Family, ...]:
    def partners(group: _Group) -> tuple[str, ...]:
        opposite = ((name, other) for name, other in groups.items() if other.side != group.side)
        return tuple(name for name, other in opposite if _tile(group.cells[0], other.cells[0]))

    return tuple(
        Family(name, group.side.S, group.side.size, group.classes, None, group.representative, partners(group))
        for name, group in groups.items()
    )

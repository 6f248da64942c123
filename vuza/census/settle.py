"""The families of one split. This is the unit of work."""

from collections import defaultdict
from collections.abc import Callable
from dataclasses import dataclass, replace

from vuza.algebra.rhythm import Rhythm
from vuza.census.against_representatives import audit
from vuza.census.boxes import boxes_of
from vuza.census.cells import Cell, cells_of
from vuza.census.certificate import SplitProof, proof_of
from vuza.census.families import Family
from vuza.census.listing import MOST_BEATS_UNASKED, FamilyLister
from vuza.census.members import Members
from vuza.census.splits import Side
from vuza.census.tile_counter import TileCounter
from vuza.census.triangular import Triangular
from vuza.counting.count import Counts, Known
from vuza.jit import interpreting

Tick = Callable[[], None]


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


def settle(side: Side, tick: Tick = lambda: None, certify: bool = False) -> Settled:
    """Find and check all the families of a split. `tick` is called often, and may raise to give up."""
    counters = TileCounter(side, tick), TileCounter(side.other, tick)
    boxes = boxes_of(counters)
    first, second = (cells_of(counter, [box[i] for box in boxes]) for i, counter in enumerate(counters))
    groups = [_grouped(side, first, second, tick), _grouped(side.other, second, first, tick)]
    families = [
        replace(family, tiles_with=tuple(other.id for other, theirs in groups[1 - i] if _tile(cells[0], theirs[0])))
        for i in (0, 1)
        for family, cells in groups[i]
    ]
    audit(families, side.periodic, tick)
    refutations = tuple(
        Refutation(counter.side.S, tuple(sorted(counter.side.own | counter.side.gcds(mask))))
        for counter in counters
        for mask in counter.refuted
    )
    cells = {family.id: cells for group in groups for family, cells in group}
    nodes = sum(counter.nodes for counter in counters)
    proof = proof_of(counters, boxes, families) if certify else None
    settled = Settled(side, tuple(families), cells, refutations, nodes, proof)
    return settled if side.periodic else _with_few_affine_classes(settled, tick)


def _with_few_affine_classes(settled: Settled, tick: Tick) -> Settled:
    """Count the affine classes of the small families.

    Listing is the quicker way to count few. But it needs four more kernels, which a small census can do without.
    """
    few = [family for family in settled.families if settled.lister(family).beats_to_sift <= MOST_BEATS_UNASKED]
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


def _grouped(side: Side, cells: list[Cell], others: list[Cell], tick: Tick) -> list[tuple[Family, list[Cell]]]:
    """Group the cells into families.

    The cells that tile with the same cells of the other side form a family. Its partners are left blank.
    """
    by_partners: dict[tuple[bool, ...], list[Cell]] = defaultdict(list)
    for cell in cells:
        by_partners[tuple(_tile(cell, other) for other in others)].append(cell)
    found = [
        (sum(cell.classes for cell in group), Rhythm(side.n, Members(side, group[0]).one(tick)).normal_form(), group)
        for group in by_partners.values()
    ]
    found.sort(key=lambda entry: (entry[0], entry[1].onsets))
    return [
        (Family(f"{side.name}-{place}", side.S, side.size, classes, None, representative, ()), group)
        for place, (classes, representative, group) in enumerate(found, start=1)
    ]

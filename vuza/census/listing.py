"""Listing the members of a family."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from vuza.algebra.classes import Block, UpTo
from vuza.census.cells import Cell
from vuza.census.families import Family
from vuza.census.members import Members
from vuza.census.splits import Side
from vuza.jit import kernel
from vuza.jit.words import ZERO, Words, u64
from vuza.methods.interface import Log
from vuza.methods.split.glue import batch_of
from vuza.methods.split.method import Split
from vuza.methods.split.stream import finished_blocks
from vuza.verify.complements import verify_no_complements, verify_normal_forms

_MOST_BEATS_SIFTED = 600_000_000  # a partner's complements are sifted if their number times n is at most this


@dataclass(frozen=True)
class FamilyLister:
    """The members of a family. `families` are all those of its split."""

    side: Side
    family: Family
    cells: list[Cell]
    families: Sequence[Family]

    @cached_property
    def _pickiest_partner(self) -> tuple[int, Family]:
        """The partner with the fewest aperiodic complements, and their number."""
        classes = {family.id: family.translation_classes for family in self.families}
        partners = [family for family in self.families if family.id in self.family.tiles_with]
        return min(((sum(map(classes.__getitem__, p.tiles_with)), p) for p in partners), key=lambda pair: pair[0])

    @property
    def beats_to_sift(self) -> int:
        return self._pickiest_partner[0] * self.side.n

    @property
    def can_be_sifted(self) -> bool:
        return self.beats_to_sift <= _MOST_BEATS_SIFTED

    def blocks(self, up_to: UpTo) -> Iterator[Block]:
        """The normal form of each class, verified to tile with each family that it should, and with no other.

        Sifting is far quicker for each class than searching, but must pass over the members of other families.
        """
        n, opposite = self.side.n, [family for family in self.families if family.S != self.family.S]
        for block in self.sifted(up_to) if self.can_be_sifted else self.searched(up_to):
            for other in opposite:
                verify = verify_normal_forms if other.id in self.family.tiles_with else verify_no_complements
                verify(n, other.representative.onsets, block)
            yield block

    def sifted(self, up_to: UpTo) -> Iterator[Block]:
        """List the complements of a partner, and keep those with the family's gcds."""
        partner = self._pickiest_partner[1]
        for block in Split().classes(partner.representative, up_to, Log()):
            own = block if len(partner.tiles_with) == 1 else block[self._are_members(block)]
            if len(own):
                yield own

    def searched(self, up_to: UpTo) -> Iterator[Block]:
        """Search each cell, outwards from one member."""
        n, searches = self.side.n, (Members(self.side, cell) for cell in self.cells)
        batches = (batch_of(n, page) for search in searches for page in search.pages(search.one()) if len(page))
        return finished_blocks(n, self.side.size, batches, up_to, 1, np.asarray)

    def _are_members(self, block: Block) -> np.ndarray:
        masks, members = np.empty(len(block), dtype=np.uint64), np.zeros(len(block), dtype=bool)
        _free_gcds(self._bit_of_difference, block, masks)
        for cell in self.cells:
            inside = masks & np.uint64(cell.allowed) == masks
            for gcds in cell.required:
                inside &= masks & np.uint64(gcds) != 0
            members |= inside
        return members

    @cached_property
    def _bit_of_difference(self) -> Words:
        bits = np.zeros(self.side.n + 1, dtype=np.uint64)
        bits[list(self.side.free)] = [1 << i for i in range(len(self.side.free))]
        return bits[np.gcd(np.arange(self.side.n), self.side.n)]


@kernel
def _free_gcds(bit_of_difference: Words, rows: Block, out: Words) -> None:
    for r in range(len(rows)):
        mask = ZERO
        for i in range(rows.shape[1]):
            for j in range(i):
                mask |= bit_of_difference[u64(rows[r, i] - rows[r, j])]
        out[r] = mask

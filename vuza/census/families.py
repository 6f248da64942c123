"""What a census finds."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

from vuza.algebra.rhythm import Rhythm
from vuza.census.basis import basis_of

Split = tuple[tuple[int, ...], tuple[int, ...]]


@dataclass(frozen=True)
class Family:
    """All the Vuza rhythms of a period that have the same aperiodic complements."""

    id: str
    """Its S joined by dots, and its place by size among the families with that S, such as 2.9.16-1."""
    S: tuple[int, ...]
    size: int
    """The number of onsets of each member."""
    translation_classes: int
    affine_classes: int | None
    """None where they are too many to list, unless they were asked for."""
    representative: Rhythm
    tiles_with: tuple[str, ...]
    """The families each of whose members tiles with each of this one's. No other aperiodic rhythm does."""


@dataclass(frozen=True)
class Part:
    """The Vuza rhythms with exactly this R. They lie in one family, as R decides which sets tile."""

    R: tuple[int, ...]
    translation_classes: int
    affine_classes: int


@dataclass(frozen=True)
class Census:
    """The Vuza canons of Z_n, family by family."""

    n: int
    families: tuple[Family, ...]
    open_splits: tuple[Split, ...] = ()
    """The pairs (S_A, S_B) whose families are missing, because the census was cut short."""
    by_R: Mapping[str, tuple[Part, ...] | None] | None = field(default=None, hash=False)
    """If it was asked for, each family's members divided by their set R of cyclotomic factors, under the family's id.

    A family that is too large to list has None, and one that the time did not reach is missing.
    """

    @property
    def complete(self) -> bool:
        return not self.open_splits

    @property
    def rhythms(self) -> int | None:
        """The Vuza rhythms up to translation. None unless the census is complete."""
        return sum(family.translation_classes for family in self.families) if self.complete else None

    @property
    def canons(self) -> int | None:
        """The unordered pairs of them that tile. None unless the census is complete."""
        return canons_among(self.families) if self.complete else None

    @property
    def rests_on(self) -> str:
        """What the claim that no canon is missing rests on."""
        return basis_of(self.n)


def canons_among(families: Sequence[Family]) -> int:
    classes = {family.id: family.translation_classes for family in families}
    return sum(classes[family.id] * classes[other] for family in families for other in family.tiles_with) // 2

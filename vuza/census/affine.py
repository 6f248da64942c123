"""The affine classes of families of any size, by Burnside's lemma.

Affine maps keep every gcd. So they keep each family, and the triangular system holds for their classes too.
"""

from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import replace

from vuza.algebra.gcds import Gcds
from vuza.algebra.rhythm import Rhythm
from vuza.census.families import Census, Family
from vuza.census.splits import split_with
from vuza.census.triangular import Triangular
from vuza.counting.count import Counts, Known
from vuza.errors import VerificationError


def with_affine_classes(
    families: Sequence[Family], tick: Callable[[], None] = lambda: None, known: Known | None = None
) -> Iterator[Family]:
    """Yield each of the families with its affine classes counted.

    The families must make up whole splits. A number that listing has given already must come out again.
    """
    shared = {} if known is None else known
    by_split = defaultdict(list)
    for family in families:
        by_split[split_with(family.representative.n, family.S)].append(family)

    def count(rhythm: Rhythm, avoid: Gcds) -> int:
        return Counts(rhythm, avoid, shared, tick=tick).affine_classes()

    for own in by_split.values():
        for family, classes in Triangular(own).solved(count):
            if family.affine_classes not in (None, classes):
                raise VerificationError(f"Burnside's lemma gives {family.id} {classes} affine classes, and listing not")
            yield replace(family, affine_classes=classes)


def updated(census: Census, families: Iterable[Family]) -> Census:
    """A copy of the census in which these families replace those with the same ids."""
    by_id = {family.id: family for family in families}
    return replace(census, families=tuple(by_id.get(family.id, family) for family in census.families))

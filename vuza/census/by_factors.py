"""Dividing a family by the set R of its members' cyclotomic factors, as the paper's Table 2 does."""

from collections import Counter
from collections.abc import Callable

from vuza.algebra.cyclotomic import factors_of_each
from vuza.census.families import Part
from vuza.census.listing import FamilyLister
from vuza.errors import VerificationError
from vuza.verify.affine import affine_class_sizes

MOST_CLASSES = 1_000_000


def parts_of(lister: FamilyLister, tick: Callable[[], None]) -> tuple[Part, ...] | None:
    """Divide a family by R, or return None if it is too large to list. R is the same throughout an affine class."""
    n, family = lister.side.n, lister.family
    if family.translation_classes > MOST_CLASSES:
        return None
    translations: Counter[tuple[int, ...]] = Counter()
    affine: Counter[tuple[int, ...]] = Counter()
    for block in lister.blocks("affine"):
        tick()
        for factors, size in zip(factors_of_each(n, block), affine_class_sizes(n, block).tolist(), strict=True):
            translations[factors] += size
            affine[factors] += 1
    if translations.total() != family.translation_classes:
        raise VerificationError(f"listing {family.id} gives {translations.total()} classes, and counting does not")
    return tuple(Part(factors, translations[factors], affine[factors]) for factors in sorted(affine))

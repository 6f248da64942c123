"""Checking the families of a split against their representatives."""

from collections.abc import Callable, Sequence
from itertools import combinations

from vuza.algebra.cyclotomic import prime_power_factors
from vuza.census.families import Family
from vuza.census.triangular import Triangular
from vuza.counting.count import Counts, Known
from vuza.errors import VerificationError
from vuza.verify.complements import tile_together, verify_complement


def audit(families: Sequence[Family], periodic: bool = False, tick: Callable[[], None] = lambda: None) -> None:
    """Raise unless the representatives tile just as the families say, and give the same counts again."""
    by_id = {family.id: family for family in families}
    for one, other in combinations(families, 2):
        tile = tile_together(one.representative.n, one.representative.onsets, other.representative.onsets)
        if not tile == (other.id in one.tiles_with) == (one.id in other.tiles_with):
            raise VerificationError(f"the census is wrong about whether {one.id} and {other.id} tile")
    for family in families:
        rhythm, partners = family.representative, [by_id[other] for other in family.tiles_with]
        if not partners or prime_power_factors(rhythm) != family.S or len(rhythm) != family.size:
            raise VerificationError(f"the representative of {family.id} has no partner, or another S")
        verify_complement(rhythm.n, partners[0].representative.onsets, rhythm.onsets, periodic)

    known: Known = {}
    again = Triangular(families).solved(
        lambda rhythm, avoid: Counts(rhythm, avoid, known, tick=tick).translation_classes(periodic)
    )
    for family, classes in again:
        if classes != family.translation_classes:
            raise VerificationError(
                f"the members of {family.id} are not as many as its partners' representatives admit"
            )

"""Naming the family of a rhythm."""

from dataclasses import dataclass

from vuza.algebra.constructions import is_vuza_period
from vuza.algebra.cyclotomic import facts_of
from vuza.algebra.gcds import gcds_of
from vuza.algebra.rhythm import Rhythm
from vuza.census.basis import basis_of
from vuza.census.families import Family
from vuza.errors import VerificationError


@dataclass(frozen=True)
class Identity:
    """The place of a rhythm in the census. `identify` gives this, and it is true in a condition for a Vuza rhythm.

    Attributes
    ----------
    family : Family or None
        The rhythm's family, or None if the rhythm is in no Vuza canon.
    reason : str
        Why it is in none. Empty if it has a family.

    Examples
    --------
    >>> import vuza
    >>> vuza.identify([0, 36], 72)
    Identity(family=None, reason='it is periodic, with period 36')
    """

    family: Family | None
    reason: str = ""

    def __bool__(self) -> bool:
        return self.family is not None


def identity_of(rhythm: Rhythm) -> Identity:
    """Find the family of a rhythm, or the reason why it has none.

    A family is known by its partners, and tiling with a representative is a matter of gcds (Sands).
    """
    from vuza.census.lookup import families_of_split

    n, facts = rhythm.n, facts_of(rhythm)
    if not rhythm.aperiodic:
        return Identity(None, f"it is periodic, with period {rhythm.period}")
    if not facts.t1:
        return Identity(None, f"it is no tile of Z_{n}, as (T1) fails")
    if facts.tiles is None and not is_vuza_period(n):
        return Identity(None, f"(T2) fails, and Z_{n} holds no Vuza canon")
    if not facts.t2:
        caveat = f"; that rests on {basis_of(n)}" if facts.tiles is None else ""
        return Identity(None, f"it is no tile of Z_{n}, as (T2) fails{caveat}")
    if n == 1:
        return Identity(None, "Z_1 has only the trivial tiling")
    families, gcds = families_of_split(n, facts.S) if is_vuza_period(n) else [], gcds_of(n, rhythm.onsets)
    opposite = (family for family in families if family.S != facts.S)
    partners = {other.id for other in opposite if gcds.isdisjoint(gcds_of(n, other.representative.onsets))}
    if not partners:
        return Identity(None, "it tiles, but has only periodic complements")
    for family in families:
        if set(family.tiles_with) == partners:
            return Identity(family)
    raise VerificationError(f"the census of Z_{n} has no family with the partners {', '.join(sorted(partners))}")

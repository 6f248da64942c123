"""A triangular system that fixes every family of a split, from the representatives alone.

The aperiodic sets that tile with all the partners of a family are the members of the families that have those
partners, or more. So the count of a family is that of these sets, less the counts of the families with more partners.
This uses neither (T2) nor the linear program.
"""

from collections.abc import Callable, Iterator, Sequence
from functools import cached_property

from vuza.algebra.gcds import Gcds, forbidden_gcds
from vuza.algebra.rhythm import Rhythm
from vuza.census.families import Family


class Triangular:
    """The system of equations for one split. `families` are all the families of that split."""

    def __init__(self, families: Sequence[Family]) -> None:
        self._families = families
        self._by_id = {family.id: family for family in families}

    @cached_property
    def _forbidden_by(self) -> dict[str, Gcds]:
        return {f.id: forbidden_gcds(f.representative.n, f.representative.onsets) for f in self._families}

    def question(self, family: Family) -> tuple[Rhythm, Gcds]:
        """A rhythm and gcds: its complements that avoid them are the sets that tile with all the family's partners."""
        avoid = frozenset().union(*(self._forbidden_by[partner] for partner in family.tiles_with))
        return self._by_id[family.tiles_with[0]].representative, avoid

    def strangers(self, family: Family) -> list[Gcds]:
        """The gcds of the other side's families that do not tile with this one.

        A member has one of the gcds of each family of the other side that is not its partner.
        """
        others = (other for other in self._families if other.S != family.S and other.id not in family.tiles_with)
        return [self._forbidden_by[other.id] for other in others]

    def solved(
        self, count: Callable[[Rhythm, Gcds], int], among: Sequence[Family] | None = None
    ) -> Iterator[tuple[Family, int]]:
        """Each family with its classes, given a count of the classes that answer a `question`.

        It can be kept to some of them, if those include all that have more partners than one of them.
        """
        classes: dict[str, int] = {}
        partners = {family.id: frozenset(family.tiles_with) for family in self._families}
        for family in sorted(self._families if among is None else among, key=lambda family: -len(family.tiles_with)):
            with_more = sum(known for other, known in classes.items() if partners[other] > partners[family.id])
            classes[family.id] = count(*self.question(family)) - with_more
            yield family, classes[family.id]

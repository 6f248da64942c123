"""The families of the splits that a question needs: the shipped ones, or else those that a census finds now."""

from collections.abc import Collection, Sequence
from functools import lru_cache

from vuza.census.families import Family
from vuza.census.shipped import shipped_families
from vuza.census.splits import Side, split_with
from vuza.logger import progress


def families_of_split(n: int, powers: Collection[int]) -> list[Family]:
    """The families of both sides of the split that gives one side these prime powers."""
    return families_of_splits(n, [split_with(n, powers)])


def families_of_splits(n: int, splits: Sequence[Side]) -> list[Family]:
    """The families of these splits of Z_n. Those that are not shipped are worked out, with word of the progress."""
    if (shipped := shipped_families(n)) is not None:
        wanted = {side.S for split in splits for side in (split, split.other)}
        return [family for family in shipped if family.S in wanted]
    families: list[Family] = []
    for done, side in enumerate(splits):
        progress.info("census of Z_%d: split %d of %d", n, done + 1, len(splits))
        families += _worked_out(side)
    return families


@lru_cache(maxsize=128)
def _worked_out(side: Side) -> tuple[Family, ...]:
    from vuza.census.period import checked_period
    from vuza.census.settle import settle

    checked_period(side.n)
    return settle(side).families

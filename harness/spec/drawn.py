"""A seeded draw of instances from the committed census."""

import hashlib
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from typing import Literal

from harness.spec.schema import Expect, Instance
from harness.spec.status import Task
from harness.spec.values import Count, Keyword, Positive, Section
from vuza.algebra.classes import UpTo
from vuza.algebra.constructions import is_vuza_period
from vuza.census.shipped import LAST_PERIOD, shipped_families
from vuza.errors import InputError


@dataclass(frozen=True)
class Member:
    """The representative of a family."""

    n: int
    family: str
    onsets: tuple[int, ...]
    classes: int
    """The translation classes of its aperiodic complements."""

    @property
    def size(self) -> int:
        return len(self.onsets)

    @property
    def id(self) -> str:
        return f"z{self.n}-{self.family}"


class Span(Section):
    first: Count = 0
    last: Count | None = None

    def has(self, number: int) -> bool:
        return self.first <= number and (self.last is None or number <= self.last)


class Draw(Section):
    """Representatives whose period, size and number of classes are within these spans."""

    family: Keyword[Literal["drawn"]]
    periods: list[Positive]
    sizes: Span = Span()
    classes: Span = Span()
    count: Positive
    seed: Count = 0
    task: Keyword[Task] | None = None
    up_to: Keyword[UpTo] | None = None

    def instances(self) -> list[Instance]:
        if max(self.periods, default=0) > LAST_PERIOD:
            raise InputError(f"the census from which instances are drawn ends at the period {LAST_PERIOD}")
        if self.task == "census":
            raise InputError("drawn rhythms cannot have the task census")
        fitting = [m for m in members(self.periods) if self.sizes.has(m.size) and self.classes.has(m.classes)]
        if len(fitting) < self.count:
            raise InputError(f"`count` is {self.count}, but only {len(fitting)} families of the census fit")
        return [
            Instance(
                id=one.id,
                n=one.n,
                rhythm=list(one.onsets),
                task=self.task,
                up_to=self.up_to,
                expect=Expect(translation_classes=one.classes),
            )
            for one in drawn(fitting, self.count, self.seed)
        ]


def drawn(among: Iterable[Member], count: int, seed: int) -> list[Member]:
    """Those with the least SHA-256 of "seed/n/family". So a larger count keeps those that a smaller one draws."""
    lucky = sorted(among, key=lambda one: hashlib.sha256(f"{seed}/{one.n}/{one.family}".encode()).digest())[:count]
    return sorted(lucky, key=lambda one: (one.n, one.size, one.family))


def members(periods: Iterable[int]) -> Iterator[Member]:
    for n in filter(is_vuza_period, sorted(set(periods))):
        families = {family.id: family for family in shipped_families(n) or ()}
        for family in families.values():
            classes = sum(families[partner].translation_classes for partner in family.tiles_with)
            yield Member(n, family.id, family.representative.onsets, classes)

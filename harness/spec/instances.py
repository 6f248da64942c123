"""The `instances` of a spec as people write them, turned into ids and onsets."""

import hashlib
from collections.abc import Iterator
from pathlib import Path
from typing import Annotated, Any, Literal

from pydantic import BeforeValidator, ValidationInfo, field_validator

from harness.spec.drawn import Draw
from harness.spec.schema import MAX_RUNS, Expect, Instance
from harness.spec.status import Task
from harness.spec.values import Count, Keyword, Name, Numbers, Positive, Section, lowered, numbers
from vuza.algebra.arithmetic import divisors
from vuza.algebra.classes import UpTo
from vuza.algebra.constructions import coven_meyerowitz_tile, is_vuza_period, named_vuza_rhythms
from vuza.algebra.rhythm import Rhythm, checked_n, rhythm_as_given
from vuza.api.facts import candidates
from vuza.census.splits import splits_of
from vuza.errors import InputError
from vuza.notation.lines import numbered_rows, on_line
from vuza.notation.reading import onsets_in, parse_rhythm

_MOST_PERIODS = 10_000


class Written(Instance):
    """An instance whose id is optional, and whose rhythm may be in any notation."""

    id: Name | None = None  # type: ignore[assignment]

    @field_validator("n")
    @classmethod
    def _within_limit(cls, n: int) -> int:
        return checked_n(n)

    @field_validator("rhythm", mode="before")
    @classmethod
    def _parsed(cls, value: Any, info: ValidationInfo) -> list[int]:
        if "n" not in info.data:  # that has its own error
            return []
        return list(parse_rhythm(info.data["n"], _as_text(value), info.context))


def _as_text(value: Any) -> str:
    """Put back together what YAML has made of a rhythm."""
    if isinstance(value, dict) and all(item is None for item in value.values()):  # {0, 8, 16}
        value = list(value)
    elif isinstance(value, dict) and len(value) == 1:  # intervals: [8, 8, 2]
        ((notation, rest),) = value.items()
        return f"{notation}:{_as_text(rest)}"
    if isinstance(value, list) and all(isinstance(item, str) for item in value):
        return f"[{', '.join(value)}]"
    if not isinstance(value, str) or value.strip() == "-":
        raise ValueError("must be a list of onsets, or text in one of the notations")
    return value


class _Range(Section):
    first: Positive = 1
    last: Positive


def _periods(value: Any) -> Any:
    if not isinstance(value, dict) or all(item is None for item in value.values()):
        return numbers(value)
    span = _Range.model_validate(value)
    if span.last - span.first >= _MOST_PERIODS:
        raise ValueError(f"a range may hold at most {_MOST_PERIODS:,} periods")
    return range(span.first, span.last + 1)


class _Periods(Section):
    periods: Annotated[list[Positive], BeforeValidator(_periods)]


class Sweep(_Periods):
    """The rhythms of a construction, over those of the periods in which it exists."""

    family: Keyword[Literal["vuza", "coven-meyerowitz", "census", "drawn", "candidates"]]
    """`drawn` is read by `Draw`, and `candidates` by `Candidates`."""
    S: Numbers | None = None
    task: Keyword[Task] | None = None
    up_to: Keyword[UpTo] | None = None
    expect: Expect = Expect()

    def rhythms(self) -> Iterator[tuple[str, Rhythm]]:
        if (self.S is None) == (self.family == "coven-meyerowitz"):
            raise InputError("the family coven-meyerowitz needs `S`, and the other families take none")
        if self.family == "census":
            if self.task not in (None, "census"):
                raise InputError(f"the family census has the task census, not {self.task}")
            yield from _splits(self.periods)
            return
        for n in self.periods:
            if self.S is None:
                yield from ((f"vuza-{n}-{'.'.join(map(str, p))}", rhythm) for p, rhythm in named_vuza_rhythms(n))
            elif all(n % s == 0 for s in self.S):
                yield f"cm-{n}-{'.'.join(map(str, sorted(self.S)))}", coven_meyerowitz_tile(self.S, n)


class Candidates(_Periods):
    """Seeded sets that satisfy (T1) and fail (T2), `count` in each period."""

    family: Keyword[Literal["candidates"]]
    powers: Numbers | None = None
    count: Positive = 1
    seed: Count = 0
    near_misses: bool = False
    task: Keyword[Task] | None = None
    up_to: Keyword[UpTo] | None = None
    expect: Expect = Expect()

    def rhythms(self) -> Iterator[tuple[str, Rhythm]]:
        if self.count * len(self.periods) > MAX_RUNS:
            raise InputError(f"these are more candidates than the limit of {MAX_RUNS:,} runs")
        for n in self.periods:
            found = candidates(n, powers=self.powers, count=self.count, seed=self.seed, near_misses=self.near_misses)
            powers = "-" + ".".join(map(str, sorted(self.powers))) if self.powers else ""
            stem = f"{'near' if self.near_misses else 'random'}-{n}{powers}-{self.seed}"
            yield from ((f"{stem}-{number}", rhythm) for number, rhythm in enumerate(found, start=1))


def _splits(periods: list[int]) -> Iterator[tuple[str, Rhythm]]:
    """Each split of the Vuza periods, as the standard tile of one side. Few divisors make a period cheap."""
    from vuza.census.period import checked_period

    for n in sorted(filter(is_vuza_period, map(checked_period, periods)), key=lambda n: (len(divisors(n)), n)):
        yield from ((f"z{n}-{side.name or 'none'}", side.standard) for side in splits_of(n))


class Listed(Section):
    """The rhythms of a file, one a line."""

    n: Positive
    rhythms: str
    id: Name | None = None
    task: Keyword[Task] | None = None
    up_to: Keyword[UpTo] | None = None
    expect: Expect = Expect()

    def instances(self, folder: Path) -> Iterator[Instance]:
        if self.rhythms.strip() == "-":
            raise InputError("`rhythms` must be '@FILE' or lines of text")
        for number, row in numbered_rows(self.rhythms, self.n, folder):
            with on_line(number):
                onsets = list(rhythm_as_given(self.n, onsets_in(row.rhythm, checked_n(self.n))))
            name = f"{self.id}-{row.name or number}" if self.id else row.name or _default_id(self.n, onsets)
            yield Instance(id=name, n=self.n, rhythm=onsets, task=self.task, up_to=self.up_to, expect=self.expect)


def _default_id(n: int, onsets: list[int]) -> str:
    """An id for an instance that has none. It depends on the rhythm alone, so it survives a reordering of the spec."""
    return f"z{n}-{hashlib.sha256(repr(onsets).encode()).hexdigest()[:6]}"


def instances_of(entry: Any, folder: Path) -> Iterator[Instance]:
    """The instances that one entry stands for. `folder` is where the spec is."""
    if isinstance(entry, dict) and lowered(entry.get("family")) == "drawn":
        periods = _Periods.model_validate({key: entry[key] for key in entry.keys() & {"periods"}}).periods
        yield from Draw.model_validate(entry | {"periods": periods}).instances()
        return
    if isinstance(entry, dict) and "family" in entry:
        kind = Candidates if lowered(entry["family"]) == "candidates" else Sweep
        sweep, empty = kind.model_validate(entry), True
        task = "census" if sweep.family == "census" else sweep.task
        for name, rhythm in sweep.rhythms():
            empty = False
            yield Instance(id=name, n=rhythm.n, rhythm=list(rhythm), task=task, up_to=sweep.up_to, expect=sweep.expect)
        if empty:
            raise InputError(f"the family {sweep.family} has no rhythm in any of these periods")
        return
    if isinstance(entry, dict) and "rhythms" in entry:
        yield from Listed.model_validate(entry).instances(folder)
        return
    written = Written.model_validate(entry, context=folder)
    yield Instance.model_validate(dict(written) | {"id": written.id or _default_id(written.n, written.rhythm)})

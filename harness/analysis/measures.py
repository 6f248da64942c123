"""What can be measured of a run, and compared between two versions of a method."""

import json
from collections.abc import Iterable
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING

from harness.spec.status import COUNTERS
from vuza.errors import InputError

if TYPE_CHECKING:
    from harness.store.rows import Run

_SPREADS_ALLOWED_FOR = 3


@dataclass(frozen=True)
class Measure:
    name: str
    column: str
    """Where runs.csv has it. Empty for a counter that a method records under its name."""
    unit: str
    ratio: float
    """By default, a version is worse if it needs more than this factor."""
    repeat: int
    """How often a commit is measured by default."""
    worse: str
    better: str
    """The words that follow "2 times", for a rise and for a fall."""
    is_exact: bool = False
    """Whether a busy machine leaves it alone. Then it needs no statistics, only a margin."""
    margin: tuple[float, float] = (0, 0)
    """How far an exact value may be off: a part of it, and an amount."""
    trifle: float = 0
    """A rise by no more than this amount is within every limit."""

    def of(self, run: "Run") -> float | None:
        value = getattr(run, self.column) if self.column else json.loads(run.counters or "{}").get(self.name)
        return value if isinstance(value, int | float) and not isinstance(value, bool) else None

    @property
    def noun(self) -> str:
        return "CPU time" if self is CPU else self.name

    @property
    def axis(self) -> str:
        """Its name with its unit."""
        return self.noun if self.unit == self.name else f"{self.noun} ({'s' if self is CPU else self.unit})"

    def bounds(self, value: float, spread: float = 0) -> tuple[float, float]:
        """Between what an exact value lies. One that has been seen to vary by the part `spread` has a wider margin."""
        part, amount = max(self.margin[0], _SPREADS_ALLOWED_FOR * spread), self.margin[1]
        return max(0, value / (1 + part) - amount), value * (1 + part) + amount


TIME = Measure("time", "wall_s", "s", 1.3, 7, "slower", "faster")
CPU = Measure("cpu", "cpu_s", "CPU s", 1.3, 7, "the CPU time", "less CPU time")
INSTRUCTIONS = Measure(
    "instructions",
    "instructions",
    "instructions",
    ratio=1.01,
    repeat=1,
    worse="the instructions",
    better="fewer instructions",
    is_exact=True,
    margin=(0.001, 500),
)
STEADY_INSTRUCTIONS = replace(INSTRUCTIONS, column="steady_instructions")
MEMORY = Measure(
    "memory", "peak_rss_mb", "MB", 1.3, 3, "the memory", "less memory", is_exact=True, margin=(0.01, 0.5), trifle=1
)
MEASURES = {measure.name: measure for measure in (TIME, CPU, INSTRUCTIONS, MEMORY)}


def measure_or_counter(name: str) -> Measure:
    """What a table or a plot compares methods by."""
    column = name if name in COUNTERS else ""
    return MEASURES.get(name) or Measure(name, column, name, TIME.ratio, 1, f"the {name}", f"fewer {name}", True)


def measures_named(names: str | Iterable[str]) -> tuple[Measure, ...]:
    """The measures in a list of names, or in a text with commas.

    >>> [measure.unit for measure in measures_named("time, memory")]
    ['s', 'MB']
    """
    listed = names if isinstance(names, Iterable) and not isinstance(names, str) else [names]
    words = [word.strip() for name in listed for word in str(name).split(",") if word.strip()]
    for word in words or [""]:
        if word not in MEASURES:
            raise InputError(f"there is no measure {word!r}; choose among {', '.join(MEASURES)}")
    return tuple(MEASURES[word] for word in dict.fromkeys(words))

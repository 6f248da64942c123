"""The functions whose cost has grown most between two profiles."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from statistics import median

_MOST_LISTED = 5
_LEAST_SHARE = 0.05
"""Of the growth of the function that has grown most."""
_NOISE_IN_SECONDS = 1.1


@dataclass(frozen=True)
class Growth:
    """What one function costs by itself, without those that it calls."""

    function: str
    base: float
    new: float
    unit: str
    """"instructions" of the processor, "bytecodes" of Python's interpreter, or "s"."""


@dataclass(frozen=True)
class Blame:
    """Where a cost has grown."""

    functions: tuple[Growth, ...] = ()
    """The greatest growth first."""
    hint: str = ""
    """Why the list is empty or poor, and what to do about it."""


def grown(base: Mapping[str, float], new: Mapping[str, float], unit: str) -> list[Growth]:
    """Compare two exact profiles.

    >>> grown({"walk": 100, "read": 7}, {"walk": 190, "read": 8, "log": 20}, "instructions")  # doctest: +ELLIPSIS
    [Growth(function='walk', base=100, new=190, ...), Growth(function='log', base=0, new=20, ...)]
    """
    growths = {name: cost - base.get(name, 0) for name, cost in new.items() if cost > base.get(name, 0)}
    names = sorted(growths, key=lambda name: (-growths[name], name))[:_MOST_LISTED]
    large = [name for name in names if growths[name] >= _LEAST_SHARE * growths[names[0]]]
    return [Growth(name, base.get(name, 0), new[name], unit) for name in large]


def grown_in_time(base: Sequence[Mapping[str, float]], new: Sequence[Mapping[str, float]]) -> list[Growth]:
    """Compare profiles in seconds, several of each side. Noise only adds time, so a function counts with its least."""
    before = {name: [profile.get(name, 0) for profile in base] for name in new[0]}
    after = {name: min(profile.get(name, 0) for profile in new) for name in new[0]}
    clear = {name: cost for name, cost in after.items() if cost > _NOISE_IN_SECONDS * median(before[name])}
    return grown({name: min(costs) for name, costs in before.items()}, clear, "s")

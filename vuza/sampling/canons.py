"""One Vuza canon of a period, drawn uniformly."""

from collections.abc import Iterable
from itertools import count
from random import Random

from vuza.algebra.arithmetic import primes
from vuza.algebra.constructions import is_vuza_period
from vuza.algebra.rhythm import MAX_N, Rhythm
from vuza.census.families import Family
from vuza.census.lookup import families_of_splits
from vuza.census.shipped import LAST_PERIOD, shipped_families, shipped_sizes
from vuza.census.splits import splits_of
from vuza.errors import InputError
from vuza.logger import notes
from vuza.render.canon import DrawnCanon
from vuza.sampling.classes import draws_among, weighted_choice

_MOST_SPLITS_IN_SILENCE = 8


def canon_from(n: int, voices: int | None, seed: int) -> DrawnCanon:
    """Draw a canon. A pair of families is chosen by its number of canons, and then a member of each."""
    if voices is not None and _is_never_a_size(voices):
        raise InputError(_no_period_has(voices, n))
    families, chance = _families(n, voices), Random(seed)
    by_id = {family.id: family for family in families}
    pairs = [(by_id[inner], outer) for outer in families if voices in (None, outer.size) for inner in outer.tiles_with]
    if not pairs:
        raise InputError(_none_like_that(n, voices))
    inner, outer = pairs[weighted_choice([a.translation_classes * b.translation_classes for a, b in pairs], chance)]
    split = [family for family in families if family.S in (inner.S, outer.S)]
    a, b = (Rhythm(n, next(draws_among(family, split, "translation", chance))[0]) for family in (inner, outer))
    return DrawnCanon(a, b, (inner.id, outer.id), seed)


def _families(n: int, size: int | None = None) -> list[Family]:
    """The families whose members have this size, their partners, and perhaps others."""
    if not is_vuza_period(n):
        return []
    if shipped := shipped_families(n):
        return list(shipped)
    from vuza.census.period import checked_period

    sides = [side for side in splits_of(checked_period(n)) if size in (None, side.size, side.other.size)]
    sides = [side for side in sides if not (_is_never_a_size(side.size) or _is_never_a_size(side.other.size))]
    if len(sides) > _MOST_SPLITS_IN_SILENCE:
        advice = "" if size else ", or less for a given number of voices"
        notes.info("working out %d splits of the census of Z_%d, which can take minutes%s", len(sides), n, advice)
    return families_of_splits(n, sides)


def _is_never_a_size(voices: int) -> bool:
    """Whether no Vuza rhythm of any period has this many onsets.

    If the size of one tile is a prime power, one of the two tiles is periodic (Sands). Every other size occurs.
    """
    return 1 <= voices <= MAX_N and len(primes(voices)) < 2


def _no_period_has(voices: int, n: int) -> str:
    """The message for a number of voices that no Vuza canon has, with the nearest number that works."""
    reason = f"no Vuza canon of any period has {voices} voices, as their number is never a prime power"
    if voices == 1:
        reason = "no Vuza canon of any period has just one voice"
    if sizes := sorted(shipped_sizes().get(n, ())):
        return f"{reason}. The nearest that works in Z_{n} is {_nearest(sizes, voices)}; it allows {_listed(sizes)}"
    size = _nearest({size for sizes in shipped_sizes().values() for size in sizes}, voices)
    return f"{reason}. The nearest that works up to Z_{LAST_PERIOD} is {size}, in Z_{_nearest(_periods_with(size), n)}"


def _none_like_that(n: int, voices: int | None) -> str:
    """The message for a period that has no such canon. It draws on the shipped census, and starts no search."""
    if voices is None:
        nearest = next(m for step in count(1) for m in (n - step, n + step) if m > 0 and is_vuza_period(m))
        return f"Z_{n} holds no Vuza canon; the nearest period that does is {nearest}"
    message = f"Z_{n} has no Vuza canon for {voices} voices"
    if not is_vuza_period(n):
        message += ": it holds none at all"
    elif sizes := sorted(shipped_sizes().get(n, ())):
        message += f": its canons have {_listed(sizes)} voices"
    if not (periods := _periods_with(voices)):
        return f"{message}. Nor has any period up to {LAST_PERIOD}"
    nearest = _nearest(periods, n)
    among = f" up to {LAST_PERIOD}" if n + abs(nearest - n) > LAST_PERIOD else ""
    return f"{message}. The nearest period{among} with one is {nearest}"


def _periods_with(size: int) -> list[int]:
    return [n for n, sizes in shipped_sizes().items() if size in sizes]


def _nearest(numbers: Iterable[int], wanted: int) -> int:
    return min(sorted(numbers), key=lambda number: abs(number - wanted))


def _listed(numbers: Iterable[int]) -> str:
    *most, last = map(str, numbers)
    return f"{', '.join(most)} or {last}" if most else last

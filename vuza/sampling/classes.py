"""Endless streams of verified normal forms, each drawn uniformly and independently."""

import operator
import secrets
from bisect import bisect_right
from collections.abc import Iterator
from itertools import accumulate
from random import Random

import numpy as np

from vuza.algebra.arithmetic import units
from vuza.algebra.classes import Block, UpTo, normal_form, onset_dtype
from vuza.algebra.rhythm import Rhythm
from vuza.census.families import Family
from vuza.census.ids import family_named, powers_in
from vuza.census.lookup import families_of_split
from vuza.census.triangular import Triangular
from vuza.counting.count import Counts, Known
from vuza.errors import InputError, TooLargeError
from vuza.methods.periodic import quotients, repeated
from vuza.sampling.sets import RandomSets
from vuza.verify.complements import verify_no_complements, verify_normal_forms

MAX_N = 20_000
MAX_SEED = 2**53 - 1  # JSON holds these exactly


def seed_or_fresh(seed: int | None) -> int:
    if seed is None:
        return secrets.randbelow(10**9)
    if isinstance(seed, bool) or not hasattr(seed, "__index__") or not 0 <= seed <= MAX_SEED:
        raise InputError(f"the seed must be a whole number from 0 to {MAX_SEED:,}, not {seed!r:.40}")
    return operator.index(seed)


def weighted_choice(weights: list[int], chance: Random) -> int:
    """Choose an index with a chance in proportion to its weight.

    `Random.choices` would round the weights to floating point.
    """
    totals = list(accumulate(weights))
    return bisect_right(totals, chance.randrange(totals[-1]))


def complement_draws(rhythm: Rhythm, up_to: UpTo, periodic: bool, chance: Random) -> Iterator[Block]:
    """Yield random complements, in blocks of one row; nothing if there is no complement.

    A periodic one is drawn as an aperiodic one of a shorter cycle, repeated.
    """
    if rhythm.n > MAX_N:
        raise TooLargeError(f"n is {rhythm.n:,}, above the limit of {MAX_N:,} for drawing")
    return _complements(rhythm, up_to, periodic, chance)


def _complements(rhythm: Rhythm, up_to: UpTo, periodic: bool, chance: Random) -> Iterator[Block]:
    known: Known = {}
    folded = list(quotients(rhythm)) if periodic else [rhythm]
    classes = [Counts(own, known=known).translation_classes() for own in folded]
    sets: dict[int, RandomSets] = {}
    while any(classes):
        i = weighted_choice(classes, chance)
        if i not in sets:
            sets[i] = RandomSets(folded[i], classes[i])
        if (row := _form(sets[i], folded[i].n, up_to, chance)) is not None:
            row = repeated(row, folded[i].n, rhythm.n)
            verify_normal_forms(rhythm.n, rhythm.onsets, row, periodic)
            yield row


def member_draws(n: int, family_id: str, up_to: UpTo, chance: Random) -> Iterator[Block]:
    split = families_of_split(n, powers_in(n, family_id))
    return draws_among(family_named(n, split, family_id), split, up_to, chance)


def draws_among(family: Family, split: list[Family], up_to: UpTo, chance: Random) -> Iterator[Block]:
    """Yield random members of a family.

    Each is verified to tile with each family of the split that it should, and with no other.
    """
    n, system = family.representative.n, Triangular(split)
    partner, avoid = system.question(family)
    sets = RandomSets(partner, family.translation_classes, avoid, system.strangers(family))
    opposite = [(other, np.array(other.representative.onsets)) for other in split if other.S != family.S]
    while True:
        if (row := _form(sets, n, up_to, chance)) is not None:
            row = row.astype(onset_dtype(n))
            for other, onsets in opposite:
                verify = verify_normal_forms if other.id in family.tiles_with else verify_no_complements
                verify(n, onsets, row)
            yield row


def _form(sets: RandomSets, n: int, up_to: UpTo, chance: Random) -> Block | None:
    """The normal form of a drawn set, unless the draw is to be rejected.

    Each affine class has one translation class that is its normal form, so keeping only those is uniform too.
    """
    form = normal_form(n, sets.draw(chance))
    if up_to == "affine" and any(normal_form(n, [u * b for b in form]) < form for u in units(n)):
        return None
    return np.array([form])

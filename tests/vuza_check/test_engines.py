"""The checker's own mathematics, against brute force and against the census's counter."""

from contextlib import closing
from itertools import combinations

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import vuza
from tests import oracle
from vuza.counting.count import Counts
from vuza_check.recount import count_again
from vuza_check.refutations import Refuter
from vuza_check.splits import Side, gcds_of, prime_powers


def sides_of(n):
    powers = prime_powers(n)
    return [Side(n, frozenset(chosen)) for size in range(len(powers) + 1) for chosen in combinations(powers, size)]


def questions(periods):
    def with_allowed(side):
        return st.frozensets(st.sampled_from(sorted(side.free))).map(lambda forbidden: (side, side.free - forbidden))

    return st.sampled_from([side for n in periods for side in sides_of(n) if side.free]).flatmap(with_allowed)


def by_sat(side, allowed):
    with closing(Refuter(side, side.free - allowed)) as refuter:
        return refuter.has_tile(allowed, 100_000)


@pytest.mark.parametrize("n", [8, 12, 16, 18, 20, 24])
def test_against_brute_force(n):
    """This includes the claim that periods are a matter of gcds."""
    for side in sides_of(n):
        tiles = {oracle.least(n, b, "translation") for b in oracle.exact_covers(n, tuple(side.other.standard))}
        kinds = [(gcds_of(n, b) - side.own, oracle.aperiodic(n, b)) for b in tiles]
        assert all(all(gcds & required for required in side.required) == aperiodic for gcds, aperiodic in kinds)
        for size in range(len(side.free) + 1):
            for allowed in map(frozenset, combinations(side.free, size)):
                classes = sum(aperiodic and gcds <= allowed for gcds, aperiodic in kinds)
                assert (count_again(side, allowed, 60), by_sat(side, allowed)) == (classes, classes > 0)


@settings(max_examples=60)
@given(questions([60, 72, 90, 108, 120, 144, 180, 210]))
def test_against_the_counter_of_the_census(question):
    side, allowed = question
    classes = Counts(vuza.Rhythm(side.n, side.other.standard), side.free - allowed).translation_classes()
    assert (count_again(side, allowed, 60), by_sat(side, allowed)) == (classes, classes > 0)


@pytest.mark.parametrize("n", [144, 216])
def test_the_refuting_encoding_says_yes_to_the_gcds_of_each_representative(n):
    for family in vuza.census_of(n).families:
        side = Side(n, frozenset(family.S))
        assert by_sat(side, gcds_of(n, family.representative) - side.own) is True


@pytest.mark.parametrize("n", [16, 18, 24])
def test_a_required_gcd_against_brute_force(n):
    for side in sides_of(n):
        tiles = [b for b in oracle.exact_covers(n, tuple(side.other.standard)) if oracle.aperiodic(n, b)]
        kinds = {gcds_of(n, b) - side.own for b in tiles}
        with closing(Refuter(side, side.free)) as refuter:
            for size in range(1, len(side.free) + 1):
                for allowed in map(frozenset, combinations(side.free, size)):
                    for d in allowed:
                        exists = any(d in gcds and gcds <= allowed for gcds in kinds)
                        assert refuter.has_tile(allowed, 100_000, with_gcd=d) is exists


@settings(max_examples=40)
@given(questions([72, 108, 120, 144, 180]), st.data())
def test_a_gcd_is_unused_just_if_forbidding_it_keeps_the_count(question, data):
    side, allowed = question
    d = data.draw(st.sampled_from(sorted(side.free)))
    is_used = count_again(side, allowed | {d}, 60) > count_again(side, allowed - {d}, 60)
    with closing(Refuter(side, side.free)) as refuter:
        assert refuter.has_tile(allowed | {d}, 100_000, with_gcd=d) is is_used

import inspect

import numpy as np
import pytest
import sympy
from hypothesis import given
from hypothesis import strategies as st

import vuza
from tests import oracle
from vuza.algebra.arithmetic import prime_powers
from vuza.algebra.canon import tiling_fault


@pytest.mark.parametrize("kind", [list, set, tuple, iter, np.array, lambda a: np.array(a, dtype=np.uint8)])
def test_takes_any_collection_and_prints_nothing(capfd, kind):
    assert vuza.count(kind((72, *oracle.Z72[1:])), 72) == 6
    assert (
        len(list(vuza.complements(kind(oracle.Z72), 72, method="csa-cpsat", formulation="paper", up_to="affine"))) == 2
    )
    assert capfd.readouterr() == ("", "")


@pytest.mark.parametrize(
    ("call", "cause"),
    [
        (lambda: vuza.complements([0, 2]), "n is needed"),
        (lambda: vuza.complements([0, 2], 4, up_to="rotation"), "up_to must be"),
        (lambda: vuza.complements([0, 2], 4, method="spilt"), "did you mean 'split'"),
        (lambda: vuza.count(4, [0, 2]), "the rhythm comes first"),
        (lambda: vuza.count(vuza.Rhythm(4, [0]), 5), "n is 5"),
        (lambda: vuza.decide([0, 1], 10**6, method="sat"), "limit"),
        (lambda: vuza.coven_meyerowitz_tile([6]), "not a prime power"),
        (lambda: vuza.register("split", vuza.Method), "already"),
    ],
)
def test_bad_calls_fail_at_once(call, cause):
    with pytest.raises(vuza.InputError, match=cause):
        call()


def test_every_public_name_is_documented():
    assert [name for name in vuza.__all__ if not inspect.getdoc(getattr(vuza, name))] == []


def test_the_vuza_periods_are_the_orders_of_the_groups_that_are_not_good():
    def good(n):  # p^a, p^a q, p^2 q^2, pqr, p^2 qr, pqrs
        shape = sorted(sympy.factorint(n).values())
        return len(shape) < 2 or (len(shape) == 2 and shape[0] == 1) or sum(shape) <= 4

    periods = [n for n in range(1, 2000) if vuza.is_vuza_period(n)]
    assert periods == [n for n in range(1, 2000) if not good(n)]
    assert periods[:15] == [72, 108, 120, 144, 168, 180, 200, 216, 240, 252, 264, 270, 280, 288, 300]


def test_every_standard_rhythm_is_half_of_a_vuza_canon():
    rhythms = [rhythm for n in range(1, 500) for rhythm in vuza.vuza_rhythms(n)]
    assert len(set(rhythms)) == len(rhythms) > 100
    assert all(rhythm.aperiodic and vuza.decide(rhythm) for rhythm in rhythms)


@given(st.sampled_from([1, 12, 72, 180, 210, 900]), st.data())
def test_the_coven_meyerowitz_tile_has_its_s_and_tiles(n, data):
    powers = [s for s in prime_powers(n) if data.draw(st.booleans())]
    tile = vuza.coven_meyerowitz_tile(powers, n)
    assert list(vuza.cyclotomic_facts(tile).S) == powers
    assert oracle.tiles(n, tile, vuza.standard_complement(tile))


@given(oracle.rhythms([8, 12, 16, 18]))
def test_the_theorem_concludes_what_brute_force_finds(case):
    n, a = case
    tiles = bool(oracle.complements_with_zero(n, a))
    assert vuza.cyclotomic_facts(a, n).tiles == tiles
    assert oracle.tiles(n, a, vuza.standard_complement(a, n) or ()) == tiles


@given(oracle.rhythms([6]), oracle.rhythms([6]))
def test_the_failing_beat_really_fails(first, second):
    fault = tiling_fault(vuza.Rhythm(*first), vuza.Rhythm(*second))
    sums = [(a + b) % 6 for a in first[1] for b in second[1]]
    assert sums.count(fault[0]) != 1 if fault else sorted(sums) == list(range(6))

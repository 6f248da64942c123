import inspect
from dataclasses import dataclass
from itertools import combinations

import numpy as np
import pytest
import sympy
from hypothesis import assume, given
from hypothesis import strategies as st

import vuza
from tests import oracle
from vuza.algebra.arithmetic import prime_powers
from vuza.algebra.canon import tiling_fault
from vuza.census.shipped import shipped_families
from vuza.methods.registry import REGISTRY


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


@given(
    oracle.rhythms([1, 6, 8, 12, 16, 18, 24]),
    st.sampled_from(["translation", "affine"]),
    st.sampled_from(["split", "fillout"]),
)
def test_periodic_equals_brute_force(case, up_to, method):
    n, a = case
    assume(vuza.count_all(a, n) < 2000)
    expected = sorted({oracle.least(n, b, up_to) for b in oracle.exact_covers(n, a)})
    asked = {"periodic": True, "method": method}
    assert sorted(b.onsets for b in vuza.complements(a, n, up_to=up_to, **asked)) == expected
    assert vuza.count(a, n, up_to=up_to, **asked) == len(expected)
    assert bool(vuza.decide(a, n, **asked)) == bool(expected)


def test_a_plugin_keeps_its_own_option_called_periodic(monkeypatch):
    @dataclass(frozen=True)
    class Mine(vuza.Method):
        periodic: bool = True

        def classes(self, rhythm, up_to, log):
            yield from [np.array([[0, 1]])] * (5 if self.periodic else 7)

    monkeypatch.setitem(REGISTRY, "mine", Mine)
    assert [vuza.count([0, 2], 4, method="mine", periodic=value) for value in (True, False)] == [5, 7]


def test_the_number_of_tiles_is_oeis_a374770():
    def tiles(n):
        powers = prime_powers(n)
        splits = (chosen for size in range(len(powers) + 1) for chosen in combinations(powers, size))
        return sum(vuza.count_all(vuza.coven_meyerowitz_tile(chosen, n)) for chosen in splits)

    assert list(map(tiles, range(1, 19))) == [1, 3, 4, 11, 6, 24, 8, 59, 40, 68, 12, 284, 14, 192, 384, 795, 18, 1590]
    assert tiles(36) == 1118426


def test_tiling_the_integers_against_brute_force():
    """A set that spans less than 9 and tiles Z does so with a period of at most 16."""
    for onsets in ((0, *rest) for size in range(9) for rest in combinations(range(1, 9), size)):
        periods = [
            n
            for n in range(1, 25)
            if len({a % n for a in onsets}) == len(onsets) and any(oracle.exact_covers(n, onsets))
        ]
        tiling = vuza.tiles_integers([a - 3 for a in onsets])
        assert tiling.least_period == min(periods, default=None) and not tiling.rests_on_preprints
        assert not periods or oracle.tiles(periods[0], onsets, tiling.complement)


def test_a_no_for_three_primes_says_that_it_rests_on_preprints():
    tiling = vuza.tiles_integers("{0,2,4,5,6,7,8,10,12} + {0,350} + 3125I_5")
    assert (tiling.t1, tiling.tiles, tiling.rests_on_preprints) == (
        True,
        False,
        True,
    ) and "preprints" in tiling.conclusion


def test_a_canon_draws_plays_and_saves_itself(tmp_path):
    canon = vuza.canon_of(oracle.Z72, 72)
    assert oracle.tiles(72, canon.inner, canon.outer) and canon.outer.aperiodic
    assert canon._repr_png_().startswith(b"\x89PNG") and b"<svg" in canon.picture("svg", view="wheel")
    canon.save(tmp_path / "canon.mid", tempo=80)
    assert (tmp_path / "canon.mid").read_bytes() == canon.midi(tempo=80) != canon.midi()
    assert vuza.canon_of([0, 1], 40_000)._repr_png_() is None
    for call, cause in [
        (lambda: vuza.canon_of([0, 1], 4, complement=[0, 1]), "struck twice"),
        (lambda: vuza.canon_of([0, 1, 3], 12), "no canon in Z_12"),
        (lambda: canon.picture("gif"), "one of"),
        (lambda: canon.save(tmp_path / "canon.gif"), "must end in"),
    ]:
        with pytest.raises(vuza.InputError, match=cause):
            call()


def test_a_program_gets_the_census_by_its_factors():
    census = vuza.census_of(72, by_R=True)
    assert [(part.R, part.translation_classes) for part in census.by_R["2.8.9-1"]] == [((2, 8, 9, 18, 72), 6)]
    assert vuza.census_of(72).by_R is None and hash(census)


def test_a_periodic_witness_is_no_aperiodic_complement():
    decision = vuza.decide([0, 1, 2], 12, periodic=True)
    assert decision and decision.witness.onsets == (0, 3, 6, 9) and decision.aperiodic_complement is False
    assert vuza.decide([0, 2], 4, periodic=True).aperiodic_complement is True


def test_a_rhythm_becomes_an_array_of_its_onsets():
    first, second = vuza.Rhythm(8, [4, 0, 1]), vuza.Rhythm(8, [0, 2, 3])
    assert np.array(first).tolist() == [0, 1, 4] and np.asarray(first, dtype=np.uint16).dtype == np.uint16
    assert np.array([first, second]).tolist() == [[0, 1, 4], [0, 2, 3]]
    assert (np.array(first) + 1).tolist() == [1, 2, 5]


def test_rhythms_sort_by_period_and_then_by_onsets():
    ordered = [vuza.Rhythm(4, [0, 3]), vuza.Rhythm(8, [0, 1]), vuza.Rhythm(8, [0, 1, 2]), vuza.Rhythm(8, [0, 2])]
    assert sorted(ordered[1::2] + ordered[::2]) == ordered and min(vuza.complements(oracle.Z72, 72)).onsets[:3] == (
        0,
        1,
        4,
    )
    with pytest.raises(TypeError):
        sorted([ordered[0], (0, 3)])


def test_a_census_is_a_frame_and_a_table_in_which_counts_stay_exact():
    census = vuza.Census(1764, shipped_families(1764))
    frame, largest = census.to_frame(), max(family.translation_classes for family in census.families)
    assert frame.translation_classes.sum() == census.rhythms and largest > 2**200
    assert list(frame.id) == [family.id for family in census.families]
    assert frame.representative[0] == census.families[0].representative.onsets
    shown = census._repr_html_()
    assert f"<td>{census.families[-1].translation_classes}</td>" in shown and f"{census.canons} canons" in shown
    assert "128 rows" in shown and "e+" not in shown
    assert vuza.census_of(12).to_frame().shape == (0, 8) and "no Vuza canon" in vuza.census_of(12)._repr_html_()


def test_the_frame_and_the_table_of_an_incomplete_census_say_so():
    census = vuza.Census(144, shipped_families(144)[:2], open_splits=(((3,), (2, 4, 8, 9, 16)),))
    with pytest.warns(vuza.VuzaWarning, match="INCOMPLETE"):
        assert len(census.to_frame()) == 2
    assert "INCOMPLETE" in census._repr_html_()

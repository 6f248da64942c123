import os
import subprocess
import sys
from itertools import islice

import numpy as np
import pytest
from hypothesis import assume, given, settings
from hypothesis import strategies as st

import vuza
from fillout import compiled
from harness.spec.load import load_spec
from tests import oracle
from tests.support import listed
from vuza.algebra.rhythm import Rhythm
from vuza.counting.count import Counts
from vuza.methods.registry import create
from vuza.methods.split import glue, head_start, table
from vuza.verify.complements import verify_classes

STANDARD = {instance.id: instance for instance in load_spec("standard").instances}
SPLIT = create("split")
PERIODS = [24, 36, 48, 60, 64, 72, 90, 108, 120, 144]
UP_TO = st.sampled_from(["translation", "affine"])


def standard(name):
    return Rhythm(STANDARD[name].n, STANDARD[name].rhythm)


def first(rhythm, count, **options):
    rows = (row for block in vuza.complement_blocks(rhythm, verify=False, **options) for row in block)
    return np.array(list(islice(rows, count)))


def few_complements(n, a, most):
    return vuza.count_all(a, n) <= most * len(a)


@pytest.mark.parametrize("name", [name for name in STANDARD if name != "29"])
def test_standard_counts_by_counting_and_by_listing(name):
    rhythm, expected = standard(name), STANDARD[name].expect.translation_classes
    assert vuza.count(rhythm) == expected
    blocks = list(vuza.complement_blocks(rhythm, verify=False))
    assert sum(map(len, blocks)) == expected
    sample = np.concatenate(blocks)[:: expected // 40_000 + 1]
    assert verify_classes(rhythm.n, rhythm.onsets, sample, affine=False)[1] == len(sample)


def test_instance_29_by_a_closed_formula():
    """In Z_(36q), with q a power of a prime p > 3, let A = 2(K + L), K = {0, 9} and L = {0, 2q, 4q}.

    Each of the two cosets takes a complement C of K + L in Z_(18q). K and L are progressions, so
    (1 - x^18)(1 - x^6q) C(x) = 0, and C is a sum of two functions, with periods 18 and 6q. As C takes only
    two values, one of the two is constant on each residue class mod 6. K + L meets all six classes, so if
    each function varied on some class, a beat would be struck twice. Hence C has period 18 or 6q.

    - Period 6q: L is a subgroup, K has 2 complements in Z_(2q), and each of their q points lifts in 3 ways.
    - Period 18: K is a subgroup, L has 3 complements in Z_9, and each of their 3 points lifts in 2 ways.

    B is aperiodic just if one coset has the least period 18 and the other the least period 6q.
    """

    def classes(p, q):
        least_period_18 = 3 * 2**3 - 6
        least_period_6q = 2 * 3**q - 2 * 3 ** (q // p)
        return 2 * least_period_18 * least_period_6q // (36 * q)

    for q in (5, 7):
        core = [k + step for k in (0, 9) for step in (0, 2 * q, 4 * q)]
        assert 6 * sum(map(len, compiled.Search(18 * q, core).blocks())) == 2 * 3**q + 3 * 2**3 - 6
    assert vuza.count(standard("12"), method="fillout-jit") == classes(5, 5)
    assert vuza.count(standard("29")) == classes(5, 25) == STANDARD["29"].expect.translation_classes


@settings(max_examples=600)
@given(oracle.rhythms(PERIODS), UP_TO)
def test_equal_to_fill_out_as_sets(case, up_to):
    assume(few_complements(*case, most=20_000))
    expected = sorted(listed(create("fillout-jit"), *case, up_to))
    assert sorted(listed(SPLIT, *case, up_to)) == expected
    counts = Counts(Rhythm(*case))
    assert (counts.affine_classes() if up_to == "affine" else counts.translation_classes()) == len(expected)
    assert bool(vuza.decide(case[1], case[0])) == bool(expected)


@settings(max_examples=200)
@given(oracle.rhythms(PERIODS))
def test_counts_all_complements_periodic_ones_included(case):
    n, a = case
    assume(few_complements(n, a, most=20_000))
    with_zero = sum(map(len, compiled.Search(n, a).blocks()))
    assert vuza.count_all(a, n) == with_zero * len(a)
    found = vuza.decide(a, n, periodic=True).witness
    assert oracle.tiles(n, a, found) if with_zero else found is None


@given(st.sampled_from(["1", "2", "3", "4", "5", "7", "8", "10"]), st.data())
def test_affine_images_and_rhythms_of_gcd_1(name, data):
    rhythm = standard(name)
    n, forms = rhythm.n, listed(SPLIT, rhythm.n, rhythm.onsets)
    u, t = data.draw(st.sampled_from(oracle.units(n))), data.draw(st.integers(0, n - 1))
    assert sorted(listed(SPLIT, n, [(u * a + t) % n for a in rhythm])) == sorted(forms)
    other = [(u * b + t) % n for b in data.draw(st.sampled_from(forms))]
    back = sorted(listed(SPLIT, n, other))
    assert back == sorted(listed(create("fillout"), n, other))
    assert rhythm.normal_form().onsets in back


@pytest.mark.parametrize("name", ["22", "28", "30", "33"])
def test_complements_of_large_standard_rhythms_as_input(name):
    other = next(vuza.complements(standard(name)))
    assert len(first(other, 2000)) == min(2000, vuza.count(other)) > 0


@pytest.mark.parametrize("n", [1800, 3528])
def test_periods_in_no_table(n):
    for rhythm in vuza.vuza_rhythms(n)[::12]:
        rows = first(rhythm, 300)
        assert verify_classes(n, rhythm.onsets, rows, affine=False)[1] == min(300, vuza.count(rhythm))


def test_table_1():
    rhythms = {i.n: Rhythm(i.n, i.rhythm) for i in load_spec("table1").instances}
    assert {n: vuza.count_all(r) for n, r in rhythms.items()} == {1050: 10**5, 2310: 11, 6300: 0, 27225: 11 * 3**275}
    assert [vuza.count(rhythm) for rhythm in rhythms.values()] == [0] * 4
    reasons = {n: vuza.decide(rhythm).reason for n, rhythm in rhythms.items()}
    assert "collide" in reasons.pop(6300)
    assert set(reasons.values()) == {"every complement is periodic"}


VAST = [
    standard("29"),
    Rhythm(1000, [0, 500]),
    # Its first billions of translation classes hold no affine normal form.
    Rhythm(
        1800, [0, 44, 128, 197, 241, 445, 489, 573, 652, 696, 900, 944, 1028, 1097, 1141, 1345, 1389, 1473, 1552, 1596]
    ),
]


@pytest.mark.parametrize("up_to", ["translation", "affine"])
@pytest.mark.parametrize("rhythm", VAST)
def test_the_first_of_billions_arrive(rhythm, up_to):
    assert vuza.count(rhythm) > 10**10
    rows, _ = verify_classes(rhythm.n, rhythm.onsets, first(rhythm, 10, up_to=up_to), up_to == "affine")
    assert len(rows) == 10


def test_onsets_beyond_16_bits():
    rhythm = Rhythm(140_000, [0, 70_000])
    rows = first(rhythm, 5)
    assert verify_classes(rhythm.n, rhythm.onsets, rows, affine=False)[1] == 5 and rows.max() > 1 << 16


@pytest.mark.parametrize("up_to", ["translation", "affine"])
def test_the_order_does_not_depend_on_the_threads(up_to):
    one, three = (first(standard("15"), 10**6, up_to=up_to, threads=threads) for threads in (1, 3))
    assert np.array_equal(one, three)


@pytest.mark.parametrize("name", ["6", "11", "13", "20"])
def test_pages_batches_and_the_head_start_do_not_change_the_set(monkeypatch, name):
    rhythm = standard(name)
    expected = {up_to: sorted(listed(SPLIT, rhythm.n, rhythm.onsets, up_to)) for up_to in ("translation", "affine")}
    monkeypatch.setattr(table, "_PAGE_ONSETS", 1)
    monkeypatch.setattr(glue, "_BATCH_ONSETS", 200)
    monkeypatch.setattr(head_start, "_MEMORY_BYTES", 4000)
    assert {up_to: sorted(listed(SPLIT, rhythm.n, rhythm.onsets, up_to)) for up_to in expected} == expected


@pytest.mark.parametrize("name", ["11", "15", "22"])
def test_burnside_agrees_with_listing(name):
    assert Counts(standard(name)).affine_classes() == len(first(standard(name), 10**6, up_to="affine"))


PORTABLE = """
import numba, numpy as np
from vuza.jit.intrinsics import store_positions
from vuza.jit.words import SLACK
store = numba.njit(lambda out, word: store_positions(out, 1, word, 128))
for word in [0, 2**64 - 1, *np.random.default_rng(0).integers(2**64, size=50, dtype=np.uint64).tolist()]:
    for out in np.zeros(65 + SLACK, np.uint16), np.zeros(65 + SLACK, np.uint32):
        store(out, np.uint64(word))
        assert out[1 : 1 + word.bit_count()].tolist() == [128 + i for i in range(64) if word >> i & 1]
"""


def test_unpacking_bits_on_a_processor_without_avx_512():
    done = subprocess.run([sys.executable, "-c", PORTABLE], env=os.environ | {"NUMBA_CPU_NAME": "generic"})
    assert done.returncode == 0


def test_a_row_that_is_kept_is_never_overwritten():
    kept = [(block[-1, 1:], block[-1, 1:].copy()) for block in vuza.complement_blocks(standard("15"), verify=False)]
    assert len(kept) > 5 and all(np.array_equal(view, copy) for view, copy in kept)

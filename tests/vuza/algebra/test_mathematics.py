import numpy as np
import pytest
import sympy
from hypothesis import given
from hypothesis import strategies as st

from harness.spec.load import load_spec
from tests import oracle
from vuza.algebra.classes import anchored_images
from vuza.algebra.cyclotomic import facts_of
from vuza.algebra.rhythm import Rhythm
from vuza.errors import InputError

RHYTHMS = oracle.rhythms([1, 2, 7, 12, 16, 30, 36])


@given(RHYTHMS, st.sampled_from(["translation", "affine"]))
def test_normal_form_is_the_least_member_of_the_class(case, up_to):
    assert Rhythm(*case).normal_form(up_to).onsets == oracle.least(*case, up_to)


@given(RHYTHMS)
def test_period_is_the_least_shift_that_fixes_the_rhythm(case):
    n, a = case
    assert Rhythm(n, a).period == min(t for t in range(1, n + 1) if {(x + t) % n for x in a} == set(a))


@given(RHYTHMS.filter(lambda case: oracle.aperiodic(*case)))
def test_anchored_images_are_all_the_images_with_zero_once_each(case):
    n, b = case
    images = [tuple(row) for block in anchored_images(n, b, "affine") for row in block.tolist()]
    assert sorted(images) == sorted({tuple(sorted(u * (x - t) % n for x in b)) for u in oracle.units(n) for t in b})


@given(RHYTHMS)
def test_factors_agree_with_polynomial_division(case):
    n, a = case
    x = sympy.Symbol("x")
    polynomial = sympy.Poly(sum(x**k for k in a), x)
    dividing = [d for d in sympy.divisors(n)[1:] if polynomial.rem(sympy.cyclotomic_poly(d, x, polys=True)).is_zero]
    assert list(facts_of(Rhythm(n, a)).R) == dividing


@given(oracle.random_tiles([12, 16, 36, 72]))
def test_tiles_with_two_primes_satisfy_t1_and_t2(case):
    facts = facts_of(Rhythm(*case))
    assert facts.t1 and facts.t2


def test_only_one_rhythm_of_table_1_fails_t2():
    facts = {i.n: facts_of(Rhythm(i.n, i.rhythm)) for i in load_spec("table1").instances}
    assert {n: (f.S, f.t1, f.missing) for n, f in facts.items()} == {
        1050: ((2, 25), True, ()),
        2310: ((11,), True, ()),
        6300: ((3, 4, 9), True, (12, 36)),
        27225: ((3, 11), True, ()),
    }


@pytest.mark.parametrize(
    ("n", "onsets", "cause"),
    [
        (12, [0, 3, 15], "onsets 3 and 15 collide"),
        (12, [1, 1], "given twice"),
        (12, [], "at least one"),
        (12, [0, 1.5], "must be an integer"),
        (12, [True], "must be an integer"),
        (12, np.zeros((2, 2), dtype=int), "must be an integer"),
        (0, [0], "at least 1"),
        (10**9, [0], "limit"),
    ],
)
def test_bad_rhythms_are_refused_by_cause(n, onsets, cause):
    with pytest.raises(InputError, match=cause):
        Rhythm(n, onsets)

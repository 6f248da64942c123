"""The anchored formulation loses no class, and stays the paper's loop."""

from itertools import combinations, islice
from unittest.mock import patch

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import vuza
from tests import oracle
from tests.support import KeptLog, listed, usable
from vuza.algebra.arithmetic import divisors, prime_powers, units
from vuza.algebra.classes import anchored_images
from vuza.census.shipped import shipped_families
from vuza.methods.csa import anchored, probing

SOLVERS = ["csa-cpsat", "csa-highs", "csa-scip", "csa-gurobi"]


def by_definition(n, a, up_to):
    sets = ((0, *rest) for rest in combinations(range(1, n), n // len(a) - 1))
    tiles = (vuza.Rhythm(n, b) for b in sets if len({(x + y) % n for x in a for y in b}) == n)
    return sorted({b.normal_form(up_to).onsets for b in tiles if b.aperiodic})


@pytest.mark.parametrize("up_to", ["translation", "affine"])
@pytest.mark.parametrize("n", range(1, 13))
def test_every_rhythm_of_a_small_period(n, up_to):
    method = usable("csa-cpsat", formulation="anchored")
    sets = {vuza.Rhythm(n, a).normal_form().onsets for size in divisors(n) for a in combinations(range(n), size)}
    for a in sets:
        assert sorted(listed(method, n, a, up_to)) == by_definition(n, a, up_to), a


@st.composite
def tiles(draw):
    """An affine image of a complement of a standard tile."""
    n = draw(st.sampled_from([16, 18, 24, 27, 30, 32, 36, 45]))
    standard = vuza.coven_meyerowitz_tile(draw(st.sets(st.sampled_from(prime_powers(n)))), n)
    tile = draw(st.sampled_from(list(islice(vuza.complements(standard, periodic=True), 30))))
    u, t = draw(st.sampled_from(units(n))), draw(st.integers(0, n - 1))
    return vuza.Rhythm(n, [(u * a + t) % n for a in tile])


@settings(max_examples=60)
@given(
    tiles(),
    st.sampled_from(["translation", "affine"]),
    st.booleans(),
    st.sampled_from([0, 80]),
    st.sampled_from([0, 600]),
)
def test_random_tiles(rhythm, up_to, disjoint, least_to_weigh, most_to_probe):
    method = usable("csa-cpsat", formulation="anchored", disjoint=disjoint, part_cuts=5)
    with patch.object(anchored, "_LEAST_TO_WEIGH", least_to_weigh), patch.object(probing, "_MOST_BEATS", most_to_probe):
        assert bool(method.decide(rhythm, vuza.Log())) == bool(vuza.decide(rhythm))
        if vuza.count(rhythm, up_to=up_to) <= 100:
            expected = sorted(b.onsets for b in vuza.complements(rhythm, up_to=up_to))
            assert sorted(listed(method, rhythm.n, rhythm.onsets, up_to)) == expected


@pytest.mark.parametrize("up_to", ["translation", "affine"])
@pytest.mark.parametrize("n", [72, 108, 120, 144, 168, 180, 200, 216, 252])
def test_the_model_admits_a_member_of_each_class_of_the_census_and_the_anchors_tell_which(n, up_to, monkeypatch):
    monkeypatch.setattr(anchored, "_LEAST_TO_WEIGH", 0)
    for rhythm in [family.representative for family in shipped_families(n)]:
        model = anchored.anchored_problem(rhythm, up_to)
        for complement in islice(vuza.complements(rhythm, up_to=up_to), 8):
            members = np.concatenate(list(anchored_images(n, complement.onsets, up_to)))
            admitted = satisfying(members, [row for row in model.rows if max(row.variables) < n], n)
            assert len(admitted)
            assert np.array_equal(admitted, satisfying(members, model.anchors, n))


def satisfying(members, rows, n):
    for row in rows:
        weights = np.zeros(n, dtype=int)
        weights[list(row.variables)] = row.coefficients
        members = members[(row.lower <= (sums := weights[members].sum(axis=1))) & (sums <= row.upper)]
    return members


@pytest.mark.parametrize("name", SOLVERS)
def test_each_solver_solves_once_for_each_class_and_cuts_far_less(name):
    few, exact = KeptLog(), KeptLog()
    assert listed(usable(name, formulation="anchored"), 4, [0, 2]) == [(0, 1)]
    found = listed(usable(name, formulation="anchored", objective="squares"), 72, oracle.Z72, "affine", few)
    assert sorted(found) == sorted(listed(usable(name), 72, oracle.Z72, "affine", exact))
    assert [solve.outcome for solve in few.solves] == ["found", "found", "infeasible"]
    assert 4 * sum(solve.cuts_added for solve in few.solves) < sum(solve.cuts_added for solve in exact.solves)
    assert [solve.bound is None for solve in [*few.solves, exact.solves[0]]] == [False, False, True, True]

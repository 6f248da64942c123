"""The anchored formulation loses no class, and stays the paper's loop."""

from itertools import combinations, islice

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
from vuza.methods.csa.anchored import anchored_problem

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
@given(tiles(), st.sampled_from(["translation", "affine"]), st.booleans())
def test_random_tiles(rhythm, up_to, disjoint):
    method = usable("csa-cpsat", formulation="anchored", disjoint=disjoint, part_cuts=5)
    assert bool(method.decide(rhythm, vuza.Log())) == bool(vuza.decide(rhythm))
    if vuza.count(rhythm, up_to=up_to) <= 100:
        expected = sorted(b.onsets for b in vuza.complements(rhythm, up_to=up_to))
        assert sorted(listed(method, rhythm.n, rhythm.onsets, up_to)) == expected


@pytest.mark.parametrize("up_to", ["translation", "affine"])
@pytest.mark.parametrize("n", [72, 108, 120, 144, 168, 180, 200, 216, 252])
def test_the_anchors_admit_a_member_of_each_class_of_the_census(n, up_to):
    for rhythm in [family.representative for family in shipped_families(n)]:
        anchors = anchored_problem(rhythm, up_to).anchors
        for complement in islice(vuza.complements(rhythm, up_to=up_to), 8):
            members = np.concatenate(list(anchored_images(n, complement.onsets, up_to)))
            for row in anchors:
                weights = np.zeros(n, dtype=int)
                weights[list(row.variables)] = row.coefficients
                members = members[(row.lower <= (sums := weights[members].sum(axis=1))) & (sums <= row.upper)]
            assert len(members)


@pytest.mark.parametrize("name", SOLVERS)
def test_each_solver_solves_once_for_each_class_and_cuts_far_less(name):
    anchored, exact = KeptLog(), KeptLog()
    assert listed(usable(name, formulation="anchored"), 4, [0, 2]) == [(0, 1)]
    found = listed(usable(name, formulation="anchored", objective="squares"), 72, oracle.Z72, "affine", anchored)
    assert sorted(found) == sorted(listed(usable(name), 72, oracle.Z72, "affine", exact))
    assert [solve.outcome for solve in anchored.solves] == ["found", "found", "infeasible"]
    assert 4 * sum(solve.cuts_added for solve in anchored.solves) < sum(solve.cuts_added for solve in exact.solves)
    assert [solve.bound is None for solve in [*anchored.solves, exact.solves[0]]] == [False, False, True, True]

"""What rules a branch of the census out: the linear program and the SAT formula."""

from itertools import product

import numpy as np
from hypothesis import given, settings
from hypothesis import strategies as st
from hypothesis.extra.numpy import arrays
from scipy.optimize import linprog

import vuza
from tests import oracle
from vuza.algebra.gcds import gcds_of
from vuza.census import relaxation
from vuza.census.cone import cone_of, usable_in
from vuza.census.relaxation import Relaxation
from vuza.census.settle import settle
from vuza.census.sharing import Sharings
from vuza.census.splits import Side

TILES = oracle.random_tiles([36, 72, 120, 180, 360])


def side_and_mask(n, onsets):
    side = Side(n, vuza.cyclotomic_facts(onsets, n).S)
    return side, side.mask(gcds_of(n, onsets))


@given(TILES)
def test_the_required_gcds_tell_which_tiles_are_aperiodic(case):
    side, mask = side_and_mask(*case)
    assert all(mask & gcds for gcds in side.required) == oracle.aperiodic(*case)


@given(TILES.filter(lambda case: 1 < len(case[1]) < case[0]))
def test_the_program_never_refutes_a_real_tile(case):
    side, mask = side_and_mask(*case)
    assert Relaxation(side).usable(mask) == mask


@settings(max_examples=200)
@given(TILES, st.data())
def test_no_weights_prove_anything_false(case, data):
    side, mask = side_and_mask(*case)
    if mask:
        program = Relaxation(side)
        weights = [data.draw(st.sampled_from([0, 0, 0, 1, 2**26, 2**28, 2**42])) for _ in program._rows]
        needs = program.proved_by(np.array(weights), wanted=mask)
        assert needs is None or needs & mask


def test_a_floating_point_verdict_alone_drops_nothing(monkeypatch):
    """The simplex method is made to say, every time and with no proof, that no gcd can be used."""
    side = Side(144, (2, 9, 16))
    expected = [(f.id, f.translation_classes, f.tiles_with) for f in settle(side).families]

    def no_ray(cone, allowed, wanted):
        cone.dual[:] = [float("nan"), *[0.25] * (len(cone.dual) - 1)]
        return False

    monkeypatch.setattr(relaxation, "usable_in", lambda cone, allowed: 0)
    monkeypatch.setattr(relaxation, "has_ray", no_ray)
    assert [(f.id, f.translation_classes, f.tiles_with) for f in settle(side).families] == expected


@settings(max_examples=60)
@given(st.integers(1, 6).flatmap(lambda k: arrays(np.int8, (k, k), elements=st.integers(-3, 3))), st.data())
def test_the_simplex_method_finds_the_coordinates_that_scipy_does(matrix, data):
    size, cone = len(matrix), cone_of(matrix.astype(float))
    for allowed in data.draw(st.lists(st.integers(0, 2**size - 1), min_size=1, max_size=4)):
        bounds = [(0, allowed >> d & 1) for d in range(size)]
        greatest = [-linprog(-np.eye(size)[d], -matrix, np.zeros(size), bounds=bounds).fun for d in range(size)]
        assert usable_in(cone, allowed) == sum(1 << d for d in range(size) if greatest[d] > 1e-7)


PAIRS = st.tuples(st.integers(0, 15), st.integers(0, 15))


@given(st.lists(st.tuples(PAIRS, st.just((0, 0)) | PAIRS), max_size=8))
def test_the_sharings_run_out_just_when_the_clauses_have_no_model(clauses):
    def holds(sharing):
        def meets(pair):
            return sharing[0] & pair[0] or sharing[1] & pair[1]

        return all(meets(one_of) or (when != (0, 0) and not meets(when)) for one_of, when in clauses)

    sharings = Sharings()
    for clause in clauses:
        sharings.require(*clause)
    models = [(x, y) for x, y in product(range(16), repeat=2) if not x & y and holds((x, y))]
    assert next(iter(sharings), None) in (models or [None])

"""What rules a branch of the census out: the linear program and the SAT formula."""

from itertools import product

import highspy
import numpy as np
from hypothesis import given, settings
from hypothesis import strategies as st

import vuza
from tests import oracle
from vuza.algebra.gcds import gcds_of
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
        relaxation = Relaxation(side)
        weights = [data.draw(st.sampled_from([0, 0, 0, 1, 2**22, 2**24, 2**30])) for _ in relaxation._rows]
        needs = relaxation.proved_by(np.array(weights), wanted=mask)
        assert needs is None or needs & mask


def test_a_floating_point_verdict_alone_drops_nothing(monkeypatch):
    """HiGHS is made to say, every time and with no proof, that the wanted gcds cannot be used."""
    side, real = Side(144, (2, 9, 16)), highspy.Highs.getSolution
    expected = [(f.id, f.translation_classes, f.tiles_with) for f in settle(side).families]

    def lying(highs):
        solution = real(highs)
        solution.col_value = [0.0] * len(solution.col_value)
        solution.row_dual = [float("nan"), *[0.25] * (len(solution.row_dual) - 1)]
        return solution

    monkeypatch.setattr(highspy.Highs, "getSolution", lying)
    assert [(f.id, f.translation_classes, f.tiles_with) for f in settle(side).families] == expected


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

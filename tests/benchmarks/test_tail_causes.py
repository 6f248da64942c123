"""The experiment on the tail's causes varies what it says that it varies, and nothing else."""

import numpy as np
import pytest

import vuza
from benchmarks.tail_causes import Search

A = vuza.Rhythm(120, [0, 8, 16, 30, 38, 46])


@pytest.mark.parametrize("left", [1, 3])
def test_decoys_add_cuts_but_remove_no_class(left):
    search = Search.of(A)
    cuts = search.cuts(left, 1.0, np.random.default_rng(0))
    sets = {vuza.Rhythm(A.n, row) for row in cuts.tolist()}
    assert len(sets) == sum(map(len, search.classes))
    assert len({one.normal_form("affine") for one in sets if one.aperiodic}) == len(search.classes) - left

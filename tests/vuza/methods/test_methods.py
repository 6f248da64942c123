"""Every method against brute force, and against the others."""

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from tests import oracle
from tests.support import listed, usable
from vuza.algebra.rhythm import MAX_N, Rhythm
from vuza.errors import InputError, TooLargeError
from vuza.methods.interface import Log
from vuza.methods.registry import REGISTRY, create

METHODS = list(REGISTRY)
EDGE_CASES = {
    "n = 1": (1, (0,)),
    "one onset": (6, (2,)),
    "every onset": (6, (0, 1, 2, 3, 4, 5)),
    "size does not divide n": (10, (0, 1, 2)),
    "periodic": (12, (0, 4, 8)),
    "periodic, shifted": (12, (1, 7)),
    "only periodic complements": (12, (0, 1, 2)),
    "no complement": (8, (0, 1, 2, 4)),
    "lost by (11) in Z_4": (4, (0, 2)),
    "lost by (11) in Z_8": (8, (0, 1, 4, 5)),
}


def agrees_with_brute_force(method, n, a, up_to):
    expected = oracle.classes(n, a, up_to)
    assert sorted(listed(method, n, a, up_to)) == expected
    assert method.count(Rhythm(n, a), up_to, Log()) == len(expected)
    decision = method.decide(Rhythm(n, a), Log())
    if expected:
        assert oracle.least(n, decision.witness.onsets, up_to) in expected
    else:
        assert decision.witness is None and decision.reason


@pytest.mark.parametrize("name", METHODS)
@pytest.mark.parametrize("case", EDGE_CASES)
def test_edge_cases(name, case):
    for up_to in ("translation", "affine"):
        agrees_with_brute_force(usable(name), *EDGE_CASES[case], up_to)


@pytest.mark.parametrize("name", METHODS)
def test_random_rhythms(name):
    method = usable(name)

    @settings(max_examples=40 if name.startswith("csa") else 300)
    @given(oracle.rhythms([4, 6, 8, 9, 10, 12, 15, 16, 18]), st.sampled_from(["translation", "affine"]))
    def check(case, up_to):
        agrees_with_brute_force(method, *case, up_to)

    check()


@pytest.mark.parametrize("name", METHODS)
def test_the_smallest_vuza_canon(name):
    for up_to, count in ("translation", 6), ("affine", 2):
        found = sorted(listed(usable(name), 72, oracle.Z72, up_to))
        assert len(found) == count
        assert found == sorted(listed(create("fillout"), 72, oracle.Z72, up_to))


@pytest.mark.parametrize("name", METHODS)
def test_a_model_beyond_the_limit_is_refused(name):
    with pytest.raises(TooLargeError, match="limit"):
        create(name).check_size(Rhythm(MAX_N, [0, 1]), "enumerate")


@pytest.mark.parametrize(
    ("name", "options", "cause"),
    [
        ("filout", {}, "did you mean 'fillout'"),
        ("csa", {"formulaton": "paper"}, "did you mean 'formulation'"),
        ("csa", {"formulation": "best"}, "'exact' or 'paper'"),
        ("csa", {"threads": 0}, "threads must be"),
    ],
)
def test_bad_methods_are_refused_by_cause(name, options, cause):
    with pytest.raises(InputError, match=cause):
        create(name, **options)


def test_an_option_that_only_equals_its_default_is_still_converted():
    assert create("csa", disjoint=0).disjoint is False
    assert type(create("csa", part_cuts=1000.0).part_cuts) is int

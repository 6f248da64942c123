"""The CSA's option `pool`."""

import threading
from itertools import islice

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import vuza
from harness.spec.images import affine_image
from harness.spec.load import load_spec
from tests import oracle
from tests.support import KeptLog, listed, usable
from tests.vuza.methods.test_methods import EDGE_CASES, agrees_with_brute_force
from vuza.errors import SolverError
from vuza.methods.registry import create

SOLVERS = ["csa-cpsat", "csa-gurobi"]
SMALL = [instance for instance in load_spec("table2").instances if instance.n <= 120]


@pytest.mark.parametrize("name", SOLVERS)
def test_the_pool_agrees_with_brute_force(name):
    @settings(max_examples=200)
    @given(
        oracle.rhythms([4, 6, 8, 9, 10, 12, 15, 16, 18, 20, 24]) | st.sampled_from(list(EDGE_CASES.values())),
        st.sampled_from(["translation", "affine"]),
        st.sampled_from([None, True, False]),
    )
    def check(case, up_to, presolve):
        agrees_with_brute_force(usable(name, pool=True, presolve=presolve), *case, up_to)

    usable(name)
    check()


@pytest.mark.parametrize("name", SOLVERS)
def test_the_pool_gives_the_classes_of_split_on_vuza_rhythms(name):
    @settings(max_examples=12)
    @given(st.sampled_from(SMALL), st.integers(0, 99), st.sampled_from(["translation", "affine"]))
    def check(instance, seed, up_to):
        onsets = affine_image(instance.n, instance.rhythm, seed)
        found = listed(usable(name, pool=True, seed=seed, threads=1 + seed % 2), instance.n, onsets, up_to)
        assert sorted(found) == sorted(listed(create("split"), instance.n, onsets, up_to))

    usable(name)
    check()


def test_it_is_one_search_without_cuts_and_the_papers_model_keeps_its_caveat():
    log = KeptLog()
    assert len(listed(usable("csa-cpsat", pool=True, formulation="paper"), 72, oracle.Z72, "affine", log)) == 2
    assert [(solve.cuts_added, solve.outcome) for solve in log.solves] == [(0, "exhausted")] and log.facts["caveat"]


def test_a_full_pool_never_looks_complete():
    assert len(listed(usable("csa-gurobi", pool=True, pool_size=3), 4, (0, 2))) == 1  # it has two solutions
    for size in 1, 2:
        with pytest.raises(SolverError, match="pool is full"):
            listed(usable("csa-gurobi", pool=True, pool_size=size), 4, (0, 2))


def test_a_search_that_cpsat_gives_up_never_looks_complete(monkeypatch):
    method = usable("csa-cpsat", pool=True)
    from vuza.methods.csa import cpsat

    monkeypatch.setattr(cpsat._Sifter, "on_solution_callback", cpsat._Sifter.stop_search)
    with pytest.raises(SolverError, match="may have more"):
        listed(method, 72, oracle.Z72)


def test_classes_come_as_they_are_found_and_closing_stops_the_search():
    usable("csa-cpsat")
    endless = vuza.complement_blocks([0, 60, 120, 180], 240, method="csa-cpsat", pool=True)
    assert len(list(islice(endless, 3))) == 3
    endless.close()
    assert not [thread for thread in threading.enumerate() if thread.name.startswith("vuza-solver")]


@pytest.mark.parametrize(
    ("name", "options", "cause"),
    [
        ("csa-highs", {}, "HiGHS cannot"),
        ("csa-cpsat", {"disjoint": True}, "`disjoint`"),
        ("csa", {"objective": "squares"}, "`objective`"),
        ("csa-gurobi", {"pool_size": 0}, "pool_size"),
    ],
)
def test_what_cannot_be_pooled_says_so(name, options, cause):
    with pytest.raises(vuza.InputError, match=cause):
        create(name, pool=True, **options)

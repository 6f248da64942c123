"""What we store of each solve is what the solver's own log says."""

import re

import pytest

from tests import oracle
from tests.support import KeptLog, listed, usable


def logged(capfd, name, **options):
    """The solves of a search with seven of them, and the solver's log."""
    log = KeptLog()
    listed(usable(name, verbose=True, **options), 72, oracle.Z72, log=log)
    out, text = capfd.readouterr()
    assert out == "" and len(log.solves) == 7
    assert log.solver_s == pytest.approx(sum(column(log, "solve_s")))
    assert all(0 < solve.solve_s <= solve.seconds for solve in log.solves)
    return log, text


def column(log, name):
    return [getattr(solve, name) for solve in log.solves]


def numbers(pattern, text):
    return [float(number) for number in re.findall(pattern, text, re.MULTILINE)]


@pytest.mark.parametrize("presolve", [None, False])
def test_highs(capfd, presolve):
    log, text = logged(capfd, "csa-highs", presolve=presolve)
    assert ("Presolve is switched off" in text) == (presolve is False)
    assert column(log, "nodes") == numbers(r"^  Nodes +(\d+)", text)
    assert column(log, "simplex_iterations") == numbers(r"^  LP iterations +(\d+)", text)
    assert all(column(log, "nodes")[:-1])  # adding the cuts resets it to 0
    assert column(log, "solve_s") == pytest.approx(numbers(r"^  Timing +([\d.]+)", text), abs=0.03)


def test_scip(capfd):
    log, text = logged(capfd, "csa-scip")
    assert column(log, "nodes") == numbers(r"^Solving Nodes +: (\d+)", text) and any(column(log, "nodes"))
    assert column(log, "solve_s") == pytest.approx(numbers(r"^Solving Time \(sec\) +: (\S+)", text), abs=0.02)


@pytest.mark.parametrize("tuned", [True, False])
def test_cp_sat_keeps_its_own_defaults_if_it_is_not_tuned(capfd, tuned):
    parameters = re.search("^Parameters: .*", logged(capfd, "csa-cpsat", tuned=tuned)[1], re.MULTILINE)[0]
    assert ("linearization_level: 0" in parameters) == ("cp_model_presolve: false" in parameters) == tuned


def test_cp_sat(capfd):
    log, text = logged(capfd, "csa-cpsat")
    assert column(log, "conflicts") == numbers(r"^conflicts: (\d+)", text) and any(column(log, "conflicts"))
    assert column(log, "solve_s") == pytest.approx(numbers(r"^walltime: (\S+)", text), rel=1e-4)


def test_cp_sat_on_several_threads_reports_no_conflicts(capfd):
    log, text = logged(capfd, "csa-cpsat", threads=2)
    assert "with 2 workers" in text and set(column(log, "conflicts")) == {None}


def test_gurobi(capfd):
    log, text = logged(capfd, "csa-gurobi")
    assert column(log, "nodes") == numbers(r"^Explored (\d+) nodes", text)
    assert column(log, "simplex_iterations") == numbers(r"^Explored .* \((\d+) simplex", text)
    assert column(log, "solve_s") == pytest.approx(numbers(r"^Explored .* in ([\d.]+) seconds", text), abs=0.03)


@pytest.mark.parametrize("trace", [True, False])
def test_maplesat(monkeypatch, trace):
    """It writes no log, but keeps statistics, and python-sat can time its calls."""
    from pysat import solvers

    kept = {}

    class Watched(solvers.Maplesat):
        def __init__(self):
            super().__init__(use_timer=True)

        def __exit__(self, *_):
            kept.update(self.accum_stats(), cpu_s=self.time_accum())

    monkeypatch.setattr(solvers, "Maplesat", Watched)
    log = KeptLog()
    listed(usable("sat", trace=trace), 108, (0, 12, 24, 27, 39, 51), "affine", log)
    assert log.facts["nodes"] == kept["decisions"] and log.solver_s >= 0.9 * kept["cpu_s"] > 0
    if trace:
        assert sum(column(log, "conflicts")) == kept["conflicts"]
        assert log.solver_s == pytest.approx(sum(column(log, "solve_s"))) and log.solver_s < sum(column(log, "seconds"))

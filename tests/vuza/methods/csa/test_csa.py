import tomllib
from contextlib import contextmanager
from pathlib import Path

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from packaging.requirements import Requirement

import vuza
from tests import oracle
from tests.support import KeptLog, listed, usable
from vuza.algebra.rhythm import Rhythm
from vuza.errors import LicenseLimitError, SolverError
from vuza.methods.csa import method as csa
from vuza.methods.csa.master import master_problem
from vuza.methods.csa.model import Settings
from vuza.methods.interface import Availability, Log
from vuza.methods.registry import create

SOLVERS = ["csa-gurobi", "csa-cpsat", "csa-highs", "csa-scip"]
ROW_1_A = (0, 1, 4, 7, 13, 24, 28, 37, 43, 48, 49, 52)


@pytest.mark.parametrize("name", SOLVERS)
@pytest.mark.parametrize(
    ("n", "a", "true", "printed"), [(4, (0, 2), 1, 0), (8, (0, 1, 4, 5), 1, 0), (72, ROW_1_A, 3, 2)]
)
def test_constraint_11_loses_solutions_and_the_output_says_so(name, n, a, true, printed):
    exact, paper = KeptLog(), KeptLog()
    assert len(listed(usable(name), n, a, log=exact)) == true
    assert len(listed(usable(name, formulation="paper"), n, a, log=paper)) == printed
    assert "no proof" in paper.facts["caveat"] and "caveat" not in exact.facts


@settings(max_examples=40)
@given(oracle.random_tiles([8, 9, 12, 16, 18]))
def test_the_paper_formulation_finds_just_the_classes_that_can_satisfy_11(case):
    n, a = case
    size = n // len(a)
    p = next((p for p in range(2, n + 1) if size % p == 0), None)
    allowed = {
        oracle.least(n, b, "translation")
        for b in oracle.complements_with_zero(n, a)
        if oracle.aperiodic(n, b) and (p is None or sum(x < n // p for x in b) < size // p)
    }
    assert sorted(listed(create("csa-cpsat", formulation="paper"), n, a)) == sorted(allowed)


def test_the_paper_formulation_has_the_printed_size():
    model = master_problem(Rhythm(72, oracle.Z72), "paper")
    assert model.width == (3 * 72 - 1) + 24
    assert len(model.rows) == (3 * 72 - 1) + 1 + (2 * 24 + 1) + 1


@pytest.mark.parametrize("name", SOLVERS)
def test_one_solve_per_class_and_one_for_the_proof(name):
    log = KeptLog()
    listed(usable(name, threads=2, seed=7), 72, oracle.Z72, "affine", log)
    assert [solve.outcome for solve in log.solves] == ["found", "found", "infeasible"]
    assert sum(solve.cuts_added for solve in log.solves) == 6 * 12
    assert log.solves[-1].constraints - log.solves[0].constraints == 6 * 12


@pytest.mark.parametrize("name", SOLVERS)
def test_the_objective_of_remark_4_picks_the_cheapest_complement(name):
    n, a = 16, (0, 2, 8, 10)
    costs = [sum(x * x for x in b) for b in oracle.complements_with_zero(n, a) if oracle.aperiodic(n, b)]
    witness = usable(name, objective="squares").decide(Rhythm(n, a), Log()).witness
    assert sum(x * x for x in witness) == min(costs) < max(costs)


@pytest.mark.parametrize("name", SOLVERS)
def test_a_solver_that_runs_out_of_time_has_not_proved_infeasibility(name):
    solver = usable(name).solver_for(deciding=True)
    backend = csa._backend(solver).Backend(
        master_problem(Rhythm(180, [0, 12, 24, 45, 57, 69]), "exact"), Settings(), Log()
    )
    if solver == "gurobi":
        backend.program.Params.TimeLimit = 0
    elif solver == "cpsat":
        backend.solver.parameters.max_time_in_seconds = 1e-9
    elif name == "csa-scip":
        backend.scip.setParam("limits/time", 0)
    else:
        backend.highs.setOptionValue("time_limit", 1e-9)
    with pytest.raises(SolverError, match="proves nothing"):
        backend.solve()


def test_a_small_gurobi_licence_stops_midway_with_the_solves_so_far():
    method, log = usable("csa-gurobi"), KeptLog()
    if not method.availability().size_limited:
        pytest.skip("this licence has no size limit")
    with pytest.raises(LicenseLimitError):
        listed(method, 108, (0, 12, 24, 27, 39, 51), "affine", log)
    assert {solve.outcome for solve in log.solves} == {"found"}


@pytest.mark.parametrize(
    ("licence", "listing", "deciding"),
    [
        (Availability(), "gurobi", "gurobi"),
        (Availability(size_limited=True), "cpsat", "highs"),
        (Availability(problem="expired"), "cpsat", "highs"),
    ],
)
def test_csa_takes_gurobi_only_without_a_size_limit(monkeypatch, licence, listing, deciding):
    monkeypatch.setattr(csa.CsaGurobi, "availability", lambda self: licence)
    assert [create("csa").solver_for(flag) for flag in (False, True)] == [listing, deciding]


@pytest.mark.parametrize("name", SOLVERS)
@settings(max_examples=25)
@given(oracle.rhythms([8, 12, 16, 18]), st.sampled_from(["translation", "affine"]), st.sampled_from([1, 5, 40]))
def test_the_disjoint_csa_equals_brute_force(name, case, up_to, cuts):
    assert sorted(listed(usable(name, disjoint=True, part_cuts=cuts), *case, up_to)) == oracle.classes(*case, up_to)


@pytest.mark.parametrize("formulation", ["exact", "paper"])
def test_the_disjoint_csa_equals_the_others_and_its_models_stay_small(formulation):
    case, log = (108, (0, 12, 24, 27, 39, 51), "affine"), KeptLog()
    found = listed(create("csa-cpsat", formulation=formulation, disjoint=True, part_cuts=300), *case, log)
    assert sorted(found) == sorted(listed(create("split"), *case)) == sorted(listed(create("sat"), *case))
    sizes = [solve.constraints for solve in log.solves]
    assert max(sizes) - sizes[0] <= 300 < sum(solve.cuts_added for solve in log.solves)
    outcomes = [solve.outcome for solve in log.solves]
    assert outcomes.index("infeasible") == len(outcomes) - 1 and "exhausted" in outcomes


@pytest.mark.parametrize(
    ("name", "unit"),
    [
        ("csa-cpsat", "conflicts"),
        ("sat", "conflicts"),
        ("csa-highs", "simplex_iterations"),
        ("csa-gurobi", "simplex_iterations"),
        ("csa-scip", "simplex_iterations"),
    ],
)
def test_each_solve_reports_its_effort(name, unit):
    log = KeptLog()
    listed(usable(name, trace=True), 72, oracle.Z72, log=log)
    assert len(log.solves) == 7 and sum(getattr(solve, unit) for solve in log.solves) > 0
    assert all(0 < solve.solve_s <= solve.seconds for solve in log.solves)
    assert [solve.iteration for solve in log.solves if solve.loading_s] == (
        [1, 6] if name in ("csa-cpsat", "csa-highs", "csa-scip") else []
    )


def test_highs_calls_with_different_threads_can_be_interleaved():
    one, two = (vuza.complements([0, 5], 10, method="csa-highs", threads=threads) for threads in (1, 2))
    pairs = list(zip(one, two, strict=True))
    assert len(pairs) == 3 and vuza.census_of(72).canons == 18


def test_gurobi_starts_and_stops_off_the_clock(monkeypatch):
    method, clock, calls = usable("csa-gurobi"), ["running"], []
    gurobi = csa._backend("gurobi")
    real = gurobi._environment

    class Watching(Log):
        @contextmanager
        def off_the_clock(self):
            clock[0] = "stopped"
            yield
            clock[0] = "running"

    monkeypatch.setattr(gurobi, "_environment", lambda: calls.append(clock[0]) or real())
    assert method.count(Rhythm(4, [0, 2]), "translation", Watching()) == 1
    assert calls == ["stopped"]


def test_a_gurobi_env_file_does_not_tune_the_solver(tmp_path, monkeypatch, capfd):
    method = usable("csa-gurobi")
    (tmp_path / "gurobi.env").write_text("TimeLimit 0\nPresolve 0\n")
    monkeypatch.chdir(tmp_path)
    assert method.count(Rhythm(72, oracle.Z72), "affine", Log()) == 2
    assert capfd.readouterr() == ("", "")


def test_ctrl_c_during_a_gurobi_solve_is_a_keyboard_interrupt(monkeypatch):
    usable("csa-gurobi")
    backend = csa._backend("gurobi").Backend(
        master_problem(Rhythm(180, [0, 12, 24, 45, 57, 69]), "exact"), Settings(), Log()
    )
    program = backend.program

    class Interrupted:
        """Gurobi's handler of Ctrl-C calls `terminate`, as this does."""

        def optimize(self, callback):
            program.optimize(lambda model, where: model.terminate())

        def __getattr__(self, name):
            return getattr(program, name)

    backend.program = Interrupted()
    with pytest.raises(KeyboardInterrupt):
        backend.solve()


def test_csa_does_without_or_tools(monkeypatch):
    monkeypatch.setattr(csa.CsaGurobi, "availability", lambda self: Availability(problem="expired"))
    monkeypatch.setattr(csa.CsaCpSat, "availability", lambda self: Availability(problem="no wheel"))
    assert create("csa").solver_for(False) == "highs" and not create("csa").availability().problem


def test_the_requirements_admit_no_pair_that_cannot_work():
    project = tomllib.loads((Path(__file__).parents[4] / "pyproject.toml").read_text())["project"]
    needs = {need.name: need for need in map(Requirement, project["dependencies"])}
    assert "1.15.1" not in needs["highspy"].specifier
    assert [needs["ortools"].marker.evaluate({"python_version": v}) for v in ("3.11", "3.14", "3.15")] == [
        True,
        True,
        False,
    ]


def test_option_values_ignore_letter_case():
    assert create("CSA-HiGHS", formulation="Paper", disjoint="TRUE") == create(
        "csa-highs", formulation="paper", disjoint=True
    )


@pytest.mark.parametrize(("presolve", "workers"), [(None, 9), (False, 9), (True, 16)])
def test_cpsat_never_has_ten_workers_without_presolve(presolve, workers):
    usable("csa-cpsat")
    from vuza.methods.csa.cpsat import Backend

    backend = Backend(master_problem(Rhythm(4, [0, 2]), "exact"), Settings(threads=16, presolve=presolve), Log())
    assert backend.solver.parameters.num_workers == workers

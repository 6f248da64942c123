"""A subclass of `vuza.CSA`, the model that it adds to, and the parameters of its solver."""

import subprocess
import sys
from dataclasses import dataclass

import pytest

import vuza
from tests import oracle
from tests.support import Z72, listed, rows, usable, vuza_here, write_spec
from vuza.errors import SolverError
from vuza.methods.registry import create

SOLVERS = ["cpsat", "highs", "scip", "gurobi"]
PLUGIN = """
from dataclasses import dataclass

import vuza

@dataclass(frozen=True)
class Mine(vuza.CSA):
    beat: int = 8

    def model(self, rhythm, up_to):
        model = super().model(rhythm, up_to)
        if rhythm.n == 72:
            model.add([0, self.beat], upper=1)
        return model

vuza.register("mine", Mine)
"""


def with_model(change, solver):
    usable(f"csa-{solver}")

    @dataclass(frozen=True)
    class Mine(vuza.CSA):
        def model(self, rhythm, up_to):
            change(model := super().model(rhythm, up_to))
            return model

    return Mine(solver=solver)


def through_a_new_variable(model):
    (y,) = model.new_variables(1)
    model.add_clause([y])
    model.add_clause([~y, ~1])


@pytest.mark.parametrize("solver", SOLVERS)
@pytest.mark.parametrize(
    ("change", "classes"),
    [
        (lambda model: model.add([0, 4], upper=1), 2),
        (lambda model: model.add([1, 1, 2], [1, 1, 0], upper=1.5), 2),
        (lambda model: model.add([1, 2, 3], lower=3), 1),
        (lambda model: model.add([1], lower=0.2, upper=0.8), 0),
        (lambda model: model.add_clause([]), 0),
        (lambda model: model.add_clause([1, ~1]), 2),
        (lambda model: model.minimize([3, 5], [-2, 1]), 2),
        (through_a_new_variable, 2),
    ],
)
def test_what_is_added_holds_on_every_solver(change, classes, solver):
    assert len(listed(with_model(change, solver), 8, [0, 4])) == classes


@pytest.mark.parametrize("solver", SOLVERS)
def test_a_clause_is_not_dropped(solver):
    assert 1 not in with_model(through_a_new_variable, solver).decide(vuza.Rhythm(8, [0, 4]), vuza.Log()).witness
    assert not with_model(lambda model: model.add_clause([~0]), solver).decide(vuza.Rhythm(8, [0, 4]), vuza.Log())


@pytest.mark.parametrize(
    ("change", "words"),
    [
        (lambda model: model.add([99], upper=1), "no variable 99"),
        (lambda model: model.add([-1], upper=1), "no variable -1"),
        (lambda model: model.add([1], [0.5], upper=1), "whole number"),
        (lambda model: model.add([1, 2], [1], upper=1), "2 variables, but 1"),
        (lambda model: model.add([1]), "`lower` or `upper`"),
    ],
)
def test_a_bad_constraint_is_named(change, words):
    with pytest.raises(vuza.InputError, match=words):
        listed(with_model(change, "highs"), 8, [0, 4])


@pytest.mark.parametrize(
    ("solver", "known", "value"),
    [
        ("cpsat", "linearization_level", 2),
        ("highs", "mip_max_nodes", 10**6),
        ("scip", "branching/inference/priority", 100000),
        ("gurobi", "MIPFocus", 1),
    ],
)
def test_parameters_are_checked_at_once(solver, known, value):
    assert len(listed(usable(f"csa-{solver}", parameters={known: value}), 8, [0, 4])) == 2
    assert create(f"csa-{solver}", **{f"parameters.{known}": str(value)}).parameters == {known: str(value)}
    for bad in {known + "x": value}, {known: "high"}, {known: 1.5}, {known: True}, {known: [1]}, {known: -(10**12)}:
        with pytest.raises(vuza.InputError, match=known):
            create(f"csa-{solver}", parameters=bad)


@pytest.mark.parametrize(
    ("solver", "parameters"),
    [
        ("cpsat", {"max_number_of_conflicts": 1}),
        ("highs", {"time_limit": 1e-9}),
        ("scip", {"limits/nodes": 0}),
        ("gurobi", {"Cutoff": -1}),
    ],
)
def test_a_solve_that_is_cut_short_is_no_proof(solver, parameters):
    with pytest.raises(SolverError, match="proves nothing"):
        listed(usable(f"csa-{solver}", parameters=parameters), 72, oracle.Z72)


def test_a_parameter_that_would_feign_a_proof_is_refused():
    with pytest.raises(vuza.InputError, match="no proof"):
        create("csa-highs", parameters={"objective_bound": -1})


def test_in_an_experiment(tmp_path):
    (plugin := tmp_path / "mine.py").write_text(PLUGIN)
    valid = {"name": "mine", "label": "valid", "solver": "highs", "parameters": {"mip_max_nodes": 100000}}
    invalid = {"name": "mine", "label": "invalid", "formulation": "anchored", "beat": 0}
    arguments = ["--plugin", plugin, "--out", tmp_path / "out", "--no-report"]
    done = vuza_here("run", write_spec(tmp_path, methods=[valid, invalid], instances=Z72), *arguments)
    assert done.returncode == 1 and "invalid: it finds 0 of the 2" in done.stderr
    run, solves = rows(tmp_path / "out")[0], rows(tmp_path / "out", "iterations.csv")[:3]
    assert (run["referee"], int(run["nodes"])) == ("confirmed", sum(int(solve["nodes"]) for solve in solves))
    unknown = write_spec(tmp_path, methods=valid | {"parameters": {"nonsense": 1}}, instances=Z72)
    assert vuza_here("run", unknown, *arguments).returncode == 2
    vuza_here("export", 72, "0,8,16,18,26,34", "--out", tmp_path / "m.lp", "--plugin", plugin, "--method", "mine")
    assert "+ 1 b0 + 1 b8 <= 1" in (tmp_path / "m.lp").read_text()


def test_a_class_that_a_notebook_defines_again_is_measured_anew(tmp_path):
    spec = {"methods": "mine", "instances": Z72}
    run = f"import harness\nprint(harness.run({spec}, out='out', report=False).runs.affine_classes[0])\n"
    cells = PLUGIN + run + PLUGIN.replace("self.beat", "0") + run
    done = subprocess.run([sys.executable, "-c", cells], cwd=tmp_path, capture_output=True, text=True)
    assert done.stdout.split() == ["2", "0"], done.stderr

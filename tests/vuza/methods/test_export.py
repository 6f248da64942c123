"""Exported models, read and solved by each solver's own reader."""

import os
import re
import shutil
import subprocess

import pytest
from hypothesis import example, given, settings

import vuza
from tests import oracle, support


def by_highs(path):
    import highspy

    highs = highspy.Highs()
    highs.setOptionValue("output_flag", False)
    assert highs.readModel(str(path)) == highspy.HighsStatus.kOk
    highs.resetGlobalScheduler(True)
    highs.run()
    if highs.getModelStatus() == highspy.HighsModelStatus.kInfeasible:
        return None
    return onsets_among(zip(highs.getLp().col_names_, highs.getSolution().col_value, strict=True))


def by_gurobi(path):
    support.usable("csa-gurobi")
    import gurobipy

    with gurobipy.Env(params={"OutputFlag": 0}) as env, gurobipy.read(str(path), env) as model:
        model.optimize()
        if model.Status == gurobipy.GRB.INFEASIBLE:
            return None
        return onsets_among((variable.VarName, variable.X) for variable in model.getVars())


def by_program(name, *arguments):
    """CBC and GLPK are no Python packages. .ci/run installs them."""
    if not shutil.which(name) and not os.environ.get("CI"):
        pytest.skip(f"{name} is not installed")
    return subprocess.run([name, *map(str, arguments)], capture_output=True, text=True, check=True).stdout


def by_cbc(path):
    by_program("cbc", path, "solve", "solu", solution := path.with_suffix(".cbc"))
    status, *lines = solution.read_text().splitlines()
    if "nfeasible" in status:
        return None
    assert status.startswith("Optimal")
    return onsets_among((line.split()[1], float(line.split()[2])) for line in lines)


def by_glpk(path):
    by_program(
        "glpsol", "--lp" if path.suffix == ".lp" else "--freemps", path, "-o", report := path.with_suffix(".txt")
    )
    if "INTEGER EMPTY" in report.read_text():
        return None
    assert "INTEGER OPTIMAL" in report.read_text()
    return onsets_among((name, int(value)) for name, value in re.findall(r"(\w+) +\* +(\d)", report.read_text()))


def by_cadical(path):
    from pysat.formula import CNF
    from pysat.solvers import Cadical195

    formula, (comment, header, *_) = CNF(from_file=str(path)), path.read_text().splitlines()
    assert header == f"p cnf {formula.nv} {len(formula.clauses)}"
    n = int(comment.split("Z_")[1].split(".")[0])
    with Cadical195(bootstrap_with=formula) as solver:
        return [literal - 1 for literal in solver.get_model()[:n] if literal > 0] if solver.solve() else None


def onsets_among(values):
    return sorted(int(name[1:]) for name, value in values if name[0] == "b" and value > 0.5)


READERS = [(kind, solve) for kind in ("lp", "mps") for solve in (by_highs, by_gurobi, by_cbc, by_glpk)]
READERS.append(("cnf", by_cadical))


@pytest.mark.parametrize(("kind", "solve"), READERS)
@settings(max_examples=25)
@given(case=oracle.rhythms([8, 12, 16, 18]))
@example(case=(12, (0, 1, 2)))
@example(case=(16, (0, 1, 2, 3, 4)))
@example(case=(16, (0, 2, 8, 10)))
@example(case=(1, (0,)))
def test_a_solver_finds_an_aperiodic_complement_just_if_there_is_one(tmp_path, kind, solve, case):
    n, a = case
    (path := tmp_path / f"model.{kind}").write_text(vuza.export_model(a, n, kind=kind))
    b = solve(path)
    assert (b is not None) == bool(oracle.classes(n, a, "translation"))
    assert b is None or (oracle.tiles(n, a, b) and oracle.aperiodic(n, b))


@pytest.mark.parametrize(("kind", "solve"), [("lp", by_cbc), ("mps", by_highs), ("cnf", by_cadical)])
def test_the_command(tmp_path, kind, solve):
    path, options = tmp_path / f"model.{kind}", [] if kind == "cnf" else ["--option", "formulation=paper"]
    done = support.vuza("export", 72, "{0,8,16} + {0,18}", "--out", path, *options)
    assert done.returncode == 0 and ("no proof" in done.stderr) == bool(options)
    assert oracle.tiles(72, oracle.Z72, b := solve(path)) and oracle.aperiodic(72, b)


@pytest.mark.parametrize("solve", [by_highs, by_cbc, by_glpk])
def test_the_options_reach_the_model(tmp_path, solve):
    (path := tmp_path / "model.lp").write_text(vuza.export_model([0, 2], 4, formulation="paper"))
    assert solve(path) is None  # constraint (11) loses {0, 1}
    path.write_text(vuza.export_model([0, 2], 4, objective="squares"))
    assert solve(path) == [0, 1]


@pytest.mark.parametrize(
    ("name", "option", "cause"),
    [
        ("m.txt", "objective=none", ".lp, .mps or .cnf"),
        ("m.cnf", "formulation=paper", "takes none"),
        ("m.lp", "formulation=x", "'exact' or 'paper'"),
        ("no/m.lp", "objective=none", "no folder"),
    ],
)
def test_bad_input(tmp_path, name, option, cause):
    done = support.vuza_here("export", 4, "0,2", "--out", tmp_path / name, "--option", option)
    assert done.returncode == 2 and cause in done.stderr and not list(tmp_path.iterdir())

"""The shipped specs, end to end."""

import json
import os
import re
import subprocess
from pathlib import Path

import pytest

from harness.analysis.checked_runs import CheckedRuns
from harness.analysis.growth import tails
from harness.reporting.tables.pairs import beside_the_paper
from harness.spec.load import load_spec, shipped_specs
from harness.store.folder import read_folder
from tests import oracle
from tests.support import VUZA, Z72, rows, vuza, vuza_here, write_spec
from vuza import InputError
from vuza.algebra.cyclotomic import facts_of
from vuza.algebra.rhythm import Rhythm

USES_KERNELS = """
import vuza, vuza.jit

class Mine(vuza.Method):
    def classes(self, rhythm, up_to, log):
        yield from vuza.complement_blocks(rhythm, up_to=up_to)
        log.record(solver="interpreted" if vuza.jit.interpreting() else "compiled")

vuza.register("mine", Mine)
"""

NAMES_ITS_MODULES = """
import dataclasses, sys, vuza

@dataclasses.dataclass(frozen=True)
class Mine(vuza.Method):
    depth: int = 3

    def classes(self, rhythm, up_to, log):
        log.record(solver=" ".join(sorted({"numpy", "pydantic"} & sys.modules.keys())))
        yield from vuza.complement_blocks(rhythm, up_to=up_to, method="fillout", verify=False)

vuza.register("mine", Mine)
"""


@pytest.mark.parametrize(
    "name", [name for name in shipped_specs() if not name.startswith(("census", "master-problem"))]
)
def test_shipped_specs_are_valid_and_expect_something_of_every_instance(name):
    assert all(instance.expect.model_dump(exclude_defaults=True) for instance in load_spec(name).instances)


def test_each_row_of_table_2_is_a_vuza_canon():
    spec = load_spec("table2")
    pairs = [[spec.by_id[side.instance] for side in (row.Bs, row.As)] for row in spec.tables[0].rows]
    assert len(pairs) == 16
    for a, b in pairs:
        assert oracle.tiles(a.n, a.rhythm, b.rhythm)
        assert oracle.aperiodic(a.n, a.rhythm) and oracle.aperiodic(b.n, b.rhythm)
    assert facts_of(Rhythm(72, pairs[0][0].rhythm)).R == (2, 8, 9, 18, 72)


def test_table_2_differs_from_the_printed_counts_only_in_rows_6_and_7(tmp_path):
    done = vuza_here("run", "table2", "--method", "fillout-jit,split", "--out", tmp_path)
    assert done.returncode == 0, done.stderr
    table = rows(tmp_path / "tables", "table2.csv")
    assert [row["check"] for row in table] == ["match"] * 16
    different = {row["row"]: row[s] for row in table for s in ("A's", "B's") if row[s] != row[f"printed {s}"]}
    assert different == {"6": "12 (1)", "7": "312 (9)"}
    assert len(table[0]) == 17 and list(table[0])[:9] == [
        "row",
        "n",
        "R_A",
        "R_B",
        "A's",
        "B's",
        "printed A's",
        "printed B's",
        "check",
    ]
    assert re.findall(r"\d+ \(\d+\)\*", done.stdout) == ["12 (1)*", "312 (9)*"]
    assert "* Our machine-read copy of the paper has 12 (9) in row 6 and 312 (1) in row 7." in done.stdout


def test_the_printed_table_2_has_columns_for_a_plugin(tmp_path):
    (tmp_path / "mine.py").write_text(USES_KERNELS)
    flags = ["--only", "r01-A,r01-B", "--method", "fillout,mine", "--plugin", tmp_path / "mine.py"]
    done = vuza_here("run", "table2", *flags, "--out", tmp_path / "out")
    assert re.search("FP A +mine A +FP B +mine B", done.stdout)


def test_the_short_table_2_fits_and_says_who_won():
    results = CheckedRuns(read_folder(Path(__file__).parents[2] / "results/reference/table2"))
    table = beside_the_paper(results, results.spec.tables[0])
    assert table.header[-4:] == ["CSA A", "FP A", "CSA B", "FP B"] and len(table.rows) == 16
    assert table.text(120).split("\n\n")[1] == table.text(1000).split("\n\n")[1]
    assert "CSA is csa-cpsat, with the paper formulation. FP is fillout." in table.notes[0]
    assert any(re.match(r"\S+ beats \S+ on \d+ of the 29 searches", note) for note in table.notes)


def test_a_plugin_that_uses_our_kernels_is_timed_on_compiled_ones(tmp_path):
    (tmp_path / "mine.py").write_text(USES_KERNELS)
    spec = write_spec(tmp_path, methods="mine", instances=Z72)
    assert (
        vuza_here("run", spec, "--plugin", tmp_path / "mine.py", "--no-report", "--out", tmp_path / "out").returncode
        == 0
    )
    assert [(row["status"], row["solver"]) for row in rows(tmp_path / "out")] == [("ok", "compiled")]


REPORTS_LOADING = """
import vuza
from vuza.jit import loading_seconds
from vuza.methods.split.method import Split

class Mine(Split):
    def finished_classes(self, rhythm, up_to, log, finish):
        before = loading_seconds()
        yield from super().finished_classes(rhythm, up_to, log, finish)
        log.record(solver="loaded" if loading_seconds() > before else "ready")

    def count(self, rhythm, up_to, log):
        before = loading_seconds()
        classes = super().count(rhythm, up_to, log)
        log.record(solver="loaded" if loading_seconds() > before else "ready")
        return classes

vuza.register("mine", Mine)
"""


@pytest.mark.parametrize("task", ["count", "enumerate"])
def test_no_kernel_is_loaded_on_the_clock(tmp_path, task):
    (tmp_path / "mine.py").write_text(REPORTS_LOADING)
    of_gcd_1 = {"id": "b", "n": 72, "rhythm": [0, 1, 5, 6, 25, 29, 30, 36, 42, 49, 53, 66]}
    spec = write_spec(tmp_path, methods="mine", task=task, up_to="translation", instances=[Z72, of_gcd_1])
    done = vuza_here("run", spec, "--plugin", tmp_path / "mine.py", "--no-report", "--out", tmp_path / "out")
    assert done.returncode == 0 and [row["solver"] for row in rows(tmp_path / "out")] == ["ready", "ready"]


def test_a_spec_takes_its_instances_from_a_file(tmp_path):
    (tmp_path / "tiles.txt").write_text("# two tiles\n0 4\n\nx.x.\n")
    spec = write_spec(tmp_path, methods="fillout", instances={"n": 8, "rhythms": "@tiles.txt", "id": "t"})
    assert {i.id: i.rhythm for i in load_spec(str(spec)).instances} == {"t-2": [0, 4], "t-4": [0, 2]}
    (tmp_path / "tiles.txt").write_text("0 4\n0 four\n")
    with pytest.raises(InputError, match="line 2: cannot read 'four'"):
        load_spec(str(spec))


def test_a_run_stores_rows_iterations_solutions_and_provenance(tmp_path, monkeypatch):
    monkeypatch.setenv("SECRET_TOKEN", "hunter2")
    instance = Z72 | {"expect": {"translation_classes": 6, "affine_classes": 2}}
    methods = ["fillout", {"name": "csa-cpsat", "formulation": "paper"}]
    spec = write_spec(tmp_path, methods=methods, instances=[instance], plots=[])
    done = vuza_here("run", spec, "--out", tmp_path / "out")
    assert done.returncode == 0, done.stderr
    fill, csa = rows(tmp_path / "out")
    assert ",".join(list(fill)[:13]) == (
        "instance,n,rhythm,method,repeat,status,translation_classes,affine_classes,aperiodic_complement,"
        "check,wall_s,cpu_s,peak_rss_mb"
    )
    for row in fill, csa:
        assert [row[c] for c in ("status", "translation_classes", "affine_classes", "check", "agreement")] == [
            "ok", "6", "2", "match", "agree",
        ]  # fmt: skip
    assert (csa["solver"], csa["formulation"], csa["iterations"]) == ("cpsat", "paper", "3")
    assert "no proof" in csa["message"] and "no proof" in done.stderr
    assert int(fill["nodes"]) > 0
    assert [r["outcome"] for r in rows(tmp_path / "out", "iterations.csv")] == ["found", "found", "infeasible"]
    lines = (tmp_path / "out/solutions" / fill["solutions"]).read_text().splitlines()
    assert [oracle.tiles(72, oracle.Z72, [int(b) for b in line.split()]) for line in lines] == [True, True]
    manifest = (tmp_path / "out/manifest.json").read_text()
    assert json.loads(manifest)["sessions"][0]["versions"]["ortools"] in csa["version"]
    assert "hunter2" not in manifest and str(tmp_path) not in manifest


def test_a_wrong_count_exits_1(tmp_path):
    spec = write_spec(tmp_path, methods="fillout", instances=[Z72 | {"expect": {"translation_classes": 7}}])
    done = vuza_here("run", spec, "--out", tmp_path / "out", "--no-report")
    assert done.returncode == 1 and "translation_classes is 6, expected 7" in done.stderr
    assert rows(tmp_path / "out")[0]["check"] == "mismatch"


def test_a_closed_pipe_does_not_hide_a_wrong_count(tmp_path, family):
    spec = write_spec(tmp_path, methods="fillout", plots=[], instances=[Z72 | {"expect": {"translation_classes": 7}}])
    process = family.start(*VUZA, "run", spec, "--out", tmp_path / "out", stdout=subprocess.PIPE)
    process.stdout.close()
    errors = process.stderr.read()
    assert process.wait() == 1 and "expected 7" in errors and "BrokenPipe" not in errors


def test_a_missing_gurobi_licence_costs_only_its_own_rows(tmp_path):
    (tmp_path / "gurobi.lic").write_text("not a licence\n")
    spec = write_spec(tmp_path, methods=["csa-gurobi", "csa"], instances=[Z72])
    env = os.environ | {"GRB_LICENSE_FILE": str(tmp_path / "gurobi.lic")}
    done = vuza("run", spec, "--out", tmp_path / "out", "--no-report", env=env)
    assert done.returncode == 0, done.stderr
    assert [(row["status"], row["solver"]) for row in rows(tmp_path / "out")] == [("unavailable", ""), ("ok", "cpsat")]


def test_a_malformed_spec_exits_2_before_anything_runs(tmp_path):
    (tmp_path / "bad.yaml").write_text("methods: [fillout]\ntimout: 5\ninstances: [{n: 4, rhythm: [0, 2]}]\n")
    done = vuza_here("run", "bad.yaml", cwd=tmp_path)
    assert done.returncode == 2
    assert done.stderr == "vuza: error: bad.yaml, line 2: timout: unknown key; did you mean 'timeout'?\n"
    assert not (tmp_path / "results").exists()


def test_the_tail_is_judged_by_the_time_of_the_solver_alone(tmp_path):
    spec = write_spec(tmp_path, methods={"name": "sat", "trace": True}, instances=Z72, up_to="translation")
    assert vuza_here("run", spec, "--out", tmp_path / "out", "--no-report").returncode == 0
    (tail,), solves = tails(CheckedRuns(read_folder(tmp_path / "out"))), rows(tmp_path / "out", "iterations.csv")
    assert [*tail.seconds, tail.proof] == pytest.approx([float(solve["solve_s"]) for solve in solves])
    assert float(rows(tmp_path / "out")[0]["solver_s"]) == pytest.approx(sum(tail.seconds) + tail.proof, rel=1e-4)
    assert (tail.solves.ours_s > 0).all()


def test_a_server_with_default_options_does_without_pydantic(tmp_path):
    """Loading it would add a quarter to the start of each."""
    (tmp_path / "mine.py").write_text(NAMES_ITS_MODULES)
    spec = write_spec(tmp_path, methods="mine", instances=Z72)
    assert (
        vuza_here("run", spec, "--plugin", tmp_path / "mine.py", "--no-report", "--out", tmp_path / "out").returncode
        == 0
    )
    assert [row["solver"] for row in rows(tmp_path / "out")] == ["numpy"]


def test_fairness_has_the_searches_of_table_2_and_no_gurobi():
    fairness = load_spec("fairness")
    assert fairness.instances == load_spec("table2").instances and len(fairness.seeds) >= 5
    assert {entry.name for entry in fairness.methods} == {"fillout", "fillout-jit", "csa-cpsat"}

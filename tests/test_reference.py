"""What is published under results/reference/."""

import json
import re
import subprocess
from pathlib import Path

import pytest

from benchmarks import repeats, survey_spec
from harness.analysis.checked_runs import CheckedRuns
from harness.reporting.tables.files import table_files
from harness.spec.load import load_spec
from harness.store.folder import read_folder
from tests.support import FAULTY, Z72, faulty, needs, rows, usable, vuza_here, write_spec
from vuza.census.basis import SETTLED_BY_OUR_PROGRAM
from vuza.t2.proof import cases_of
from vuza_check import account

ROOT = Path(__file__).parents[1]
FOLDERS = sorted(path.parent for path in (ROOT / "results/reference").glob("*/runs.csv"))


@pytest.mark.parametrize("folder", FOLDERS, ids=lambda folder: folder.name)
def test_no_reference_has_a_gurobi_run(folder):
    for file in [folder / "runs.csv", folder / "iterations.csv", *folder.glob("tables/*")]:
        assert "gurobi" not in file.read_text().lower(), file


def test_make_reference_leaves_gurobi_out():
    commands = subprocess.check_output(["make", "--dry-run", "reference"], cwd=ROOT, text=True).splitlines()
    timed = [command for command in commands if "vuza run" in command and "census" not in command]
    assert timed and all("--without csa-gurobi" in command for command in timed)


def test_a_run_on_the_bundled_licence_says_what_its_terms_forbid(tmp_path):
    if not usable("csa-gurobi").availability().size_limited:
        pytest.skip("this is not the bundled licence")
    spec, out = write_spec(tmp_path, methods=["csa-gurobi", "fillout"], instances=Z72, plots=[]), tmp_path / "out"
    assert vuza_here("run", spec, "--out", out).stderr.count("forbid publishing") == 1
    assert "forbid publishing" in (out / "report.html").read_text()
    assert "forbid publishing" in vuza_here("run", spec, "--out", out, "--no-report").stderr
    assert [row["status"] for row in rows(out)] == ["ok", "ok"]

    done = vuza_here("run", spec, "--out", out, "--fresh", "--without", "CSA-Gurobi,sat")
    assert "forbid" not in done.stderr + (out / "report.html").read_text()
    assert [row["method"] for row in rows(out)] == ["fillout"]


def test_the_survey_is_what_its_rule_draws():
    assert (ROOT / "experiments/survey.yaml").read_text() == survey_spec.spec_text()
    assert (ROOT / "experiments/survey-pool.yaml").read_text() == survey_spec.spec_text(with_the_pool=True)
    assert len(load_spec("survey").instances) >= 150


def test_only_the_runs_that_finish_are_repeated_even_if_another_fails(tmp_path, monkeypatch):
    monkeypatch.setattr(repeats, "_REPEATS", 2)
    spec = write_spec(tmp_path, methods=[faulty("none"), faulty("hog"), faulty("crash")], instances=Z72, memory=300)
    assert repeats.run_with_repeats(str(spec), tmp_path / "out", "--plugin", str(FAULTY), "--no-report") == 1
    stored = read_folder(tmp_path / "out")
    assert sorted((run.method, run.repeat) for run in stored.runs) == [
        ("crash", 1),
        ("hog", 1),
        ("none", 1),
        ("none", 2),
    ]
    assert len(stored.spec.methods) == 3 and not stored.missing


def test_a_period_rests_on_our_program_just_if_its_proof_is_stored():
    runs = [json.loads(file.read_text()) for file in (ROOT / "results/reference/t2").glob("*.json")]
    proved = {run["n"] for run in runs if run["proved"]}
    assert proved == set(SETTLED_BY_OUR_PROGRAM) == set(account._SETTLED_BY_VUZA_T2)
    for run in runs:
        assert [(case["n"], tuple(case["S"])) for case in run["cases"]] == [(c.n, c.S) for c in cases_of(run["n"])]
        assert run["proved"] == all(case["outcome"] == "infeasible" for case in run["cases"])


def words_and_decimals(content):
    parts = re.split(r"(\d+\.\d+(?:e-?\d+)?)", content.decode())
    return parts[::2], list(map(float, parts[1::2]))


@pytest.mark.parametrize("folder", FOLDERS, ids=lambda folder: folder.name)
def test_the_committed_tables_are_what_a_report_writes_today(folder):
    written = table_files(CheckedRuns(read_folder(folder)))
    assert {f"tables/{file.name}" for file in folder.glob("tables/*")} == written.keys()
    for name, content in written.items():
        stored = (folder / name).read_bytes()
        if name.endswith(".numbers.csv"):  # the last digits of a logarithm or a fit differ between processors
            words, decimals = words_and_decimals(content)
            assert words_and_decimals(stored) == (words, pytest.approx(decimals, rel=1e-5)), name
        else:
            assert stored == content, name


@needs("pdflatex")
def test_every_committed_latex_table_fits_its_pages_and_can_be_read(tmp_path):
    source = [
        r"\documentclass{article}\usepackage{booktabs,graphicx}\newsavebox{\grid}\let\shrink\resizebox",
        r"\renewcommand{\resizebox}[3]{\sbox{\grid}{#3}\typeout{WIDTH \the\wd\grid}\shrink{#1}{#2}{\usebox{\grid}}}",
        r"\begin{document}",
        *(file.read_text() + r"\clearpage" for folder in FOLDERS for file in folder.glob("tables/*.tex")),
        r"\end{document}",
    ]
    (tmp_path / "all.tex").write_text("\n".join(source))
    done = subprocess.run(["pdflatex", "-halt-on-error", "all"], cwd=tmp_path, capture_output=True, input=b"")
    log = done.stdout.decode(errors="replace")
    assert done.returncode == 0, log[-800:]
    assert re.findall(r"Float too large.*|Overfull .*", log) == []
    assert 345 / max(map(float, re.findall(r"WIDTH ([\d.]+)pt", log))) > 0.75  # 6 points, on a line of 345


def test_reversal_has_the_searches_and_the_printed_times_of_table_2():
    table2, reversal = load_spec("table2"), load_spec("reversal")
    assert [one.model_copy(update={"published": {}}) for one in reversal.instances] == table2.instances
    sides = [side for row in table2.tables[0].rows for side in (row.As, row.Bs) if not row.same_R]
    printed = {side.instance: {"Fill-Out": side.fill_out, "CSA": side.csa} for side in sides}
    assert {one.id: one.published for one in reversal.instances if one.published} == printed

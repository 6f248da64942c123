"""split gives the true answer, so an answer that leaves something out is wrong without `expect` or a second method."""

import json
from dataclasses import replace

import pytest

import harness
from harness.store.expectations import Checker
from harness.store.folder import read_folder
from tests.programs import LINES, described, run_program, script
from tests.repositories import helper, plugin_repo
from tests.support import FAULTY, Z72, faulty, rows, run, vuza_here, write_spec

Z900 = {"id": "z900", "n": 900, "rhythm": "{0,18} + {0,100,200}", "task": "count"}
NONE = [{"id": f"z{3 * k}", "n": 3 * k, "rhythm": [0, 1, 2]} for k in (2, 4, 6)]
LOSES_ONE = {"id": "r01-B", "n": 72, "rhythm": [0, 1, 4, 7, 13, 24, 28, 37, 43, 48, 49, 52]}
ASKED = ["72", "0,8,16,18,26,34"]


def braces(line):
    return "{" + line.replace(" ", ", ") + "}"


@pytest.mark.parametrize(
    ("text", "spec", "said"),
    [
        ("printf '50%% done '; cat lines", {}, f"1 is missing, such as {braces(LINES[0])}"),
        ("cat lines >&2", {}, "0 of the 6 translation classes: 6 are missing, such as {0, 1, "),
        ("no-such-command | cat", {"up_to": "affine"}, "0 of the 2 affine classes: 2 are missing"),
        ("echo n=12345", {"instances": Z900}, "12345 of the 67783088736 translation classes: 67783076391 are missing"),
        ("echo n=7", {"task": "count"}, "but there are 6: 1 too many"),
        ("true", {"task": "decide"}, "it says no, but there is a complement, such as {0, "),
    ],
)
def test_a_wrong_answer_fails_by_itself(tmp_path, text, spec, said):
    done, (row,) = run_program(script(tmp_path, text, read={"count": r"n=(\d+)"}), **spec)
    assert (done.returncode, row["referee"], row["check"]) == (1, "wrong", "mismatch")
    assert said in done.stderr
    assert said in harness.load(tmp_path / "out").faults[0]


def test_the_true_answer_is_kept_for_resuming(tmp_path):
    file = script(tmp_path, "cat lines")
    assert run_program(file)[1][0]["referee"] == "confirmed"
    rulings = rows(tmp_path / "out", "referee.csv")
    assert [row["translation_classes"] for row in rulings] == ["6"]
    assert [row["referee"] for row in run_program(file, "--repeat", 2)[1]] == ["confirmed"] * 2
    assert rows(tmp_path / "out", "referee.csv") == rulings


def test_only_the_wrong_method_is_blamed_and_split_is_never_confirmed(tmp_path):
    done = run(write_spec(tmp_path, methods=[faulty("drop"), "fillout", "split"], instances=Z72))
    verdicts = [(row["referee"], row["check"]) for row in rows(tmp_path / "out")]
    assert verdicts == [("wrong", "mismatch"), ("confirmed", "unchecked"), ("", "unchecked")]
    assert done.stderr.count("WRONG") == 1
    assert "fillout" not in done.stderr


def test_split_alone_is_not_called_confirmed(tmp_path):
    results = harness.run({"methods": "split", "instances": Z72}, tmp_path, report=False)
    assert "unchecked" in results.tables["summary"].rows[0]
    assert "no expected value or second method confirms" in results.findings[0]


def test_verified_classes_overrule_a_wrong_referee(tmp_path):
    harness.run({"methods": "fillout", "instances": Z72, "up_to": "translation"}, tmp_path, report=False)
    stored = read_folder(tmp_path)
    rulings = [replace(ruling, translation_classes=5) for ruling in stored.details.rulings]
    (checked,), (finding,) = Checker(stored.spec, tmp_path, rulings).check_all(stored.runs)
    assert not checked.is_wrong
    assert "the referee is wrong" in finding.text


@pytest.mark.parametrize("others", [[], ["fillout"]])
def test_the_papers_formulation_has_a_stated_loss(tmp_path, others):
    methods = [{"name": "csa-highs", "formulation": "paper"}, *others]
    results = harness.run({"methods": methods, "instances": LOSES_ONE, "up_to": "translation"}, tmp_path, report=False)
    assert results.faults == []
    assert (results.runs.referee[0], results.runs.missing[0]) == ("lossy", 1)
    assert any("csa-highs lost 1 of 3 classes on r01-B" in warning for warning in results.warnings)
    assert harness.compare(results, results, measure="memory").regressions == []


def test_a_method_with_one_wrong_answer_wins_nothing(tmp_path):
    tables = ["scores", "summary", {"kind": "speedup", "method": "mine"}, {"kind": "wins", "method": "mine"}]
    spec = {"methods": ["csa-highs", "mine"], "instances": [*NONE, Z72], "tables": tables, "timeout": 60}
    results = harness.run(spec, tmp_path / "out", plugins=described(tmp_path, run="/bin/true"), report=False)
    scores, summary = results.tables["scores"], results.tables["summary"]
    assert scores.rows[1] == ["mine", "0", "120.000000", "60.000000", "WRONG"]
    assert {place for place, row in enumerate(scores.cells) if any(cell.is_best for cell in row)} == {0}
    assert {cell.search[1] for row in summary.cells for cell in row if cell.is_best} == {"csa-highs"}
    assert results.tables["speedup"].rows == []
    assert results.tables["wins"].rows[0][-1] == "0 / 0 / 0 / 4"
    assert [len(line.get_xdata()) for line in results.plot("cactus").axes[0].lines] == [4, 0]


def test_a_false_complement_disqualifies_too(tmp_path):
    spec = {"methods": [faulty("lie"), "fillout"], "instances": [NONE[0] | {"rhythm": [0, 3]}, Z72], "tables": "scores"}
    assert harness.run(spec, tmp_path, plugins=FAULTY, report=False).tables["scores"].rows[0][-1] == "WRONG"


def test_what_the_referee_cannot_check_in_time_is_unconfirmed_wherever_it_shows(tmp_path, monkeypatch):
    monkeypatch.setenv("VUZA_REFEREE_SECONDS", "1e-6")
    file = script(tmp_path, "head -5 lines")
    done, (row,) = run_program(file, tables=["summary", "scores", "decisions"], plots=[])
    assert (done.returncode, row["referee"]) == (0, "unconfirmed")
    assert "unconfirmed" in done.stderr
    assert "unconfirmed" in vuza_here("report", tmp_path / "out").stdout
    for name in "summary.csv", "summary.numbers.csv", "summary.tex", "scores.csv", "decisions.csv":
        assert "unconfirmed" in (tmp_path / "out/tables" / name).read_text(), name
    assert "unconfirmed" in harness.compare(tmp_path / "out", tmp_path / "out", measure="memory").table.rows[0][3]
    done = vuza_here("count", *ASKED, "--plugin", file, "--method", "mine", "--json")
    assert json.loads(done.stdout)["referee"] == "unconfirmed"
    monkeypatch.setenv("VUZA_REFEREE_SECONDS", "30")
    assert run_program(file)[0].returncode == 1


@pytest.mark.parametrize(
    ("words", "text", "said"),
    [
        (["count"], "head -5 lines", "5 of the 6 translation classes"),
        (["count", "--periodic"], "true", "are missing"),
        (["complements"], "tail -5 lines", f"such as {braces(LINES[0])}"),
        (["complements", "--format", "json"], "tail -5 lines", "1 is missing"),
        (["decide"], "true", "it says no"),
    ],
)
def test_the_commands_for_one_rhythm_referee_a_plugin(tmp_path, words, text, said):
    done = vuza_here(*words, *ASKED, "--plugin", script(tmp_path, text), "--method", "mine")
    assert done.returncode == 1
    assert said in done.stderr
    assert not done.stdout.endswith("\n]\n")
    assert words[0] == "complements" or not done.stdout


def test_a_class_listed_twice_does_not_make_up_for_a_missing_one():
    done = vuza_here("complements", *ASKED, "--plugin", FAULTY, "--method", "faulty", "--option", "fault=swap")
    assert done.returncode == 1
    assert "twice" in done.stderr


def test_a_limit_on_the_listing_is_no_wrong_answer(tmp_path):
    flags = ["--plugin", script(tmp_path, "cat lines"), "--method", "mine", "--limit", 2]
    assert vuza_here("complements", *ASKED, *flags).returncode == 0


def test_a_loss_that_the_base_has_too_is_found_in_tracking(tmp_path):
    repo = plugin_repo(tmp_path / "repo", helper(result="rows[1:]"))
    spec = {"methods": "mine", "instances": Z72}
    found = harness.regress("HEAD", repo=repo.path, plugins="method.py", spec=spec, repeat=1, out=tmp_path / "out")
    assert "1 is missing" in found.regressions[0]

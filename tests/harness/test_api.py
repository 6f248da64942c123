"""Experiments from a program."""

import json
import subprocess
import sys
from dataclasses import dataclass, fields
from pathlib import Path
from unittest.mock import patch

import numpy as np
import pandas as pd
import pytest

import harness
import vuza
from harness.cli.experiments import run as run_command
from harness.store.rows import FamilyRow, Run, Solve
from tests.support import FAULTY, Z72, faulty, rows
from vuza.methods.fillout import FillOut
from vuza.methods.registry import REGISTRY

SAMPLES = sorted((Path(__file__).parent / "samples").iterdir())


def test_run_load_and_compare_in_a_script_without_a_main_guard(tmp_path):
    (tmp_path / "script.py").write_text("""
import harness

print("started")
harness.run("table2", out="results/before", only=["r01-A"], methods=["fillout"], report=False)
results = harness.run("table2", out="results/mine", only=["r01-A"], methods=["fillout"], repeat=3)
results = harness.load("results/mine")
print(results.runs.translation_classes.tolist(), len(results.iterations), len(results.families), results.faults)
print(harness.compare("results/before", results).regressions)
""")
    done = subprocess.run([sys.executable, "script.py"], cwd=tmp_path, capture_output=True, text=True)
    assert (done.stdout, done.stderr) == ("started\n[6, 6, 6] 0 0 []\n[]\n", "")
    assert (tmp_path / "results/mine/report.html").exists()


def test_importing_the_harness_loads_nothing_heavy():
    code = "import sys, harness; print([name for name in ('numpy', 'pandas', 'pydantic') if name in sys.modules])"
    assert subprocess.check_output([sys.executable, "-c", code], text=True) == "[]\n"


def test_run_has_every_setting_of_the_command():
    flags = {parameter.name for parameter in run_command.params} - {"source", "no_report"}
    assert flags | {"spec", "report"} == set(harness.run.__annotations__) - {"return"}


def test_a_dict_may_hold_what_a_program_has_at_hand(tmp_path):
    rhythm = vuza.Rhythm(72, Z72["rhythm"])
    instances = [rhythm, {"id": "b", "rhythm": rhythm}, {"id": "c", "n": np.int64(4), "rhythm": np.array([0, 2])}]
    results = harness.run({"methods": ("fillout",), "instances": instances}, tmp_path, timeout="1m", report=False)
    assert results.runs.translation_classes.tolist() == [6, 6, 1] and set(results.runs.timeout_s) == {60}


@pytest.mark.parametrize(
    ("spec", "settings", "cause"),
    [
        ({"methods": "fillout"}, {}, "^the spec: instances: is required"),
        ({"methods": "filout", "instances": Z72}, {}, "did you mean 'fillout'"),
        ({"methods": FillOut, "instances": Z72}, {}, "is no text, number, list or mapping"),
        ({"methods": "split", "instances": {"n": 8, "rhythm": vuza.Rhythm(4, [0])}}, {}, "one of Z_4"),
        (7, {}, "a shipped name, a path or a dict"),
        ("smoke", {"repeat": 0}, "^repeat: "),
        ("smoke", {"timeout": "soon"}, "^timeout: 'soon' is not a time"),
        ("smoke", {"only": []}, "^only: must not be empty"),
        ("smoke", {"jobs": 0}, "jobs must be"),
        ("smoke", {"plugins": "nowhere.py"}, "nowhere.py"),
    ],
)
def test_bad_input_raises_before_anything_is_written(tmp_path, spec, settings, cause):
    with pytest.raises(vuza.InputError, match=cause):
        harness.run(spec, tmp_path / "out", **settings)
    assert not (tmp_path / "out").exists()


def test_counts_stay_exact_beside_a_missing_one(tmp_path):
    large = {"id": "large", "n": 512, "rhythm": "{0, 128, 256, 384}", "task": "count", "up_to": "translation"}
    decided = {"id": "decided", "n": 4, "rhythm": [0, 2], "task": "decide"}
    runs = harness.run({"methods": "split", "instances": [large, decided]}, tmp_path, report=False).runs
    count = int(rows(tmp_path)[0]["translation_classes"])
    assert count > 2**63 and runs.translation_classes[0] == count and runs.translation_classes[1] is pd.NA
    assert type(runs.translation_classes[0]) is int
    types = {name: str(runs[name].dtype) for name in ("affine_classes", "n", "lower_bound", "wall_s", "status")}
    assert list(types.values()) == ["Int64", "Int64", "boolean", "float64", "string"]


@pytest.mark.parametrize("sample", SAMPLES, ids=lambda sample: sample.name)
def test_every_released_format_loads_whole(sample):
    results = harness.load(sample)
    for frame, kind, name in [
        (results.runs, Run, "runs.csv"),
        (results.iterations, Solve, "iterations.csv"),
        (results.families, FamilyRow, "families.csv"),
    ]:
        stored = rows(sample, name) if (sample / name).exists() else []
        assert list(frame.columns) == [field.name for field in fields(kind)] and len(frame) == len(stored)
    assert results.manifest == json.loads((sample / "manifest.json").read_text())


def test_faults_are_listed_and_shown_before_the_table(tmp_path):
    spec = {"methods": [faulty("drop"), "fillout"], "instances": Z72 | {"expect": {"affine_classes": 2}}}
    results = harness.run(spec, tmp_path, plugins=[FAULTY], report=False)
    assert "affine_classes is 1, expected 2" in results.faults[0] and "faulty" not in REGISTRY
    shown = results._repr_html_()
    assert shown.index("WRONG") < shown.index("<table>")
    assert results.plot("cactus")._repr_png_().startswith(b"\x89PNG")
    with pytest.raises(vuza.InputError, match="nothing to show"):
        results.plot("tail")


def test_beside_a_python_file_a_method_that_only_this_program_knows_is_refused_with_advice(tmp_path):
    @dataclass(frozen=True)
    class Mine(FillOut):
        __module__ = "__main__"

    with patch.dict(REGISTRY):
        vuza.register("mine", Mine)
        with pytest.raises(vuza.InputError, match="%%writefile"):
            harness.run({"methods": "mine", "instances": Z72}, tmp_path, plugins=[FAULTY])
        assert REGISTRY["mine"] is Mine

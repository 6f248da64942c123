import json
import shutil
import subprocess
from dataclasses import replace
from pathlib import Path

import pytest

from harness.analysis.measures import INSTRUCTIONS, MEMORY, TIME
from harness.analysis.thresholds import Thresholds
from harness.spec.schema import Spec
from harness.store.details import Details
from harness.store.folder import Stored
from harness.store.rows import Run
from harness.tracking.compare import compare
from harness.tracking.trend import draw_trend
from tests.support import ROOT, Z72, rows, vuza, vuza_here, write_spec
from vuza import InputError

RUN = Run(
    "z72", 72, "0 8", "fillout", 1, "ok", 6, 2, True, nodes=851, digest="aa", probe_s=0.001, cpu="one", timeout_s=10
)
TIMES = [1.0, 1.02, 0.97, 1.05, 0.99, 1.01]
SPEC = Spec.model_validate({"name": "s", "methods": "fillout", "instances": Z72})


def folder(times=TIMES, **changes):
    runs = [replace(RUN, repeat=i + 1, wall_s=seconds, **changes) for i, seconds in enumerate(times)]
    return Stored(Path("folder"), {}, SPEC, runs, Details())


@pytest.mark.parametrize(
    ("new", "verdict", "fails"),
    [
        (folder(), "no change", False),
        (folder([2 * t for t in TIMES]), "2.00 times slower", True),
        (folder([1.15 * t for t in TIMES]), "1.15 times slower, within the limit", False),
        (folder([0.5, 0.6, 2, 2.1, 2.2, 2.3]), "cannot tell", False),  # large, but not significant
        (folder([1.5 * t for t in TIMES], probe_s=0.0015), "slower, but so was the machine", False),
        (folder([3 * t for t in TIMES], probe_s=0.0015), "3.00 times slower", True),
        (folder([0.5 * t for t in TIMES]), "faster", False),
        (folder([5.0]), "too few repeats", False),
        (folder(translation_classes=7), "translation_classes changed: 6 -> 7", True),
        (folder(digest="bb"), "the set of solutions changed", True),
        (folder(status="timeout", translation_classes=3), "no longer finishes: timeout", True),
    ],
)
def test_verdicts(new, verdict, fails):
    result = compare(folder(), new, Thresholds())
    assert (result.table.rows[0][6], bool(result.regressions)) == (verdict, fails)


def test_the_ratio_can_be_set():
    assert compare(folder(), folder([1.15 * t for t in TIMES]), Thresholds(ratio=1.1)).regressions


def test_counters_repeats_and_machines_are_reported():
    result = compare(folder([1.0]), folder([1.0], nodes=900, cpu="two"), Thresholds())
    assert result.table.rows[0][7] == "nodes 851 -> 900" and not result.regressions
    assert "--repeat 5" in result.warnings[0] and result.warnings[1] == "the machines differ: one -> two"


def test_a_column_that_does_not_fit_continues_below_only_if_it_says_something():
    same, changed = (compare(folder(), folder(nodes=nodes), Thresholds()).table for nodes in (851, 900))
    width = same.text(1000).splitlines()[2].index("counters")
    assert "1.00–1.00" in same.text(width) and "counters" not in same.text(width)
    assert "nodes 851 -> 900" in changed.text(width)


@pytest.mark.parametrize("times", [[1 + i / 100 for i in range(10)], [1.0] * 10], ids=["distinct", "tied"])
def test_the_test_is_exact_above_eight_repeats_and_on_ties(times):
    result = compare(folder(times), folder([100 * t for t in times]), Thresholds(alpha=0.00001))
    assert result.table.rows[0][5:7] == ["5.4e-06", "100 times slower"]  # one order in 184,756


def test_a_level_that_cannot_be_reached_is_named():
    result = compare(folder(), folder([100 * t for t in TIMES]), Thresholds(alpha=0.00001))
    assert result.table.rows[0][6] == "too few repeats" and "level 1e-05" in result.warnings[0]
    base = folder()
    base.runs[:2] = [replace(run, status="timeout") for run in base.runs[:2]]
    assert "no slowdown could reach" in compare(base, folder([5 * t for t in TIMES]), Thresholds()).warnings[0]


def test_a_missing_run_fails_on_request():
    base = folder()
    base.runs.extend(folder(method="split").runs)
    assert not compare(base, folder(), Thresholds()).regressions
    assert compare(base, folder(), Thresholds(), require_all=True).regressions == ["z72, split: is missing from folder"]
    assert not compare(folder(), base, Thresholds(), require_all=True).regressions


def test_an_option_that_a_release_adds_is_no_change_of_conditions():
    old, new = (folder(algorithm="sat", options=text) for text in ('{"seed": 0}', '{"seed": 0, "trace": false}'))
    assert compare(old, new, Thresholds()).warnings == []
    assert "options differ" in compare(old, folder(algorithm="sat", options='{"seed": 1}'), Thresholds()).warnings[0]


def test_nothing_in_common_is_no_pass():
    with pytest.raises(InputError, match="in common"):
        compare(folder(), folder(method="split"), Thresholds())


def test_regress_runs_each_side_on_its_own_code(tmp_path):
    for package in ("vuza", "fillout", "harness"):
        shutil.copytree(ROOT / package, tmp_path / package, ignore=shutil.ignore_patterns("*.pyc"))  # with kernels
    git = ["git", "-c", "user.name=test", "-c", "user.email=test@example.invalid", "-c", "commit.gpgsign=false"]
    for step in (["init"], ["add", "."], ["commit", "-m", "base"]):
        subprocess.run([*git, *step], cwd=tmp_path, check=True, capture_output=True)
    search = tmp_path / "fillout/search.py"
    search.write_text(search.read_text().replace("if not uncovered:", "if not uncovered and 4 not in packing:"))
    spec = write_spec(tmp_path, methods="fillout", instances=Z72)
    done = vuza("regress", "HEAD", "--spec", spec, "--repeat", 2, cwd=tmp_path)
    assert done.returncode == 1 and "translation_classes changed: 6 -> " in done.stderr
    assert [len(rows(tmp_path / "results/regress" / side)) for side in ("base", "new")] == [2, 2]
    assert "is not a commit" in vuza_here("regress", "nothing", "--spec", spec, cwd=tmp_path).stderr


def test_trend(tmp_path):
    with pytest.raises(InputError, match="no saved benchmarks"):
        draw_trend(tmp_path)
    for i in range(2):
        benchmark = {"group": "g", "extra_info": {"method": "split"}, "stats": {"median": 2, "q1": 1, "q3": 3}}
        save = {"commit_info": {"id": f"c{i}"}, "datetime": str(i), "machine_info": {}, "benchmarks": [benchmark]}
        (tmp_path / f"{i}.json").write_text(json.dumps(save))
    assert draw_trend(tmp_path).read_bytes().startswith(b"\x89PNG")


def test_one_slow_probe_does_not_excuse_a_slowdown():
    new = folder([2 * t for t in TIMES])
    new.runs[0] = replace(new.runs[0], probe_s=0.01)
    assert compare(folder(), new, Thresholds()).regressions


def test_memory_that_doubles_is_a_warning_and_if_asked_for_a_regression():
    base, new = folder(peak_rss_mb=89), folder(peak_rss_mb=179)
    unasked = compare(base, new, Thresholds())
    assert not unasked.regressions and any("memory" in warning for warning in unasked.warnings)
    assert "2.01 times the memory" in compare(base, new, Thresholds(measures=(MEMORY,))).regressions[0]


def test_a_measure_that_was_not_stored_is_never_no_worse():
    with pytest.raises(InputError, match="run --measure instructions"):
        compare(folder(), folder(), Thresholds(measures=(INSTRUCTIONS,)))
    assert compare(folder(), folder(), Thresholds(measures=(TIME, INSTRUCTIONS))).undecided


def test_a_count_that_does_not_repeat_widens_the_interval_and_is_named():
    counted = Thresholds(measures=(INSTRUCTIONS,))
    base, new = folder(instructions=10**9), folder(instructions=102 * 10**7)
    assert compare(base, new, counted).regressions
    shaky = compare(base, folder(instructions=102 * 10**7, instructions_spread=0.03), counted)
    assert not shaky.regressions and shaky.undecided and any("does not repeat" in text for text in shaky.warnings)

"""The exit code 0 means that all was measured, and that no estimate is beyond its limit."""

import json
import os
import re
import subprocess
import sys
from dataclasses import replace
from functools import partial
from pathlib import Path

import numpy as np
import pytest

from harness.analysis.measures import CPU, INSTRUCTIONS, MEMORY, TIME
from harness.analysis.multiplicity import with_one_alpha
from harness.analysis.thresholds import Budget, Thresholds
from harness.analysis.verdicts import judge
from harness.spec.schema import Spec
from harness.store.details import Details
from harness.store.folder import Stored
from harness.store.rows import Run
from harness.tracking.accepting import accepted_by_flags
from harness.tracking.compare import compare
from harness.tracking.markdown import markdown_of
from tests.repositories import helper, plugin_repo, program, repo_of
from tests.support import ROOT, Z72, vuza_here, write_spec

SPEC = {"methods": "mine", "instances": Z72, "up_to": "translation"}
STEADY = np.linspace(1, 1.01, 7)


@pytest.fixture(autouse=True)
def _own_cache(tmp_path, monkeypatch):
    monkeypatch.setenv("XDG_CACHE_HOME", str(tmp_path / "cache"))
    monkeypatch.chdir(tmp_path)


def folder(times, name="i{}", **columns):
    """A row of times for each instance."""
    instances = [{"id": name.format(k), "n": 1000, "rhythm": [0, k + 1]} for k in range(len(times))]
    runs = [
        replace(Run(name.format(k), 1000, f"0 {k + 1}", "mine", repeat, "ok", 0, wall_s=time, cpu_s=time), **columns)
        for k, own in enumerate(times)
        for repeat, time in enumerate(map(float, own), start=1)
    ]
    spec = Spec.model_validate({"name": "s", "methods": "mine", "instances": instances, "repeat": len(times[0])})
    return Stored(Path("folder"), {}, spec, runs, Details())


def test_one_run_that_is_fifty_times_slower_does_not_pass():
    assert compare(folder([[1]]), folder([[50]]), Thresholds()).blocking == [
        "i0, mine: too few repeats (time, the ratio is 50.0)"
    ]
    within = compare(folder([[1]]), folder([[1.2]]), Thresholds())
    assert within.undecided and not within.blocking


def test_a_count_that_failed_or_a_full_disk_does_not_pass():
    both = Thresholds(measures=(TIME, INSTRUCTIONS))
    failed = folder([STEADY], message="its instructions could not be counted: why")
    assert "why" in compare(folder([STEADY], instructions=10**6), failed, both).blocking[0]
    base, new = folder([STEADY, STEADY]), folder([STEADY, STEADY])
    for side in base, new:
        side.runs[7:] = [
            replace(run, status="output_limit", message="it printed more than 0 MB") for run in side.runs[7:]
        ]
    assert "0 MB" in compare(base, new, Thresholds()).blocking[0]


def test_a_rise_within_the_limit_is_given_with_its_size():
    found = compare(folder([STEADY]), folder([1.2 * STEADY]), Thresholds())
    assert found.rows[0]["verdict"] == "1.20 times slower, within the limit" and "1.20 times slower" in found.finding
    assert "no change" not in str(found.table) + markdown_of(found)


@pytest.mark.parametrize(("steady", "outcome"), [(900, "no worse"), (920, "worse"), (None, "worse")])
def test_a_rise_that_lies_in_the_upkeep_of_the_heap_alone_is_no_regression(steady, outcome):
    base = folder([[1]], instructions=10**9, steady_instructions=900 * 10**6)
    new = folder([[1]], instructions=102 * 10**7, steady_instructions=steady and steady * 10**6)
    assert compare(base, new, Thresholds(measures=(INSTRUCTIONS,))).rows[0]["outcome"] == outcome


def test_a_small_program_is_not_left_in_doubt_by_the_margin_of_memory():
    def judged(before, after):
        sides = folder([[1]], peak_rss_mb=before), folder([[1]], peak_rss_mb=after)
        return compare(*sides, Thresholds(measures=(MEMORY,))).rows[0]["outcome"]

    assert (judged(1.4, 1.5), judged(1.4, 3)) == ("no worse", "worse")


def noise(chance, searches):
    """As in Table 2's runs: most searches vary little, some much, and any run may meet a slow spell."""
    widths = chance.choice([0.03, 0.15, 0.4], (searches, 1))
    return np.exp(widths * chance.standard_normal((searches, 7))) * chance.choice([1, 1, 1, 1.9], (searches, 7))


@pytest.mark.parametrize("kind", [Thresholds, partial(Budget, max_repeat=7)], ids=["folders", "rounds"])
def test_alpha_holds_for_a_whole_spec_and_a_fourfold_search_is_convicted(kind):
    chance, thresholds = np.random.default_rng(0), kind(measures=(TIME, CPU))

    def convicted(base, new):
        judged = judge(folder(base), folder(new), thresholds)[0]
        by_all = {one.now.instance for one in with_one_alpha(judged, thresholds) if one.verdict.is_regression}
        return any(one.verdict.is_regression for one in judged), by_all

    alarms = [convicted(noise(chance, 116), noise(chance, 116)) for _ in range(30)]
    assert sum(each for each, _ in alarms) >= 8 and sum(bool(by_all) for _, by_all in alarms) <= 1
    for _ in range(5):
        base, new = noise(chance, 116), noise(chance, 116)
        base[5], new[5] = STEADY, 4 * STEADY
        assert convicted(base, new)[1] == {"i5"}


def test_a_slow_spell_on_a_machine_that_has_drifted_convicts_nothing_but_slower_code_does():
    base, new = np.tile(STEADY, (116, 1)), np.tile(1.08 * STEADY, (116, 1))
    new[7, :4] *= 1.7
    assert judge(folder(base), folder(new), Thresholds())[0][7].verdict.is_regression
    found = compare(folder(base), folder(new), Thresholds())
    assert not found.regressions and len(found.blocking) == 1
    new[7, 4:] *= 1.7
    assert len(compare(folder(base), folder(new), Thresholds()).regressions) == 1
    assert len(compare(folder(base), folder(1.35 * base), Thresholds()).regressions) == 116


def test_waiting_for_a_processor_is_no_cost_but_sleeping_is():
    def verdict(base, **new):
        return compare(folder([STEADY], waited_s=base), folder([3 * STEADY], **new), Thresholds()).rows[0]["verdict"]

    assert verdict(0, cpu_s=1, waited_s=2.01) == "no change"
    assert verdict(0, cpu_s=1, waited_s=0) == verdict(0, waited_s=2.01) == "3.00 times slower"
    assert verdict(None, cpu_s=1, waited_s=2.01) == "3.00 times slower"  # the base's own waiting is not known


def test_many_searches_that_are_faster_hide_no_slower_one():
    base, new = np.tile(STEADY, (116, 1)), np.tile(STEADY, (116, 1))
    new[:50] /= 10
    new[60] *= 2
    assert compare(folder(base), folder(new), Thresholds()).regressions == ["i60, mine: 2.00 times slower"]


@pytest.mark.parametrize(
    ("accept", "left"), [("mine", 0), ("MINE:i1", 1), ("m*:i[01]", 0), ("mine:i0,mine:i1", 0), ("other", 2)]
)
def test_an_accepted_cost_passes_and_is_shown(accept, left):
    found = compare(folder([STEADY] * 2), folder([3 * STEADY] * 2), Thresholds(), accepted=accepted_by_flags(accept))
    assert (len(found.regressions), len(found.accepted)) == (left, 2 - left)
    assert markdown_of(found).count("3.00 times slower") == 2
    assert any("covers no rise" in warning for warning in found.warnings) == (left == 2)


@pytest.mark.parametrize("fault", [{"translation_classes": 5}, {"status": "error"}, {"status": "timeout"}])
def test_only_a_cost_can_be_accepted(fault):
    new = folder([3 * STEADY], **fault)
    assert compare(folder([STEADY]), new, Thresholds(), accepted=accepted_by_flags("*")).regressions


def test_a_commit_accepts_its_own_cost_and_no_later_one(tmp_path):
    repo = repo_of(tmp_path / "repo", program(megabytes=10))
    repo.commit(program(megabytes=30), subject="Keep a table\n\nAccept-cost: mine")
    flags = ["--repo", repo.path, "--plugin", "solver.yaml", "--spec", write_spec(tmp_path, **SPEC)]
    done = vuza_here("regress", "HEAD~1", *flags, "--measure", "memory")
    assert done.returncode == 0 and "times the memory, accepted" in done.stdout
    repo.commit(program(megabytes=90))
    assert vuza_here("regress", "HEAD~1", *flags, "--measure", "memory").returncode == 1
    assert vuza_here("regress", "HEAD~1", *flags, "--measure", "memory", "--accept", "mine:z*").returncode == 0


def test_the_comment_fits_into_a_pull_request():
    base, new = (folder([factor * STEADY] * 400, name="*_" * 60 + "{}", nodes=factor) for factor in (1, 3))
    comment = markdown_of(compare(base, new, Thresholds()))
    assert 10_000 < len(comment) < 65_536 and "400 regressions" in comment and "more rows" in comment


def test_a_method_or_a_run_is_missing_on_purpose_or_does_not_pass(tmp_path):
    (tmp_path / "mine.yaml").write_text(program()["solver.yaml"])
    for name, text in program().items():
        (tmp_path / name).write_text(text)
    other = {"id": "other", "n": 72, "rhythm": [0, 8, 16, 18, 26, 34], "task": "count"}
    spec = write_spec(tmp_path, methods="fillout", instances=[Z72, other])

    def code(name, *flags):
        vuza_here("run", spec, "--out", name, "--no-report", *flags)
        return vuza_here("compare", "base", name, "--ratio", 1000).returncode

    own = ["--plugin", "solver.yaml"]
    assert [code("base", *own), code("forgotten")] == [0, 2]
    assert [code("a", *own, "--method", "fillout"), code("b", *own, "--without", "mine")] == [0, 0]
    assert code("c", *own, "--only", "z72") == 0
    lines = Path("base/runs.csv").read_text().splitlines(keepends=True)
    code("cut", *own)
    Path("cut/runs.csv").write_text("".join(lines[:3]))
    done = vuza_here("compare", "base", "cut", "--ratio", 1000)
    assert done.returncode == 2 and "other, mine: is missing" in done.stderr


def test_a_history_whose_newest_commit_does_not_compile(tmp_path):
    repo = repo_of(tmp_path / "repo", program(), program(tidy=5), {"solve.c": "nonsense"})
    flags = ["--repo", repo.path, "--plugin", "solver.yaml", "--spec", write_spec(tmp_path, **SPEC)]
    done = vuza_here("history", "HEAD~2..HEAD", *flags, "--measure", "memory", "--markdown", "comment.md")
    assert done.returncode == 2 and "the newest commit cannot run" in done.stdout
    assert "✅" not in Path("comment.md").read_text()


def test_a_large_rise_that_too_few_rounds_cannot_confirm(tmp_path):
    repo = plugin_repo(tmp_path / "repo", helper(), helper(seconds=0.4))
    flags = ["--repo", repo.path, "--plugin", "method.py", "--spec", write_spec(tmp_path, **SPEC)]
    for command in ["regress", "HEAD~1"], ["history", "HEAD~1..HEAD"], ["bisect", "HEAD~1", "HEAD"]:
        done = vuza_here(*command, *flags, "--repeat", 1, "--max-repeat", 1, "--json")
        assert done.returncode == 2 and json.loads(done.stdout)["blocking"]


@pytest.mark.parametrize("arguments", [["nowhere", "nothing"], ["a", "b", "--ratio", "x"], ["--no-such-flag"]])
def test_a_failed_command_leaves_no_earlier_comment(tmp_path, arguments):
    (comment := tmp_path / "comment.md").write_text("No worse")
    assert vuza_here("compare", *arguments, "--markdown", comment).returncode == 2 and not comment.exists()


def test_the_documented_job_passes_a_harmless_change_though_the_base_branch_has_moved_on(tmp_path):
    job = re.search(r"```yaml\n(on: pull_request.*?)```", (ROOT / "docs/regressions.md").read_text(), re.DOTALL)[1]
    assert not re.search(r"pip install (-\S+ )*['\"]?vuza\b", job)
    commands = [" ".join(block.split()) for block in re.findall(r"run: >\n((?: {10}.*\n)+)", job)]
    commands += re.findall(r"if: always\(\)\n +run: (.*)", job)
    example = {file.name: file.read_text() for file in (ROOT / "examples/fewest-first").glob("*.*")}
    repo = repo_of(tmp_path / "repo", example | {"mine.yaml": json.dumps(SPEC | {"methods": "fewest-first"})})

    def merged(change):
        repo.git("checkout", "-B", "change", repo.hashes[0])
        repo.commit({"solve.c": change})
        repo.git("checkout", "main")
        repo.commit({"notes.txt": str(len(repo.hashes))})
        repo.git("checkout", "--detach")
        repo.git("merge", "--no-ff", "--no-edit", "change")
        variables = {"RUNNER_TEMP": str(tmp_path), "GITHUB_STEP_SUMMARY": str(tmp_path / "summary")}
        variables["PATH"] = f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}"
        return [
            subprocess.run(one, shell=True, cwd=repo.path, env=os.environ | variables).returncode for one in commands
        ]

    assert merged(example["solve.c"] + 'const char *version = "2";\n') == [0, 0]
    assert "✅ No worse" in (tmp_path / "summary").read_text()
    slower = "__attribute__((constructor)) void wait_a_bit(void) { for (volatile int i = 0; i < 99999; i++); }\n"
    assert merged(example["solve.c"] + slower) == [1, 0]
    assert "Where the cost grew" in (tmp_path / "summary").read_text()

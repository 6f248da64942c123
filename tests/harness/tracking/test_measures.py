"""Tracking by instructions and by memory, the functions to blame, and the comment for a pull request."""

import json

import pytest
from markdown_it import MarkdownIt

import harness
from tests.repositories import helper, plugin_repo, program, repo_of
from tests.support import Z72, needs_valgrind, vuza_here, write_spec

SPEC = {"methods": "mine", "instances": Z72, "up_to": "translation"}

WORK = """
def prune(steps):
    return sum(i * i for i in range(steps))


def hoard(megabytes):
    return b"x" * (megabytes << 20)


def finish(rows, log):
    kept = hoard({megabytes})
    prune({steps})
    return rows if kept else rows
"""


@pytest.fixture(autouse=True)
def _results_go_to_a_folder_of_their_own(tmp_path_factory, monkeypatch):
    monkeypatch.chdir(tmp_path_factory.mktemp("cwd"))


def work(steps=1000, megabytes=0):
    return WORK.format(steps=steps, megabytes=megabytes)


def regress(repo, plugin, **settings):
    return harness.regress("HEAD~1", repo=repo.path, plugins=plugin, spec=SPEC, **settings)


@needs_valgrind
def test_two_per_cent_in_c_are_traced_to_their_commit_and_function(tmp_path):
    repo = repo_of(tmp_path, program(), {}, program(tidy=1_070_000), {})
    settings = {"repo": repo.path, "plugins": "solver.yaml", "spec": SPEC, "measure": "instructions"}
    found = harness.bisect("HEAD~3", "HEAD", **settings)
    assert (found.culprit, found.where[0]["function"]) == (repo.hashes[2], "tidy")
    assert found.where[0]["new"] / found.where[0]["base"] == pytest.approx(1.07, abs=0.001)
    (step,) = harness.history("HEAD~3..HEAD", out=tmp_path / "out", **settings).steps
    assert (step.commit, step.where[0]["function"]) == (repo.hashes[2], "tidy")


@needs_valgrind
def test_a_few_per_cent_in_python_are_traced_to_their_function(tmp_path):
    found = regress(plugin_repo(tmp_path, work(), work(steps=3000)), "method.py", measure="instructions")
    assert 1.01 < found.rows[0]["figures"]["ratio"] < 1.1 and found.where[0]["function"] == "prune (helper.py)"


@needs_valgrind
def test_a_program_without_symbols_is_told_how_to_get_them(tmp_path):
    build = "cc -O1 -s -o solve solve.c"
    repo = repo_of(tmp_path, program(build=build), program(tidy=2_000_000, build=build))
    found = regress(repo, "solver.yaml", measure="instructions")
    assert found.regressions and any("build it with -g" in warning for warning in found.warnings)


def test_a_slowdown_by_time_is_traced_to_the_function_that_waits(tmp_path):
    found = regress(plugin_repo(tmp_path, helper(), helper(seconds=0.15)), "method.py")
    assert found.where[0]["function"] == "finish (helper.py)" and found.where[0]["new"] > 0.1


def test_memory_is_traced_to_the_python_function_that_holds_it(tmp_path):
    found = regress(plugin_repo(tmp_path, work(), work(megabytes=80)), "method.py", measure="memory")
    assert "times the memory" in found.regressions[0] and found.where[0]["function"] == "hoard (helper.py)"
    assert found.where[0]["new"] == pytest.approx(80, abs=1)


@needs_valgrind
def test_memory_is_traced_to_the_c_function_that_holds_it(tmp_path):
    found = regress(repo_of(tmp_path, program(megabytes=20), program(megabytes=40)), "solver.yaml", measure="memory")
    assert [found.where[0][key] for key in ("function", "base", "new")] == ["table", 20, 40]


def test_strict_fails_on_what_stays_open(tmp_path):
    repo = plugin_repo(tmp_path / "repo", helper(), helper(nodes=2))
    arguments = ["regress", "HEAD~1", "--repo", repo.path, "--plugin", "method.py", "--repeat", "2", "--ratio", "100"]
    arguments += ["--max-repeat", "2", "--spec", write_spec(tmp_path, **SPEC), "--json"]
    lenient, strict = vuza_here(*arguments), vuza_here(*arguments, "--strict")
    assert (lenient.returncode, strict.returncode) == (0, 2)
    assert json.loads(strict.stdout)["rows"][0]["outcome"] == "cannot tell"


def test_users_text_stays_text_in_the_comment(tmp_path):
    hostile = "<img src=x> [a](http://b) **c** @all | `d` #1"
    repo = plugin_repo(tmp_path / "repo", helper())
    repo.commit({"helper.py": f"def finish(rows, log):\n    raise ValueError({hostile!r})"}, subject=hostile)
    arguments = ["--repo", repo.path, "--plugin", "method.py", "--spec", write_spec(tmp_path, **SPEC), "--repeat", "1"]
    for command, code in (["regress", "HEAD~1"], 1), (["bisect", "HEAD~1", "HEAD"], 0):
        assert vuza_here(*command, *arguments, "--markdown", tmp_path / "comment.md").returncode == code
        page = MarkdownIt("commonmark").enable("table").render((tmp_path / "comment.md").read_text())
        assert page.startswith("<h3>❌") and "&lt;img src=x&gt; [a](" in page
        assert not any(markup in page for markup in ("<img", "<a ", "<strong>c", "<code>d", "@all"))

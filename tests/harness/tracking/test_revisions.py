"""Each commit is built once, and runs its own code or does not run."""

import json
import os
import signal

import pytest

import harness
from harness.revisions import revision
from harness.revisions.cache import cache_folder
from tests.repositories import PLUGIN, Repo, helper, plugin_repo, program, repo_of
from tests.support import VUZA, Z72, vuza_here, wait_until, write_spec
from vuza import VuzaError

SPEC = {"methods": "mine", "instances": Z72, "up_to": "translation"}
PYTHON = {"plugins": "method.py", "spec": SPEC, "repeat": 1}
C = {"plugins": "solver.yaml", "spec": SPEC, "measure": "memory"}  # which needs no duel to be sure
RIGHT, WRONG = helper(), helper(result="rows[1:]")


@pytest.fixture(autouse=True)
def _own_cache(tmp_path, monkeypatch):
    monkeypatch.setenv("XDG_CACHE_HOME", str(tmp_path / "cache"))
    monkeypatch.chdir(tmp_path)


def entries():
    return [path for path in cache_folder().iterdir() if path.is_dir()]


def test_a_commit_that_makes_a_program_slower_is_caught_and_each_commit_is_built_once(tmp_path):
    build = f"echo built >> {tmp_path}/builds; cc -O1 -o solve solve.c"
    repo = repo_of(tmp_path / "repo", program(build=build), program(search=100_000_000, build=build))
    assert not harness.regress("HEAD~1", repo=repo.path, out=tmp_path / "first", repeat=1, **C).regressions
    assert "times slower" in harness.regress("HEAD~1", repo=repo.path, **C | {"measure": "time"}).regressions[0]
    assert (tmp_path / "builds").read_text().split() == ["built"] * 3  # the base once, the working tree each time
    manifests = [json.loads(file.read_text()) for file in (tmp_path / "first").glob("*/manifest.json")]
    assert {manifest["sessions"][0]["tracked"]["commit"] for manifest in manifests} == set(repo.hashes)
    assert {manifest["methods"]["mine"]["program"]["commit"] for manifest in manifests} == set(repo.hashes)


def test_the_cache_keeps_to_its_size(tmp_path, monkeypatch):
    build = "cc -O1 -o solve solve.c; head -c 3000000 /dev/urandom > ballast"
    repo = repo_of(tmp_path / "repo", *(program(tidy=i, build=build) for i in range(4)))
    monkeypatch.setenv("VUZA_BUILD_CACHE_MB", "7")
    harness.history("HEAD~3..HEAD", repo=repo.path, out=tmp_path / "out", repeat=1, **C)
    assert len(list(cache_folder().rglob("ballast"))) == 2


def test_a_commit_that_does_not_build_is_skipped_with_the_compilers_message(tmp_path):
    repo = repo_of(tmp_path / "repo", program(), {"solve.c": "int main() { return nonsense; }"}, program())
    found = harness.history("HEAD~2..HEAD", repo=repo.path, out=tmp_path / "out", repeat=1, **C)
    assert list(found.cannot_run) == [repo.hashes[1]] and "nonsense" in found.cannot_run[repo.hashes[1]]


def test_a_commit_that_hangs_on_import_is_skipped(tmp_path, monkeypatch):
    monkeypatch.setattr(revision, "_LEAST_LOADING_SECONDS", 8)
    repo = plugin_repo(tmp_path / "repo", RIGHT, "import time; time.sleep(1000)", RIGHT)
    found = harness.history("HEAD~2..HEAD", repo=repo.path, out=tmp_path / "out", timeout=1, **PYTHON)
    assert list(found.cannot_run) == [repo.hashes[1]] and not found.steps


def test_a_submodule_is_checked_out_at_each_commit(tmp_path, monkeypatch):
    inner, outer = repo_of(tmp_path / "inner", {"helper.py": RIGHT}), Repo(tmp_path / "outer")
    outer.git("-c", "protocol.file.allow=always", "submodule", "add", str(inner.path), "core")
    outer.commit({"method.py": PLUGIN.replace("import helper", "from core import helper")})
    Repo(outer.path / "core").commit({"helper.py": WRONG})
    outer.commit()
    monkeypatch.setenv("PYTHONPATH", str(outer.path))
    assert "6 -> 5" in harness.regress("HEAD~1", repo=outer.path, **PYTHON).regressions[0]


def test_a_clone_without_blobs_fetches_them(tmp_path, monkeypatch):
    origin = plugin_repo(tmp_path / "origin", RIGHT, WRONG)
    origin.git("config", "uploadpack.allowFilter", "true")
    origin.git("clone", "--filter=blob:none", f"file://{origin.path}", str(tmp_path / "clone"))
    monkeypatch.setenv("PYTHONPATH", str(tmp_path / "clone"))
    assert "6 -> 5" in harness.regress("HEAD~1", repo=tmp_path / "clone", **PYTHON).regressions[0]


@pytest.mark.parametrize(
    "loading",
    [
        "import helper",
        "import sys; sys.path.insert(0, '{repo}'); import helper",
        "import runpy, types; helper = types.SimpleNamespace(**runpy.run_path('{repo}/helper.py'))",
        "import types; helper = types.ModuleType('h'); exec(open('{repo}/helper.py').read(), vars(helper))",
    ],
    ids=["PYTHONPATH", "sys.path", "run_path", "exec"],
)
def test_a_module_that_only_the_working_tree_has_is_not_used(tmp_path, monkeypatch, loading):
    method = PLUGIN.replace("import helper", loading.format(repo=tmp_path / "repo"))
    repo = repo_of(tmp_path / "repo", {"method.py": method, ".gitignore": "helper.py"}, {})
    (repo.path / "helper.py").write_text(RIGHT)
    monkeypatch.setenv("PYTHONPATH", str(repo.path))
    monkeypatch.chdir(repo.path)
    with pytest.raises(VuzaError, match="helper"):
        harness.regress("HEAD~1", repo=repo.path, **PYTHON)


def test_a_link_into_the_working_tree_leads_to_the_commits_own_file(tmp_path):
    repo = Repo(tmp_path / "repo")
    (repo.path / "helper.py").symlink_to(repo.path / "real.py")
    for text in RIGHT, WRONG:
        repo.commit({"method.py": PLUGIN, "real.py": text})
    assert "6 -> 5" in harness.regress("HEAD~1", repo=repo.path, **PYTHON).regressions[0]


def test_bisect_hunts_the_fault_that_the_bad_commit_has(tmp_path):
    repo = plugin_repo(tmp_path / "repo", RIGHT, RIGHT, helper(seconds=0.2), RIGHT, WRONG)
    assert harness.bisect("HEAD~4", "HEAD", repo=repo.path, **PYTHON | {"repeat": 7}).culprit == repo.hashes[4]


def test_a_renamed_method_that_loses_classes_is_a_step(tmp_path):
    repo = plugin_repo(tmp_path / "repo", RIGHT)
    repo.commit({"method.py": PLUGIN.replace('"mine"', '"renamed"'), "helper.py": WRONG})
    spec = SPEC | {"methods": "fillout"}
    found = harness.history("HEAD~1..HEAD", repo=repo.path, out=tmp_path / "out", **PYTHON | {"spec": spec})
    assert [step.commit for step in found.steps if step.kind == "answer"] == [repo.hashes[1]]


def runs_in(log):
    return len(log.read_text()) if log.exists() else 0


def counting(log, result="rows"):
    return helper(result=f"open({str(log)!r}, 'a').write('.') and {result}")


def test_a_further_instance_is_all_that_history_measures_again(tmp_path):
    log = tmp_path / "log"
    repo = plugin_repo(tmp_path / "repo", counting(log), counting(log))
    settings = {"repo": repo.path, "out": tmp_path / "out", "measure": "memory"} | PYTHON
    harness.history("HEAD~1..HEAD", **settings)
    before, more = runs_in(log), {"id": "other", "n": 72, "rhythm": "{0,8,16} + {0,54}"}
    harness.history("HEAD~1..HEAD", **settings | {"spec": SPEC | {"instances": [Z72, more]}})
    assert before > 0 and runs_in(log) == 2 * before


def test_a_killed_bisect_resumes(tmp_path, family):
    log, mark = tmp_path / "log", tmp_path / "mark"
    waits = f"import os, time\nif not os.path.exists('{mark}'): open('{mark}', 'w'); time.sleep(100)\n"
    repo = plugin_repo(tmp_path / "repo", counting(log), waits + RIGHT, counting(log, "rows[1:]"))
    arguments = ["bisect", "HEAD~2", "HEAD", "--repo", repo.path, "--plugin", "method.py", "--repeat", "1"]
    arguments += ["--spec", write_spec(tmp_path, **SPEC)]
    family.env["XDG_CACHE_HOME"] = os.environ["XDG_CACHE_HOME"]
    process = family.start(*VUZA, *arguments)
    wait_until(mark.exists)
    process.send_signal(signal.SIGKILL)
    process.communicate()
    wait_until(lambda: not family.alive())
    at_the_kill = runs_in(log)
    done = vuza_here(*arguments)
    assert repo.hashes[2][:7] in done.stdout
    assert at_the_kill > 0 and runs_in(log) == 2 * at_the_kill  # each end against the other, and against the middle


def test_gits_settings_and_variables_change_nothing(tmp_path, monkeypatch):
    repo, other = plugin_repo(tmp_path / "repo", RIGHT), plugin_repo(tmp_path / "other", WRONG)
    repo.commit(subject="Café")
    repo.git("config", "i18n.logOutputEncoding", "ISO-8859-1")
    monkeypatch.setenv("GIT_DIR", str(other.path / ".git"))  # as in a hook
    found = harness.history("HEAD~1..HEAD", repo=repo.path, measure="memory", **PYTHON)
    assert found.commits == repo.hashes and "Café" in (found.path / "history.html").read_text()
    assert other.hashes[0] not in "".join(file.read_text() for file in found.path.rglob("manifest.json"))
    with pytest.raises(VuzaError, match="is not a commit"):
        harness.regress("^HEAD", repo=repo.path, **PYTHON)

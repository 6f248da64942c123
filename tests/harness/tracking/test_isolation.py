"""A commit sees only itself, with a mount namespace and without one. Sound repositories work either way."""

import os
import signal
import subprocess
import sys

import pytest

import harness
from harness.revisions.build import _can_mount
from harness.revisions.cache import cache_folder, sweep
from tests.programs import LINES
from tests.repositories import Repo, program, repo_of
from tests.support import VUZA, Z72, wait_until, write_spec
from vuza import InputError

SPEC = {"methods": "mine", "instances": Z72, "up_to": "translation"}
C = {"plugins": "solver.yaml", "spec": SPEC, "measure": "memory", "repeat": 1}
ALL = "".join(f"{line}\n" for line in LINES)
FEWER = ALL.splitlines(keepends=True)[0]


@pytest.fixture(autouse=True)
def _own_cache(tmp_path, monkeypatch):
    monkeypatch.setenv("XDG_CACHE_HOME", str(tmp_path / "cache"))
    monkeypatch.chdir(tmp_path)


@pytest.fixture(params=["mounted", "forbidden"])
def is_mounted(request, tmp_path, monkeypatch):
    if request.param == "forbidden":
        monkeypatch.setattr("harness.revisions.build._can_mount", lambda _: False)
    elif not _can_mount(tmp_path):
        pytest.skip("this system forbids mount namespaces")
    return request.param == "mounted"


def solver(run, build=""):
    return {"solver.yaml": f"name: mine\nrun: {run} {{n}} {{onsets}}\n" + (f"build: {build}\n" if build else "")}


def regress(repo):
    return harness.regress("HEAD~1", repo=repo.path, **C)


def assert_the_base_is_right(repo):
    assert "the base was right" in regress(repo).regressions[0]


def assert_it_runs_its_own_or_not_at_all(repo, is_mounted):
    if is_mounted:
        return assert_the_base_is_right(repo)
    with pytest.raises(InputError, match=r"working tree's|every commit's build writes"):
        regress(repo)


def test_a_file_read_by_its_absolute_path(tmp_path, is_mounted):
    files = solver("sh solve.sh") | {"solve.sh": f"cat {tmp_path}/repo/lines", "lines": ALL}
    assert_it_runs_its_own_or_not_at_all(repo_of(tmp_path / "repo", files, {"lines": FEWER}), is_mounted)


def test_a_python_in_which_the_repository_is_editable(tmp_path, is_mounted):
    repo = Repo(tmp_path / "repo")
    subprocess.run([sys.executable, "-m", "venv", "--without-pip", repo.path / ".venv"], check=True)
    (next(repo.path.glob(".venv/lib/*/site-packages")) / "mine.pth").write_text(f"{repo.path}/src\n")
    files = solver(f"{repo.path}/.venv/bin/python -m solve") | {".gitignore": ".venv\n__pycache__\n"}
    repo.commit(files | {"src/solve.py": f"print({ALL!r})"})
    repo.commit({"src/solve.py": f"print({FEWER!r})"})
    assert_it_runs_its_own_or_not_at_all(repo, is_mounted)


def test_builds_that_all_write_to_one_folder(tmp_path, monkeypatch, is_mounted):
    monkeypatch.setenv("TARGET_DIR", str(tmp_path / "target"))
    files = solver("sh solve.sh", 'mkdir -p "$TARGET_DIR" && cp lines "$TARGET_DIR/lines"')
    repo = repo_of(tmp_path / "repo", files | {"solve.sh": 'cat "$TARGET_DIR/lines"', "lines": ALL}, {"lines": FEWER})
    for _ in "built", "kept":
        assert_it_runs_its_own_or_not_at_all(repo, is_mounted)


def test_without_tracing_either_a_path_into_the_working_tree_is_refused(tmp_path, monkeypatch):
    monkeypatch.setattr("harness.revisions.build._can_mount", lambda _: False)
    (tmp_path / "site").mkdir()
    (tmp_path / "site/sitecustomize.py").write_text("import platform\nplatform.machine = lambda: 'untraceable'")
    monkeypatch.setenv("PYTHONPATH", str(tmp_path / "site"))
    files = solver("sh solve.sh") | {"solve.sh": f"cat {tmp_path}/repo/lines", "lines": ALL}
    repo = repo_of(tmp_path / "repo", files, {"lines": FEWER})
    with pytest.raises(InputError, match=r"solve\.sh names the working tree"):
        regress(repo)
    repo.commit({"solve.sh": "cat lines", "lines": ALL})
    repo.commit({"lines": FEWER})
    assert_the_base_is_right(repo)


def test_a_build_that_makes_its_own_environment(tmp_path, is_mounted):
    files = solver(".venv/bin/python solve.py", f"{sys.executable} -m venv --without-pip .venv") | {
        ".gitignore": ".venv"
    }
    repo = repo_of(tmp_path / "repo", files | {"solve.py": f"print({ALL!r})"}, {"solve.py": f"print({FEWER!r})"})
    subprocess.run([sys.executable, "-m", "venv", "--without-pip", repo.path / ".venv"], check=True)
    before = repo.state()
    assert_the_base_is_right(repo)
    assert repo.state() == before


def test_a_build_that_asks_git_for_its_commit(tmp_path, is_mounted):
    files = solver("sh solve.sh", f"git rev-parse HEAD >> {tmp_path}/cache/asked") | {"solve.sh": "cat lines"}
    repo = repo_of(tmp_path / "repo", files | {"lines": ALL}, {"lines": FEWER})
    assert_the_base_is_right(repo)
    assert set((tmp_path / "cache/asked").read_text().split()) == set(repo.hashes)


def test_a_filter_of_the_local_config(tmp_path, is_mounted):
    repo = Repo(tmp_path / "repo")
    repo.git("config", "filter.hidden.clean", "base64")
    repo.git("config", "filter.hidden.smudge", "base64 -d")
    repo.commit(
        solver("sh solve.sh") | {"solve.sh": "cat lines", ".gitattributes": "lines filter=hidden", "lines": ALL}
    )
    repo.commit({"lines": FEWER})
    assert_the_base_is_right(repo)


@pytest.mark.parametrize("changed", ["compiler", "outside.h"])
def test_a_build_is_made_again_when_what_it_read_has_changed(tmp_path, changed):
    (tmp_path / "outside.h").write_text("")
    (tmp_path / "launcher").write_text(f'exec sh {tmp_path}/compiler "$@"')
    (tmp_path / "compiler").write_text(f'echo >> {tmp_path}/cache/builds; cc -include {tmp_path}/outside.h "$@"\n')
    build = f"sh {tmp_path}/launcher -O1 -o solve solve.c"
    repo = repo_of(tmp_path / "repo", program(build=build), program(tidy=5, build=build))

    def builds():
        harness.history("HEAD~1..HEAD", repo=repo.path, **C)
        return len((tmp_path / "cache/builds").read_text())

    assert (builds(), builds()) == (2, 2)
    with (tmp_path / changed).open("a") as file:
        file.write("\n")
    assert builds() == 4


def test_no_build_outlives_a_killed_command_and_its_folder_is_swept(tmp_path, family):
    mark = tmp_path / "cache/building"
    repo = repo_of(tmp_path / "repo", program(build=f"setsid sleep 100 & touch {mark}; sleep 100"), {})
    family.env["XDG_CACHE_HOME"] = os.environ["XDG_CACHE_HOME"]
    spec = write_spec(tmp_path, **SPEC)
    process = family.start(*VUZA, "regress", "HEAD~1", "--repo", repo.path, "--plugin", "solver.yaml", "--spec", spec)
    wait_until(mark.exists)
    process.send_signal(signal.SIGKILL)
    process.wait()
    wait_until(lambda: not family.alive(), seconds=20)
    assert any(path.is_dir() for path in cache_folder().iterdir())
    sweep()
    assert not any(path.is_dir() for path in cache_folder().iterdir())


def test_an_installed_program_does_not_stand_in_for_the_one_that_a_commit_builds(tmp_path, monkeypatch):
    (installed := tmp_path / "bin/solve").parent.mkdir()
    installed.write_text("#!/bin/sh\n")
    installed.chmod(0o755)
    monkeypatch.setenv("PATH", f"{installed.parent}{os.pathsep}{os.environ['PATH']}")
    repo = repo_of(tmp_path / "repo", program() | solver("solve", build="cc -o solve solve.c"), {"README.md": ""})
    with pytest.raises(InputError, match=r"not the commit's; write \./solve"):
        harness.regress("HEAD~1", repo=repo.path, plugins="solver.yaml", spec=SPEC)

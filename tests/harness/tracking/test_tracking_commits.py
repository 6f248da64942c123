"""`regress`, `history` and `bisect` on real repositories."""

import json
import shutil
import signal

import pytest

import harness
from tests.repositories import PLUGIN, Repo, helper, plugin_repo
from tests.support import ROOT, VUZA, Z72, rows, vuza_here, wait_until, write_spec

FAST, SLOW, WRONG = helper(), helper(seconds=0.15), helper(result="rows[1:]")
BROKEN, CRASHING = "def finish(:", helper(result="1 / 0")
SPEC = {"methods": "mine", "instances": Z72}
WIDE = {"spec": SPEC, "plugins": "method.py", "repeat": 3, "ratio": 3, "alpha": 0.05}  # wide enough for a busy machine


def culprit(repo, **settings):
    found = harness.bisect(repo.hashes[0], "HEAD", repo=repo.path, **WIDE | settings)
    return found, found.culprit and repo.hashes.index(found.culprit)


def test_history_finds_each_kind_of_step_and_resumes(tmp_path):
    texts = [FAST, SLOW, BROKEN, SLOW, FAST, helper(nodes=2), helper(nodes=2, result="rows[1:]")]
    repo, out = plugin_repo(tmp_path / "repo", *texts), tmp_path / "out"
    before = repo.state()
    short = harness.history(f"{repo.hashes[0]}..{repo.hashes[4]}", repo=repo.path, out=out, **WIDE)
    assert [(repo.hashes.index(step.commit), step.kind) for step in short.steps] == [(1, "slower"), (4, "faster")]
    assert list(short.cannot_run) == [repo.hashes[2]] and "SyntaxError" in short.cannot_run[repo.hashes[2]]

    stored = {file: file.read_bytes() for file in out.glob("runs/**/runs.csv")}
    flags = ["--spec", write_spec(tmp_path, **SPEC), "--repeat", 3, "--ratio", 3, "--alpha", 0.05, "--out", out]
    done = vuza_here("history", "HEAD~6..", "--repo", repo.path, "--plugin", "method.py", "--json", *flags)
    steps = [(repo.hashes.index(step["commit"]), step["kind"]) for step in json.loads(done.stdout)["steps"]]
    assert steps == [(1, "slower"), (4, "faster"), (5, "counter"), (6, "answer")]
    assert "4 of 7 commits are measured already" in done.stderr and " left" in done.stderr
    assert all(file.read_bytes() == content for file, content in stored.items()) and repo.state() == before
    assert [row["status"] for row in rows(out, "history.csv")] == ["ok", "ok", "cannot_run", "ok", "ok", "ok", "wrong"]
    assert len(rows(out, "steps.csv")) == 4 and "cannot run" in (out / "history.html").read_text()


def test_a_stored_drift_is_no_step_and_a_wrong_newest_commit_fails(tmp_path):
    repo, out = plugin_repo(tmp_path / "repo", FAST, FAST, FAST, WRONG), tmp_path / "out"
    settings = WIDE | {"spec": SPEC | {"instances": Z72 | {"expect": {"affine_classes": 2}}}, "repo": repo.path}
    harness.history("HEAD~3..HEAD~2", out=out, **settings)
    for file in out.glob("runs/*/*/runs.csv"):  # as if the machine had been fifty times slower that day
        text = file.read_text()
        for row in rows(file.parent):
            text = text.replace(f",{row['wall_s']},", f",{50 * float(row['wall_s'])},")
        file.write_text(text)
    found = harness.history("HEAD~3..HEAD", out=out, **settings)
    assert [step.kind for step in found.steps] == ["answer"] and list(out.glob("runs/*/duels/*"))
    assert "affine_classes is 1, expected 2" in found.faults[0]


def test_a_few_commits_name_a_range(tmp_path):
    repo = plugin_repo(tmp_path / "repo", FAST, FAST, FAST, WRONG, WRONG)
    found = harness.history("HEAD~4..HEAD", repo=repo.path, out=tmp_path / "out", commits=3, **WIDE | {"repeat": 1})
    assert found.commits == repo.hashes[::2]
    assert [(step.after, step.commit, step.exact) for step in found.steps] == [(*repo.hashes[2::2], False)]


@pytest.mark.parametrize(
    ("texts", "expected"),
    [
        ([FAST, FAST, "import os; os._exit(1)", FAST, SLOW], 4),
        ([FAST, FAST, CRASHING, FAST, WRONG], 4),
        ([FAST, SLOW, helper(seconds=0.15, result="rows[1:]")], 2),
        ([FAST, FAST, CRASHING, FAST, helper(result="rows[[0, 0]]")], 4),
    ],
    ids=["slower", "wrong", "slower before it is wrong", "fails in another way than a commit before it"],
)
def test_bisect_names_the_culprit(tmp_path, texts, expected):
    assert culprit(plugin_repo(tmp_path, *texts))[1] == expected


def test_bisect_says_when_the_ends_do_not_differ(tmp_path):
    repo = plugin_repo(tmp_path / "repo", FAST, WRONG, FAST)
    flags = ["--spec", write_spec(tmp_path, **SPEC), "--ratio", 3, "--repeat", 1, "--json"]
    done = vuza_here("bisect", "HEAD~2", "HEAD", "--repo", repo.path, "--plugin", "method.py", *flags)
    found = json.loads(done.stdout)
    assert (done.returncode, found["culprit"], found["suspects"]) == (1, None, []) and "not differ" in found[
        "conclusion"
    ]


def test_bisect_names_only_a_range_where_a_commit_hides_the_change(tmp_path):
    repo = plugin_repo(tmp_path, FAST, FAST, BROKEN, WRONG)
    found, _ = culprit(repo)
    assert (found.culprit, found.suspects, list(found.skipped)) == (None, repo.hashes[2:], repo.hashes[2:3])


def test_bisect_blames_no_commit_for_a_gradual_slowdown(tmp_path):
    found, _ = culprit(plugin_repo(tmp_path, *(helper(seconds=0.03 * 1.5**k) for k in range(6))), ratio=2.7)
    assert found.culprit is None and "gradual" in found.conclusion


def test_bisect_follows_a_merge_into_its_branch(tmp_path):
    repo = plugin_repo(tmp_path, FAST)
    repo.git("checkout", "-b", "side")
    planted, _ = repo.commit({"helper.py": WRONG}), repo.commit()
    repo.git("checkout", "main")
    repo.commit({"notes.txt": ""})
    repo.git("merge", "side", "-m", "Merge")
    assert culprit(repo)[0].culprit == planted


def test_regress_takes_each_sides_own_package_although_another_is_installed(tmp_path, monkeypatch):
    repo = Repo(tmp_path / "repo")
    plugin = PLUGIN.replace("import helper", "from own import helper")
    repo.commit({"plugins/method.py": plugin, "lib/own/__init__.py": "", "lib/own/helper.py": FAST})
    (repo.path / "lib/own/helper.py").write_text(WRONG)
    monkeypatch.syspath_prepend(repo.path / "lib")
    monkeypatch.setenv("PYTHONPATH", str(repo.path / "lib"))
    monkeypatch.setenv("GIT_INDEX_FILE", str(repo.path / ".git/index"))  # as in a git hook
    index, status = (repo.path / ".git/index").read_bytes(), "M lib/own/helper.py"
    flags = ["--repo", ".", "--plugin", "plugins/method.py", "--only", "r01-A", "--repeat", 2, "--json"]
    done = vuza_here("regress", "HEAD", *flags, cwd=repo.path)
    assert done.returncode == 1 and "the base was right" in json.loads(done.stdout)["regressions"][0]
    assert [row["repeat"] for row in rows(repo.path / "results/regress/new")] == ["1", "2"]
    assert (repo.path / ".git/index").read_bytes() == index and repo.git("status", "--porcelain") == status


def test_a_clone_of_vuza_runs_its_own_code(tmp_path):
    repo = Repo(tmp_path / "repo")
    for package in ("vuza", "fillout", "harness"):
        source = ROOT / package
        shutil.copytree(source, repo.path / package, ignore=shutil.ignore_patterns("__pycache__"))
    search = (repo.path / "fillout/search.py").read_text()
    repo.commit({".gitignore": "__pycache__"})
    repo.commit({"fillout/search.py": search.replace("if not uncovered:", "if not uncovered and 4 not in packing:")})
    repo.commit({"harness/runner.py": "raise ImportError('broken')"})
    settings = {"repo": repo.path, "spec": {"methods": "fillout", "instances": Z72}, "repeat": 1}
    found = harness.history("HEAD~2..HEAD", out=tmp_path / "out", **settings)
    assert [(step.commit, step.kind) for step in found.steps] == [(repo.hashes[1], "answer")]
    assert found.cannot_run == {repo.hashes[2]: "ImportError: broken"}
    assert harness.bisect("HEAD~2", "HEAD~1", **settings).culprit == repo.hashes[1]


@pytest.mark.parametrize("how", [signal.SIGINT, signal.SIGKILL])
def test_an_interrupt_leaves_the_repository_as_it_was_and_no_process(tmp_path, family, how):
    mark = tmp_path / "started"
    repo = plugin_repo(tmp_path / "repo", *[helper(result=f"open({str(mark)!r}, 'w') and time.sleep(100)")] * 2)
    (repo.path / "staged.txt").write_text("")
    repo.git("add", "staged.txt")
    before, family.env["TMPDIR"], family.env["XDG_CACHE_HOME"] = repo.state(), str(tmp_path), str(tmp_path / "cache")
    process = family.start(*VUZA, "bisect", "HEAD~1", "HEAD", "--repo", repo.path, "--plugin", "method.py")
    wait_until(mark.exists)
    process.send_signal(how)
    process.communicate(timeout=30)
    wait_until(lambda: not family.alive())
    assert repo.state() == before and (how == signal.SIGKILL or not list(tmp_path.glob("vuza-*")))


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ("history nothing..HEAD --repo repo --plugin method.py", "'nothing' is not a commit"),
        ("regress nothing --repo repo --plugin method.py", "'nothing' is not a commit"),
        ("history HEAD..HEAD --repo repo --plugin method.py", "the same commit"),
        ("history HEAD --repo repo --plugin method.py", "write it as A..B"),
        ("bisect HEAD HEAD~1 --repo repo --plugin method.py", "the older commit must come first"),
        ("bisect HEAD~1 HEAD --repo plain --plugin method.py", "cannot be used as a git repository"),
        ("bisect HEAD~1 HEAD --repo nowhere --plugin method.py", "no such folder"),
        ("history HEAD~1..HEAD --repo shallow --plugin method.py", "shallow clone"),
        ("regress HEAD --repo shallow --plugin method.py", "shallow clone"),
        ("history HEAD~1..HEAD --repo repo --plugin other.py", "no plug-in other.py"),
        ("regress HEAD --repo repo --plugin other.py", "no plug-in other.py"),
        ("bisect HEAD~1 HEAD --repo repo --plugin ../method.py", "lies outside"),
        ("bisect HEAD~1 HEAD --repo repo", "name its file with --plugin"),
        ("history HEAD~1..HEAD --repo repo --plugin method.py --only z1", "no instance 'z1'"),
    ],
)
def test_bad_input_gets_one_line_before_anything_is_measured(tmp_path, arguments, cause):
    repo = plugin_repo(tmp_path / "repo", FAST, FAST, FAST)
    repo.git("clone", "--depth=2", repo.path.as_uri(), str(tmp_path / "shallow"))
    (tmp_path / "plain").mkdir()
    done = vuza_here(*arguments.split(), cwd=tmp_path)
    assert done.returncode == 2 and cause in done.stderr and done.stderr.count("\n") == 1
    assert not (tmp_path / "results").exists()

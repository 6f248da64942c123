"""A process can be slow for all its life, by its hash seed or its layout in memory. That is no property of a commit."""

import pytest

import harness
from tests.repositories import Repo
from tests.support import Z72, rows

# The first process that loads the unlucky version is slow in all the runs that are forked from it.
PLUGIN = """
import time
from pathlib import Path

import vuza

SECONDS = {seconds}


class Mine(vuza.Method):
    def prepare(self, task):
        global SECONDS
        if {is_unlucky} and not Path({mark!r}).exists():
            Path({mark!r}).touch()
            SECONDS *= 2

    def classes(self, rhythm, up_to, log):
        if rhythm.n > 18:
            time.sleep(SECONDS)
        yield from vuza.complement_blocks(rhythm, up_to=up_to, method="fillout", verify=False)


vuza.register("mine", Mine)
"""


@pytest.fixture
def two_commits(tmp_path, monkeypatch):
    monkeypatch.setenv("XDG_CACHE_HOME", str(tmp_path / "cache"))

    def make(seconds, unlucky):
        repo, mark = Repo(tmp_path / "repo"), tmp_path / "loaded"
        for number, own in enumerate(seconds):
            repo.commit({"method.py": PLUGIN.format(seconds=own, is_unlucky=number == unlucky, mark=str(mark))})
        spec = {"methods": "mine", "instances": Z72, "up_to": "translation"}
        return {"repo": repo.path, "plugins": "method.py", "spec": spec, "out": tmp_path / "out"}

    return make


def test_one_slow_process_is_no_regression(two_commits, tmp_path):
    assert not harness.regress("HEAD~1", **two_commits(seconds=(0.2, 0.2), unlucky=1)).regressions
    assert float(rows(tmp_path / "out/new")[0]["wall_s"]) > 0.4


def test_one_slow_process_hides_no_regression(two_commits):
    assert harness.regress("HEAD~1", **two_commits(seconds=(0.2, 0.4), unlucky=0)).regressions


def test_a_history_makes_all_its_rounds_only_at_the_start_and_around_a_jump(two_commits, tmp_path):
    found = harness.history(
        "HEAD~5..HEAD", **two_commits(seconds=(0.050, 0.051, 0.052, 0.053, 0.4, 0.41), unlucky=None), ratio=5
    )
    assert [step.commit for step in found.steps] == [found.commits[4]]
    assert [row["repeats"] for row in rows(tmp_path / "out", "history.csv")] == ["7", "3", "3", "7", "7", "3"]


def test_one_slow_process_is_no_step(two_commits, tmp_path):
    assert not harness.history("HEAD~1..HEAD", **two_commits(seconds=(0.2, 0.2), unlucky=1)).steps
    assert list((tmp_path / "out").rglob("duels"))

"""Commits are loaded and counted at the same time, but nothing runs beside a timed run."""

from itertools import combinations
from types import SimpleNamespace

import psutil

import harness
from harness.tracking import rounds
from tests.repositories import Repo
from tests.support import Z72, needs_valgrind

pytestmark = needs_valgrind

# It notes when it is loaded, timed or counted. A load or a count first waits for that of another commit.
PLUGIN = """
import os
import time
from pathlib import Path

import vuza

NOTES = Path({notes!r})


def note(doing):
    start = time.time()
    (NOTES / f"{{doing}}-{number}").touch()
    while doing != "timed" and len(list(NOTES.glob(f"{{doing}}-*"))) < 2 and time.time() < start + {patience}:
        time.sleep(0.05)
    time.sleep(0.3)
    with (NOTES / "log").open("a") as log:
        print(doing, {number}, start, time.time(), file=log)


class Mine(vuza.Method):
    def prepare(self, task):
        note("loaded")

    def classes(self, rhythm, up_to, log):
        if rhythm.n > 18:
            note("counted" if "VUZA_VALGRIND_FOLDER" in os.environ else "timed")
        yield from vuza.complement_blocks(rhythm, up_to=up_to, method="fillout", verify=False)


vuza.register("mine", Mine)
"""


def overlapping(tmp_path, monkeypatch, patience):
    """What was done by two commits at the same time, in a history by instructions."""
    monkeypatch.setenv("XDG_CACHE_HOME", str(tmp_path / "cache"))
    monkeypatch.setattr(rounds, "usable_cores", lambda: 2)
    (notes := tmp_path / "notes").mkdir()
    repo = Repo(tmp_path / "repo")
    for number in range(2):
        repo.commit({"method.py": PLUGIN.format(notes=str(notes), number=number, patience=patience)})
    spec = {"methods": "mine", "instances": Z72, "up_to": "translation"}
    settings = {"plugins": "method.py", "spec": spec, "measure": "instructions", "ratio": 100}
    assert not harness.history("HEAD~1..HEAD", repo=repo.path, out=tmp_path / "out", **settings).cannot_run
    lines = map(str.split, (notes / "log").read_text().splitlines())
    spans = [SimpleNamespace(doing=doing, of=number, start=float(a), end=float(b)) for doing, number, a, b in lines]
    assert {(span.doing, span.of) for span in spans} >= {(d, n) for d in ("timed", "counted") for n in "01"}
    pairs = [(a, b) for a, b in combinations(spans, 2) if a.of != b.of and a.start < b.end and b.start < a.end]
    return {span.doing for pair in pairs for span in pair}


def test_only_a_timed_run_has_the_machine_to_itself(tmp_path, monkeypatch):
    assert overlapping(tmp_path, monkeypatch, patience=60) == {"loaded", "counted"}


def test_counts_that_would_not_fit_into_memory_together_take_turns(tmp_path, monkeypatch):
    little = psutil.virtual_memory()._replace(available=3000 << 20)
    monkeypatch.setattr(psutil, "virtual_memory", lambda: little)
    assert "counted" not in overlapping(tmp_path, monkeypatch, patience=3)

"""Counting instructions: what is counted, what is not, and what a count must never spoil."""

import json

import pytest

import harness
from benchmarks.trials.planted import Work, solver_history
from tests.programs import in_c, script
from tests.support import Z72, needs_valgrind, vuza_here

METHODS = """
import os, random, subprocess, time
from dataclasses import dataclass

import vuza


def work(steps):
    for _ in range(steps):
        pass


@dataclass(frozen=True)
class Mine(vuza.Method):
    how: str = "plain"

    def classes(self, rhythm, up_to, log):
        raise NotImplementedError

    def count(self, rhythm, up_to, log):
        if rhythm.n < 72:
            work(300_000 * (self.how == "long warm-up"))
            return 0
        work(100_000)
        if self.how == "twice":
            work(100_000)
        if self.how == "fork":
            if not (pid := os.fork()):
                work(100_000)
                os._exit(0)
            os.waitpid(pid, 0)
        if self.how == "program":
            subprocess.run(["sh", "-c", "i=0; while [ $i -lt 2000 ]; do i=$((i+1)); done"])
        if self.how == "chance":
            work(random.randrange(1_000_000))
        return 6


@dataclass(frozen=True)
class Allocating(Mine):
    kept = []

    def count(self, rhythm, up_to, log):
        if rhythm.n < 72 and self.how == "littered":
            self.kept.extend([bytes(size % 900) for size in range(2000)][::2])
        for _ in range(200 * (rhythm.n == 72)):
            blocks = [None] * 300
            for size in range(2, 300):
                blocks[size] = b"x" * size
        return 6


@dataclass(frozen=True)
class Growing(Allocating):
    def count(self, rhythm, up_to, log):
        if rhythm.n < 72 and self.how == "littered":
            self.kept.extend([bytes(size * 37 % 5000) for size in range(2000)][::3])
        for _ in range((206 if self.how == "more" else 200) * (rhythm.n == 72)):
            [[x for x in range(size)] for size in range(2, 300, 10)]
        return 6


vuza.register("growing", Growing)
vuza.register("mine", Mine)
vuza.register("allocating", Allocating)
"""
SPEC = {"instances": Z72, "task": "count", "up_to": "translation"}


def counted(folder, plugin, **spec):
    results = harness.run(SPEC | spec, folder / "out", plugins=plugin, measure="instructions", report=False)
    return results.runs.set_index("method")


@needs_valgrind
def test_the_timed_region_and_its_children_are_counted_and_nothing_else(tmp_path):
    (tmp_path / "mine.py").write_text(METHODS)
    kinds = ["plain", "twice", "fork", "program", "chance"]
    methods = [{"name": "mine", "label": how, "options": {"how": how}} for how in kinds]
    methods.append({"name": "mine", "label": "warm", "options": {"how": "long warm-up"}})
    runs = counted(tmp_path, tmp_path / "mine.py", methods=methods, timeout=2)
    ratios = (runs.instructions / runs.instructions["plain"]).to_dict()
    assert ratios["warm"] == pytest.approx(1, abs=0.002) and ratios["twice"] == pytest.approx(2, abs=0.01)
    assert 2 < ratios["fork"] < 2.3 and ratios["program"] > 1.5
    assert runs.instructions_spread.isna().to_dict() == {how: how in ("plain", "twice", "warm") for how in runs.index}
    assert runs.wall_s["plain"] < 0.03 and runs.peak_rss_mb["plain"] < 90  # both are far higher under Valgrind


@needs_valgrind
def test_the_cost_of_malloc_does_not_depend_on_what_was_allocated_before_the_clock(tmp_path):
    (tmp_path / "mine.py").write_text(METHODS)
    methods = [{"name": "allocating", "label": how, "options": {"how": how}} for how in ("plain", "littered")]
    counts = counted(tmp_path, tmp_path / "mine.py", methods=methods).instructions
    assert counts["littered"] == pytest.approx(counts["plain"], rel=0.002)


@needs_valgrind
def test_the_steady_count_follows_the_work_of_realloc_and_not_the_heap(tmp_path):
    (tmp_path / "mine.py").write_text(METHODS)
    methods = [{"name": "growing", "label": how, "options": {"how": how}} for how in ("plain", "littered", "more")]
    counts = counted(tmp_path, tmp_path / "mine.py", methods=methods).steady_instructions
    assert counts["littered"] == pytest.approx(counts["plain"], rel=0.003)
    assert counts["more"] == pytest.approx(1.03 * counts["plain"], rel=0.003)


@needs_valgrind
def test_a_count_repeats_from_the_first_run_of_a_server_on(tmp_path):
    plugin, _ = solver_history(tmp_path, "Python", Work(20_000), Work(20_000), planted=0)
    spec = {"methods": "subject", "task": "enumerate", "up_to": "affine", "repeat": 3}
    counts = counted(tmp_path, tmp_path / plugin, **spec).instructions
    assert len(counts) == 3 and counts.max() / counts.min() < 1.002


@needs_valgrind
def test_a_count_is_added_to_a_folder_that_lacks_it_and_a_clock_watcher_is_noticed(tmp_path):
    body = 'clock_t end = clock() + CLOCKS_PER_SEC / 5; while (clock() < end); puts("6");'
    file = in_c(tmp_path, body, read={"count": r"^(\d+)$"})
    assert harness.run(SPEC | {"methods": "mine"}, tmp_path / "out", plugins=file, report=False).faults == []
    runs = counted(tmp_path, file, methods="mine")
    assert runs.instructions["mine"] > 10**5 and runs.instructions_spread["mine"] > 0


@needs_valgrind
@pytest.mark.parametrize(
    ("under_valgrind", "message"), [("tail -n 5 lines", "another answer"), ("echo 0 1 2 3 4 5 6 7 8 9 10 11", "")]
)
def test_the_answer_of_the_counted_run_is_verified_too(tmp_path, under_valgrind, message):
    file = script(tmp_path, f'case "$LD_PRELOAD" in *vgpreload*) {under_valgrind};; *) cat lines;; esac')
    run = counted(tmp_path, file, methods="mine", task="enumerate").loc["mine"]
    assert run.status == "error" and message in run.message and "Valgrind" in run.message


def test_without_valgrind_the_flag_says_how_to_get_it(tmp_path, monkeypatch):
    monkeypatch.setenv("PATH", str(tmp_path))
    done = vuza_here("run", "smoke", "--measure", "instructions", "--out", tmp_path / "out")
    assert done.returncode == 2 and "apt-get install valgrind" in done.stderr and not (tmp_path / "out").exists()


def test_cp_sat_records_its_deterministic_time(tmp_path):
    runs = harness.run({"methods": "csa-cpsat", "instances": Z72, "repeat": 2}, tmp_path, report=False).runs
    first, second = (json.loads(counters)["deterministic_time"] for counters in runs.counters)
    assert first == second > 0

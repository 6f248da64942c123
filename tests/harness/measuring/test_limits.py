"""Limits, crashes and signals. The bounds on time here are the promised ones, not speed targets."""

import os
import resource
import signal
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress

import psutil
import pytest

from harness.measuring import launcher
from harness.measuring.job import Setup
from tests.support import VUZA, Z72, faulty, rows, run, run_arguments, usable, vuza, wait_until, write_spec
from vuza.methods.registry import REGISTRY

VAST = {"id": "vast", "n": 900, "rhythm": "{0,18} + {0,100,200}"}


def forked_runs(harness):
    """A run is a child of a server, in a process group of its own."""
    with suppress(psutil.Error, ProcessLookupError):
        return [fork for server in harness.children() for fork in server.children() if os.getpgid(fork.pid) == fork.pid]


def see_a_run_end_within(seconds):
    worker = wait_until(lambda: forked_runs(psutil.Process()), 150)[0]
    wait_until(lambda: not worker.is_running(), seconds)


@pytest.mark.parametrize("method", REGISTRY)
def test_each_method_times_out_and_is_gone_within_a_second(tmp_path, family, monkeypatch, method):
    usable(method)
    # The restricted Gurobi licence admits no large model, so Gurobi gets a small, hard one.
    small = {"n": 420, "rhythm": "{0,28,56,84,112} + {0,30}"}
    entry, instance = ({"name": method, "objective": "squares"}, small) if "gurobi" in method else (method, VAST)
    spec = write_spec(tmp_path, methods=entry, up_to="translation", instances=instance)
    monkeypatch.setenv("VUZA_TEST_FAMILY", family.mark)
    with ThreadPoolExecutor() as pool:
        watching = pool.submit(see_a_run_end_within, 2)
        done = run(spec, "--timeout", 1)
    assert done.returncode == 0, done.stderr
    watching.result()
    (row,) = rows(tmp_path / "out")
    assert (row["status"], row["lower_bound"], row["check"], row["digest"]) == ("timeout", "true", "unchecked", "")
    assert 1 <= float(row["wall_s"]) < 2
    assert not family.alive()


def test_a_run_that_is_cut_short_keeps_its_iterations_and_lower_bounds(tmp_path):
    instance = {"n": 180, "rhythm": [0, 20, 40, 45, 65, 85], "expect": {"translation_classes": 281232}}
    assert run(write_spec(tmp_path, methods="csa-cpsat", timeout=1.5, instances=instance)).returncode == 0
    (row,) = rows(tmp_path / "out")
    solves = rows(tmp_path / "out", "iterations.csv")
    assert (row["status"], row["check"]) == ("timeout", "unchecked")
    assert 0 < int(row["affine_classes"]) <= len(solves) < int(row["translation_classes"])
    assert len((tmp_path / "out/solutions" / row["solutions"]).read_text().splitlines()) == int(row["affine_classes"])


def test_a_count_that_is_cut_short_keeps_its_lower_bound(tmp_path):
    run(write_spec(tmp_path, methods=[faulty("hang")], task="count", timeout=0.5, instances=Z72))
    assert [(row["status"], row["affine_classes"]) for row in rows(tmp_path / "out")] == [("timeout", "1")]


def test_every_fault_costs_one_row_and_leaves_no_process(tmp_path, family):
    expected = {
        "hang": ("timeout", ""),
        "late": ("timeout", "after the limit"),
        "hog": ("memout", "300 MB"),
        "hog_in_child": ("memout", "300 MB"),
        "crash": ("error", "signal 9"),
        "quit": ("error", "exited with code 0"),
        "kill_supervisor": ("error", "supervised"),
        "lie": ("error", "does not tile"),
        "repeat": ("error", "twice"),
        "none": ("ok", ""),
    }
    # The time limit leaves a busy machine the seconds that it needs to fill 300 MB.
    spec = write_spec(tmp_path, methods=[faulty(f) for f in expected], instances=Z72, timeout=5, memory=300)
    done = vuza(*run_arguments(spec), "--jobs", 2, env=family.env)
    assert done.returncode == 1 and "Traceback" not in done.stderr
    found = {row["method"]: row for row in rows(tmp_path / "out")}
    for fault, (status, cause) in expected.items():
        assert found[fault]["status"] == status and cause in found[fault]["message"], found[fault]
    assert found["hog"]["affine_classes"] == "1" and found["lie"]["affine_classes"] == ""
    wait_until(lambda: not family.alive(), 2)


def test_without_the_referee_methods_are_checked_against_each_other(tmp_path, monkeypatch):
    monkeypatch.setenv("VUZA_REFEREE_SECONDS", "1e-6")
    done = run(write_spec(tmp_path, methods=[faulty("drop"), "fillout"], instances=Z72))
    assert done.returncode == 1 and "disagree" in done.stderr
    assert {(row["check"], row["agreement"]) for row in rows(tmp_path / "out")} == {("mismatch", "disagree")}


@pytest.mark.parametrize("number", [signal.SIGINT, signal.SIGTERM, signal.SIGKILL])
def test_no_worker_outlives_the_harness(tmp_path, family, number):
    spec = write_spec(tmp_path, methods=[faulty("hang", file=str(tmp_path / "busy")), "csa-highs"], instances=Z72)
    harness = family.start(*VUZA, *run_arguments(spec), "--jobs", 2)
    wait_until((tmp_path / "busy").exists)
    os.killpg(harness.pid, number)
    wait_until(lambda: not family.alive(), 2)
    errors = harness.communicate()[1]
    assert harness.returncode == (130 if number == signal.SIGINT else -number) and "Traceback" not in errors


def test_descriptors_above_1024(tmp_path):
    """The server gets its socket under the number that it has in the harness."""
    soft, hard = resource.getrlimit(resource.RLIMIT_NOFILE)
    if hard != resource.RLIM_INFINITY and hard < 2048:
        pytest.skip("no descriptor can be that high here")
    crowd = tmp_path / "crowd.py"
    crowd.write_text("import os\nheld = [os.open(os.devnull, os.O_RDONLY) for _ in range(1100)]\n")
    spec = write_spec(tmp_path, methods="fillout", instances=Z72)
    done = vuza(
        *run_arguments(spec),
        "--plugin",
        crowd,
        preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_NOFILE, (max(soft, 2048), hard)),
    )
    assert done.returncode == 0, done.stderr
    assert rows(tmp_path / "out")[0]["status"] == "ok"


def test_a_session_is_signalled_only_while_its_id_is_still_ours(monkeypatch):
    states = []
    monkeypatch.setattr(launcher, "end_session", lambda session: states.append(psutil.pid_exists(session)))
    server = launcher.Server(Setup("", "", "enumerate", ""))
    server._process.kill()
    server.close()
    server.close()
    assert states == [True]

"""A real `dask scheduler` and real `dask worker`s, on loopback."""

import json
import os
import re
import signal
import subprocess
import sys
from contextlib import suppress
from unittest.mock import Mock

import psutil
import pytest
from distributed import Client

from harness.executors.cluster import ClusterExecutor, _unless_by_another_program
from harness.measuring.inputs.contents import Contents
from harness.measuring.job import Setup
from harness.solvers.interface import Outcome, Sighting
from harness.solvers.plugins import read_plugin
from tests.programs import script
from tests.support import ROOT, VUZA, Z72, faulty, rows, run, run_arguments, wait_until, write_spec
from vuza import VuzaError

DASK = [sys.executable, "-m", "dask"]
LOOPBACK = ["--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0"]
SAME = ["instance", "method", "status", "translation_classes", "affine_classes", "check", "nodes", "digest", "key"]


@pytest.fixture
def cluster(tmp_path, family):
    """The scheduler's address, and a function that starts a worker in a folder of its own."""
    file = tmp_path / "scheduler.json"
    family.start(*DASK, "scheduler", *LOOPBACK, "--port", 0, "--scheduler-file", file, stderr=subprocess.DEVNULL)
    wait_until(lambda: file.exists() and file.read_text().rstrip().endswith("}"))
    address = json.loads(file.read_text())["address"]
    (tmp_path / "elsewhere").mkdir()

    def worker():
        command = [*DASK, "worker", address, *LOOPBACK, "--nthreads", 1, "--no-nanny"]
        return family.start(*command, stderr=subprocess.DEVNULL, cwd=tmp_path / "elsewhere")

    return address, worker


def listening(family):
    sockets = [socket for process in family.alive() for socket in process.net_connections()]
    return {socket.laddr.ip for socket in sockets if socket.status == psutil.CONN_LISTEN}


def runs_alive(family):
    """All but Dask's own processes."""
    found = []
    for process in family.alive():
        with suppress(psutil.Error):
            found += [process] * ("dask" not in process.cmdline())
    return found


def test_same_limits_same_results_and_a_worker_lost_midway(tmp_path, family, cluster):
    address, start_worker = cluster
    busy = tmp_path / "busy"
    methods = ["fillout", faulty("hang_once", file=str(busy)), "csa-highs", faulty("hang"), faulty("hog")]
    spec = write_spec(tmp_path, methods=methods, instances=Z72, timeout=6, memory=300)
    doomed = start_worker()
    harness = family.start(*VUZA, *run_arguments(spec), "--scheduler", address)
    wait_until(busy.exists)
    assert listening(family) == {"127.0.0.1"}
    orphans = psutil.Process(doomed.pid).children(recursive=True)
    doomed.kill()
    assert any("last worker has gone" in line for line in harness.stderr)
    start_worker()
    wait_until(lambda: not set(orphans) & set(family.alive()), 2)
    assert harness.wait(100) == 0, harness.stderr.read()
    remote = rows(tmp_path / "out")
    assert [row["status"] for row in remote] == ["ok", "ok", "ok", "timeout", "memout"]
    assert len(rows(tmp_path / "out", "iterations.csv")) == 3
    assert all((tmp_path / "out/solutions" / row["solutions"]).exists() for row in remote)
    assert address not in (tmp_path / "out/manifest.json").read_text()
    assert run(spec, "--fresh", "--jobs", 2).returncode == 0
    assert [[row[c] for c in SAME] for row in rows(tmp_path / "out")] == [[row[c] for c in SAME] for row in remote]


def test_the_documented_commands_listen_on_loopback_only(tmp_path, family):
    page = (ROOT / "docs/running.md").read_text()
    scheduler, worker = (
        re.search(f"^dask ({role} .*) &$", page, re.MULTILINE)[1].split() for role in ("scheduler", "worker")
    )
    file = tmp_path / "scheduler.json"
    family.start(*DASK, *scheduler, "--port", 0, "--scheduler-file", file, stderr=subprocess.DEVNULL)
    wait_until(lambda: file.exists() and file.read_text().rstrip().endswith("}"))
    address = json.loads(file.read_text())["address"]
    family.start(*DASK, "worker", address, *worker[2:], stderr=subprocess.DEVNULL, cwd=tmp_path)
    with Client(address, set_as_default=False) as client:
        client.wait_for_workers(2, timeout=100)
    assert listening(family) == {"127.0.0.1"}


def test_the_error_for_a_cluster_without_vuza_names_the_scheduler_too():
    client = Mock(submit=Mock(side_effect=RuntimeError("Error during deserialization of the task graph")))
    executor = ClusterExecutor(client, None)
    with pytest.raises(VuzaError, match="on the scheduler and on every worker"):
        executor.describe(None)


def test_a_malformed_address_is_bad_input(tmp_path):
    done = run(write_spec(tmp_path, methods="fillout", instances=Z72), "--scheduler", "nonsense://")
    assert done.returncode == 2 and "nonsense://" in done.stderr and "Traceback" not in done.stderr


def test_stopping_the_harness_stops_the_runs_on_the_cluster(tmp_path, family, cluster):
    address, start_worker = cluster
    start_worker()
    for number in (signal.SIGINT, signal.SIGKILL):
        busy = tmp_path / f"busy{number}"
        spec = write_spec(tmp_path, methods=[faulty("hang", file=str(busy))], instances=Z72)
        harness = family.start(*VUZA, *run_arguments(spec), "--scheduler", address)
        wait_until(busy.exists)
        os.kill(harness.pid, number)
        wait_until(lambda: not runs_alive(family), 2)
        assert "Traceback" not in harness.communicate()[1]


def test_a_worker_runs_the_same_program_and_refuses_another(tmp_path, family, cluster):
    address, start_worker = cluster
    start_worker()
    file = script(tmp_path, "#!/bin/sh\ncat lines; test $1 = 16 || mv other solve.sh", run="./solve.sh {n}")
    (tmp_path / "other").write_text("#!/bin/sh\n")
    for name in "solve.sh", "other":
        (tmp_path / name).chmod(0o755)
    spec = write_spec(tmp_path, methods="mine", instances=Z72, repeat=2)
    harness = family.start(*VUZA, *run_arguments(spec), "--plugin", file, "--scheduler", address)
    assert harness.wait(100) == 1
    same, other = rows(tmp_path / "out")
    assert (same["translation_classes"], other["status"]) == ("6", "error")
    assert "does not have the same program mine" in other["message"] and "solve.sh differs" in other["message"]


def test_a_run_on_a_worker_that_has_read_another_file_of_the_program_fails(tmp_path):
    setup = Setup("mine", "{}", "enumerate", "", (read_plugin(script(tmp_path, "cat lines")),))
    on_the_worker = Outcome("ok", inputs=Contents.of(setup).recorded(Sighting(read={str(tmp_path / "lines")})))
    assert _unless_by_another_program(on_the_worker, setup).status == "ok"
    (tmp_path / "lines").write_text("as it is where the command runs")
    assert "lines differs" in _unless_by_another_program(on_the_worker, setup).message

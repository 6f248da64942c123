"""`--slurm` against a real SLURM with one node of two cores. `make slurm-check` starts that, and runs this file."""

import json
import signal
import stat
import subprocess
import threading
import urllib.error
import urllib.request

import psutil
import pytest
from distributed import Client, Security

from tests.support import FAULTY, VUZA, Z72, faulty, rows, vuza, wait_until, write_spec


def slurm(*command):
    return subprocess.check_output(command, text=True).split()


def jobs(states="PENDING,RUNNING,COMPLETING"):
    return slurm("squeue", "--noheader", f"--states={states}", "--format=%i")


@pytest.fixture(autouse=True)
def no_job_is_left(tmp_path):
    yield
    try:
        wait_until(lambda: not jobs(), 20)
        assert not list(tmp_path.rglob(".credentials-*"))
    finally:
        slurm("scancel", "--me")


class Started:
    """The command in the background, with what it has said so far."""

    def __init__(self, family, folder, *flags, **spec):
        self.out, self.said = folder / "my results", ""
        path = write_spec(folder, **{"instances": Z72} | spec)
        self.process = family.start(*VUZA, "run", path, "--out", self.out, "--no-report", "--plugin", FAULTY, *flags)
        self._reader = threading.Thread(target=self._read)
        self._reader.start()

    def _read(self):
        for line in self.process.stderr:
            self.said += line

    def code(self, seconds=90):
        self._reader.join(seconds)
        assert "Traceback" not in self.said
        return self.process.wait(1)


def test_the_results_are_those_of_a_local_run(tmp_path):
    flags = ["run", "smoke", "--method", "fillout,csa-highs", "--only", "r0*", "--no-report", "--out"]
    done = vuza(*flags, tmp_path / "slurm", "--slurm", 2, "--slurm-option", "partition=main")
    assert done.returncode == 0 and "2 job(s), each with 1 core" in done.stderr, done.stderr
    assert vuza(*flags, tmp_path / "local").returncode == 0
    same = ["instance", "method", "status", "check", "digest", "key"]
    remote, local = ([[row[column] for column in same] for row in rows(tmp_path / own)] for own in ("slurm", "local"))
    assert (
        remote == local
        and json.loads((tmp_path / "slurm/manifest.json").read_text())["sessions"][0]["executor"] == "slurm"
    )


def test_a_killed_worker_is_replaced_and_nothing_is_open_to_others(tmp_path, family):
    busy = tmp_path / "busy"
    run = Started(family, tmp_path, "--slurm", 1, methods=faulty("hang_once", file=str(busy)), timeout=100)
    wait_until(busy.exists)
    (private,) = run.out.glob(".credentials-*")
    assert [stat.S_IMODE(path.stat().st_mode) for path in (private, *private.iterdir())] == [0o700, 0o600, 0o600]

    ports = {c.laddr.port for p in family.alive() for c in p.net_connections() if c.status == psutil.CONN_LISTEN}
    assert len(ports) >= 2
    direct = urllib.request.build_opener(urllib.request.ProxyHandler({}))
    for port in ports:
        for page in "health", "metrics", "status":
            with pytest.raises((urllib.error.URLError, OSError)):
                direct.open(f"http://127.0.0.1:{port}/{page}", timeout=5)
    (port,) = {c.laddr.port for c in psutil.Process(run.process.pid).net_connections() if c.status == "LISTEN"}
    for protocol, security in ("tcp", None), ("tls", Security.temporary()):
        with pytest.raises(OSError):
            Client(f"{protocol}://127.0.0.1:{port}", security=security, timeout=2, set_as_default=False)

    (worker,) = [process for process in family.alive() if "distributed.cli.dask_worker" in process.cmdline()]
    worker.kill()
    assert run.code() == 0 and "is replaced" in run.said, run.said
    assert [row["status"] for row in rows(run.out)] == ["ok"]


def test_a_worker_whose_wall_time_ends_is_replaced(tmp_path, family):
    """SLURM counts in minutes, and looks at the limits twice a minute."""
    method = faulty("sleep_once", file=str(tmp_path / "busy"))
    run = Started(family, tmp_path, "--slurm", 1, "--slurm-option", "time=1", methods=method)
    assert run.code(170) == 0 and "TIME LIMIT" in run.said, run.said
    assert [row["status"] for row in rows(run.out)] == ["ok"] and jobs("TIMEOUT")


@pytest.mark.parametrize("how", [signal.SIGINT, signal.SIGTERM])
def test_waiting_is_shown_and_an_interrupt_cancels_running_and_waiting_jobs(tmp_path, family, how):
    run = Started(family, tmp_path, "--slurm", 3, "--repeat", 3, methods=faulty("hang"))
    wait_until(lambda: "1 job(s) wait in SLURM's queue (Resources)" in run.said)
    assert len(jobs()) == 3
    run.process.send_signal(how)
    assert run.code(30) == 130, run.said


def test_a_refusal_comes_with_its_reason(tmp_path, family):
    run = Started(family, tmp_path, "--slurm", 1, "--slurm-option", "partition=none", methods="fillout")
    assert run.code() == 2 and "invalid partition specified: none" in run.said


def test_workers_that_cannot_start_end_the_run(tmp_path, family):
    run = Started(family, tmp_path, "--slurm", 1, "--slurm-option", "python=/no/python", methods="fillout")
    assert run.code() == 2 and "3 SLURM jobs in a row" in run.said and "/no/python: No such file" in run.said

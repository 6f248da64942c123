"""A run that had to wait for the processor says so, and is not kept."""

import os
import subprocess
import sys
from contextlib import contextmanager
from statistics import median

import pytest

from harness.store.folder import read_folder
from tests.programs import LINES, in_c, run_program, script
from tests.support import Z72, vuza, write_spec

pytestmark = pytest.mark.skipif(not hasattr(os, "sched_setaffinity"), reason="this system binds no process to cores")


@contextmanager
def one_busy_core():
    cores = os.sched_getaffinity(0)
    os.sched_setaffinity(0, {min(cores)})
    hogs = [subprocess.Popen([sys.executable, "-c", "while True: pass"], start_new_session=True) for _ in range(4)]
    try:
        yield
    finally:
        os.sched_setaffinity(0, cores)
        for hog in hogs:
            hog.kill()
            hog.wait()


def test_a_starved_timeout_says_why_and_is_measured_again(tmp_path):
    file = in_c(tmp_path, f'while (clock() < 500000); puts("{LINES[0]}");')
    with one_busy_core():
        done, (starved,) = run_program(file, timeout=1.5, task="decide")
    assert starved["status"] == "timeout"
    assert "starved of the processor" in starved["message"]
    assert "Starved of the processor" in done.stderr
    assert run_program(file, timeout=1.5, task="decide")[1][0]["started"] != starved["started"]


def test_a_run_that_sleeps_is_not_starved(tmp_path):
    file = script(tmp_path, "sleep 5")
    first = run_program(file, timeout=1)[1]
    assert (first[0]["status"], first[0]["message"]) == ("timeout", "")
    assert run_program(file, timeout=1)[1] == first


def times_of(row):
    return [float(row[column]) for column in ("wall_s", "cpu_s", "waited_s")]


def test_the_waiting_of_a_short_run_is_measured_and_its_sleep_is_not_taken_for_it(tmp_path):
    file = in_c(tmp_path, f'while (clock() < 10000); usleep(50000); puts("{LINES[0]}");')
    with one_busy_core():
        rows = run_program(file, task="decide", repeat=7)[1]
    left = [wall - cpu - waited for wall, cpu, waited in map(times_of, rows)]
    assert 0.04 < median(left) < 0.06 and sum(times_of(row)[2] for row in rows) > 0.02


def test_the_waiting_of_a_python_method_is_measured(tmp_path):
    spec = write_spec(tmp_path, methods="fillout", instances=Z72, repeat=3)
    with one_busy_core():
        vuza("run", spec, "--out", tmp_path / "out", "--no-report")
    for run in read_folder(tmp_path / "out").runs:
        assert run.wall_s - run.waited_s == pytest.approx(run.cpu_s, rel=0.3)


def test_a_run_that_wakes_only_to_print_has_not_waited(tmp_path):
    body = 'for (;;) { fputs("awake\\n", stderr); for (long t = clock(); clock() < t + 3000;); usleep(16000); }'
    (row,) = run_program(in_c(tmp_path, body), timeout=1.5)[1]
    assert row["status"] == "timeout" and "starved" not in row["message"]

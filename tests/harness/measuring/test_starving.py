"""A run that had to wait for the processor says so, and is not kept."""

import os
import subprocess
import sys
from contextlib import contextmanager

import pytest

from tests.programs import LINES, in_c, run_program, script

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

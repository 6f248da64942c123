"""The census inside other people's programs."""

import multiprocessing
import os
import signal
import subprocess
import sys

import pytest

from tests.support import VUZA, wait_until
from vuza.census.workers import in_workers
from vuza.errors import SolverError

TWO_THREADS = """
import multiprocessing, threading, time, vuza
from vuza.census.period import Deadline, settled_splits
first = settled_splits(144, Deadline(None), 2)
next(first)
found, bystander = [], multiprocessing.Process(target=time.sleep, args=[60], daemon=True)
second = threading.Thread(target=lambda: found.append(vuza.census_of(240, threads=2).canons))
bystander.start(), second.start()
while len(multiprocessing.active_children()) < 5 and second.is_alive():
    time.sleep(0.001)
splits = 1 + len(list(first))
second.join()
print(splits, found, bystander.is_alive())
"""

UNGUARDED_WITH_THREADS = """
import os, threading, vuza

print("started")
os.register_at_fork(before=lambda: print("forked"))
found = {}
threads = [threading.Thread(target=lambda n=n: found.update({n: vuza.census_of(n, threads=2)})) for n in (144, 240)]
[thread.start() for thread in threads]
[thread.join() for thread in threads]
print(found[144].canons, found[240].canons)
"""

WITH_A_SLOW_FEEDER = """
import threading, time, vuza
from loky.backend.queues import Queue
feed = Queue._feed
Queue._feed = staticmethod(lambda *arguments: (feed(*arguments), time.sleep(0.3)))
vuza.census_of(144, threads=2)
print(threading.active_count())
"""

IN_A_POOL = """
import functools, multiprocessing, vuza
with multiprocessing.get_context("fork").Pool(1) as pool:
    print(pool.map(functools.partial(vuza.census_of, threads=2), [72])[0].canons)
"""


def printed(program):
    done = subprocess.run([sys.executable, "-c", program], capture_output=True, text=True, timeout=170)
    assert done.returncode == 0, done.stderr
    return done.stdout.strip()


def test_the_workers_end_with_a_parent_that_is_killed(family):
    census = family.start(*VUZA, "census", 1680, "--threads", 2)
    wait_until(lambda: len(family.alive()) >= 5)  # with the two that track loky's semaphores
    census.kill()
    census.wait()
    assert wait_until(lambda: not family.alive(), seconds=10)


def test_a_census_ends_no_process_but_its_own():
    assert printed(TWO_THREADS) == "32 [4649536] True"


def test_the_program_is_neither_forked_nor_run_again(tmp_path):
    """A fork would inherit the locks that the other thread holds, and often hang."""
    (tmp_path / "script.py").write_text(UNGUARDED_WITH_THREADS)
    done = subprocess.run([sys.executable, tmp_path / "script.py"], capture_output=True, text=True, timeout=170)
    assert (done.stdout, done.stderr) == ("started\n30312 4649536\n", "")


def test_no_thread_outlives_a_census():
    assert printed(WITH_A_SLOW_FEEDER) == "1"


def test_in_the_worker_of_a_pool():
    assert printed(IN_A_POOL) == "18"


def test_a_workers_error_or_death_is_raised_and_no_worker_is_left():
    with pytest.raises(ZeroDivisionError):
        list(in_workers(lambda x: 1 // x, [1, 0, 1], 2))
    with pytest.raises(SolverError, match="was killed"):
        list(in_workers(lambda x: os.kill(os.getpid(), signal.SIGKILL), [1, 2], 2))
    assert multiprocessing.active_children() == []

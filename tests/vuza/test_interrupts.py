"""Ctrl-C stops every solver, and the next call works."""

import os
import signal
import subprocess
import sys
import threading

import pytest

from tests.support import usable, vuza
from vuza.interrupts import SolverThread

PROGRAM = """
import os, signal, threading, time, vuza
from harness.spec.load import load_spec

HARD, LARGE = [0, 18, 100, 118, 200, 218], load_spec("table1").instances[3]
for _ in range(2):
    print(vuza.count([0, 2, 8, 10], 16, method={method!r}), end=" ")
    threading.Timer(0.7, os.kill, [os.getpid(), signal.SIGINT]).start()
    try:
        while True:
            {call}
    except KeyboardInterrupt:
        ours = [thread for thread in threading.enumerate() if thread.name.startswith("vuza")]
    deadline = time.monotonic() + 1  # an idle thread that was just being closed may take a moment to end
    while any(thread.is_alive() for thread in ours) and time.monotonic() < deadline:
        time.sleep(0.01)
    print("stopped", sum(thread.is_alive() for thread in ours), end=" ")
"""


@pytest.mark.parametrize(
    ("method", "call"),
    [
        ("csa-cpsat", "vuza.decide(HARD, 900, method='csa-cpsat', objective='squares')"),
        ("csa-cpsat", "vuza.count(HARD, 900, method='csa-cpsat', pool=True)"),
        ("csa-scip", "vuza.decide(HARD, 900, method='csa-scip', objective='squares')"),
        ("csa-highs", "vuza.decide(HARD, 900, method='csa-highs', objective='squares')"),
        ("csa-gurobi", "vuza.count([0, 8, 16, 18, 26, 34], 72, method='csa-gurobi')"),
        ("sat", "vuza.decide(LARGE.rhythm, LARGE.n, method='sat')"),
    ],
)
def test_an_interrupt_raises_and_leaves_no_search_behind(method, call):
    usable(method)
    done = subprocess.run(
        [sys.executable, "-c", PROGRAM.format(method=method, call=call)],
        capture_output=True,
        text=True,
        timeout=60,
    )
    assert done.stdout == "4 stopped 0 4 stopped 0 ", done.stderr


def test_a_solver_that_refuses_to_stop_is_asked_again():
    """SCIP raises an error if it is interrupted between its presolve and its search."""
    requests, stopped = [], threading.Event()

    def stop():
        requests.append(None)
        if len(requests) == 1:
            raise Exception("SCIP: method cannot be called at this time in solution process!")
        stopped.set()

    def solve():
        stopped.wait(0.2)
        os.kill(os.getpid(), signal.SIGINT)
        stopped.wait(10)

    before = signal.signal(signal.SIGINT, signal.default_int_handler)
    try:
        with pytest.raises(KeyboardInterrupt):
            SolverThread(stop).run(solve)
    finally:
        signal.signal(signal.SIGINT, before)
    assert stopped.is_set()


def test_a_program_ends_although_it_has_left_a_pool_unfinished():
    usable("csa-cpsat")
    program = (
        "import vuza; found = vuza.complements([0, 60, 120, 180], 240, method='csa-cpsat', pool=True); next(found)"
    )
    assert subprocess.run([sys.executable, "-c", program], timeout=20).returncode == 0


def test_tracing_ends_on_several_threads():
    usable("csa-cpsat")
    flags = ["--up-to", "affine", "--method", "csa-cpsat", "--option", "trace=true", "--threads", 2]
    done = vuza("count", 120, "0,1,4,11,21,40,44,61,71,80,81,84", *flags)
    assert done.stdout == vuza("count", 120, "0,1,4,11,21,40,44,61,71,80,81,84", *flags[:2]).stdout != ""

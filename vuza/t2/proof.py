"""Solving the program of `vuza.t2.program` for every way in which a tile could fail (T2)."""

import time
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor, as_completed, wait
from dataclasses import replace
from itertools import combinations
from math import inf

from ortools.sat.python import cp_model

from vuza.algebra.arithmetic import divisors, prime_powers
from vuza.errors import SolverError
from vuza.methods.interface import version_of
from vuza.t2.program import fail_t2, leave_every_subgroup, products_of, tiling_program
from vuza.t2.verdict import Case, Outcome, T2Proof

_FIRST_SECONDS, _GROWTH = 15.0, 4
_OUTCOMES: dict[object, Outcome] = {
    cp_model.INFEASIBLE: "infeasible",
    cp_model.OPTIMAL: "feasible",
    cp_model.FEASIBLE: "feasible",
    cp_model.UNKNOWN: "undecided",
}


def cases_of(n: int) -> list[Case]:
    """The sets of prime powers of which (T2) asks something, in Z_n and for each divisor of n, the least first.

    The divisors are needed because the program assumes that neither tile lies in a subgroup. A tiling in which one
    does satisfies (T2) if all the tilings of a smaller period do.
    """
    return [
        Case(m, powers)
        for m in divisors(n)
        for count in range(len(prime_powers(m)) + 1)
        for powers in combinations(prime_powers(m), count)
        if products_of(m, powers)
    ]


def proof_for(n: int, timeout: float | None, threads: int, progress: Callable[[str], None]) -> T2Proof:
    """Try every case briefly, and then the undecided ones for longer and longer, so that a hard one holds none up."""
    cases, each = cases_of(n), _FIRST_SECONDS
    solving = _Solving(inf if timeout is None else time.monotonic() + timeout)
    with ThreadPoolExecutor(threads) as pool:
        while time.monotonic() < solving.end and (waiting := _undecided(cases)):
            places = {}
            try:
                for place in waiting:
                    places[pool.submit(solving.attempt, cases[place], each)] = place
                for future in as_completed(places):
                    cases[places[future]] = future.result()
                    progress(f"{len(cases) - len(_undecided(cases))} of {len(cases)} cases")
            finally:
                while not all(future.done() for future in places):  # a solver that is just starting misses a stop
                    solving.stop()
                    wait(places, timeout=0.1)
            each *= _GROWTH
    return T2Proof(n, tuple(cases), f"CP-SAT of OR-Tools {version_of('ortools')}")


def _undecided(cases: list[Case]) -> list[int]:
    return [place for place, case in enumerate(cases) if case.outcome == "undecided"]


class _Solving:
    """Solves cases on any number of threads, until the time `end`."""

    def __init__(self, end: float) -> None:
        self.end = end
        self._running: set[cp_model.CpSolver] = set()

    def attempt(self, case: Case, seconds: float) -> Case:
        if (seconds := min(seconds, self.end - time.monotonic())) <= 0:
            return case
        program = tiling_program(case.n, case.S)
        leave_every_subgroup(program)
        fail_t2(program)
        solver = cp_model.CpSolver()
        solver.parameters.max_time_in_seconds = seconds
        solver.parameters.num_workers = 1
        solver.parameters.linearization_level = 2  # the linear relaxation then has the conditional constraints too
        solver.parameters.catch_sigint_signal = False
        self._running.add(solver)
        try:
            status = solver.solve(program.model)
        finally:
            self._running.discard(solver)
        if status not in _OUTCOMES:
            raise SolverError(f"CP-SAT stopped with status {solver.status_name(status)}, which proves nothing")
        return replace(case, outcome=_OUTCOMES[status], seconds=case.seconds + solver.wall_time)

    def stop(self) -> None:
        self.end = -inf
        for solver in self._running.copy():
            solver.stop_search()

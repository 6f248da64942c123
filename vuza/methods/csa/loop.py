"""Algorithm 1: solve, cut off the class found, and solve again until nothing is left."""

from collections.abc import Iterator
from itertools import count
from time import perf_counter

from vuza.algebra.classes import UpTo, anchored_images
from vuza.methods.csa.model import Model, Solver
from vuza.methods.interface import Iteration, Log


def cutting_sequence(model: Model, solver: Solver, up_to: UpTo, log: Log) -> Iterator[list[int]]:
    """Yield the normal form of one class per solve. The last solve proves that there is no other."""
    constraints = len(model.rows)
    for number in count(1):
        start = perf_counter()
        solution = solver.solve()
        if solution is None:
            log.iteration(Iteration(number, perf_counter() - start, 0, constraints, "infeasible"))
            return
        normal_form, cuts = cut_class(model, solver, solution, up_to)
        log.iteration(Iteration(number, perf_counter() - start, cuts, constraints, "found"))
        constraints += cuts
        yield normal_form


def cut_class(model: Model, solver: Solver, solution: list[int], up_to: UpTo) -> tuple[list[int], int]:
    """Cut every distinct u(B - b): constraints (17) and (18). Returns the least one, and their number."""
    blocks = list(anchored_images(model.n, solution, up_to))
    for block in blocks:
        solver.add_cuts(block)
    return blocks[0][0].tolist(), sum(map(len, blocks))


def single_solve(model: Model, solver: Solver, log: Log) -> list[int] | None:
    """The decision problem of Section 4.2: one solve, and no cuts."""
    start = perf_counter()
    solution = solver.solve()
    outcome = "infeasible" if solution is None else "found"
    log.iteration(Iteration(1, perf_counter() - start, 0, len(model.rows), outcome))
    return solution

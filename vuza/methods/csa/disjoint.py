"""The cure for the tail effect that Section 5 proposes: divide the solutions into disjoint sets.

A *part* is the solutions in which some b_i have fixed values. Only the cuts that agree with those values concern it.
The search begins with one part that holds everything. Whenever a part has more than `most_cuts`, it is divided on
the b_i that halves its cuts best. So no model grows beyond a fixed size, at the price of a proof for each part.
"""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from vuza.algebra.classes import UpTo
from vuza.methods.csa.loop import Solves


@dataclass
class _Part:
    fixed: dict[int, bool]
    cuts: NDArray[np.int64]

    def take(self, cuts: NDArray[np.int64]) -> NDArray[np.int64]:
        """Keep those of the cuts that concern this part, and return them."""
        for i, value in self.fixed.items():
            cuts = cuts[(cuts == i).any(axis=1) == value]
        self.cuts = np.concatenate([self.cuts, cuts])
        return cuts

    def halves(self) -> list["_Part"]:
        """Divide this part in two. Two distinct cuts differ in some b_i, so each half gets at least one."""
        i = int(np.abs(2 * np.bincount(self.cuts.ravel()) - len(self.cuts)).argmin())
        holds_i = (self.cuts == i).any(axis=1)
        return [_Part(self.fixed | {i: value}, self.cuts[holds_i == value]) for value in (False, True)]


def disjoint_sequence(solves: Solves, up_to: UpTo, most_cuts: int) -> Iterator[list[int]]:
    """Yield the normal form of each class. Its images are cut from every part that is still to come."""
    model, solver = solves.model, solves.solver
    waiting = [_Part({}, np.zeros((0, model.voices), dtype=np.int64))]
    while waiting:
        part = waiting.pop()
        if len(part.cuts) <= most_cuts:
            solver.restrict(part.fixed)
            solver.add_cuts(part.cuts)
        while len(part.cuts) <= most_cuts:
            in_model, solution = len(part.cuts), solves.solve()
            if solution is None:
                solves.report("exhausted" if waiting else "infeasible", in_model)
                break
            normal_form, cuts = solves.class_of(solution, up_to)
            for later in waiting:
                later.take(cuts)
            solver.add_cuts(part.take(cuts))
            solves.report("found", in_model, len(cuts))
            yield normal_form
        else:
            waiting += part.halves()

"""Choosing the lemmas that the proof of a split uses. The search makes several times as many."""

from collections.abc import Sequence
from contextlib import suppress

import numpy as np

from vuza.census.masks import Mask, singles, union
from vuza.census.sharing import Sharing
from vuza.census.tile_counter import TileCounter
from vuza.errors import VerificationError

_ROUNDS = 3


class Lemmas:
    """The lemmas that a side has so far. `used` are the numbers of those that the certificate needs."""

    def __init__(self, counter: TileCounter) -> None:
        self.counter, self.all = counter, list(counter.relaxation.lemmas)
        self.used: set[int] = set()
        self._wanted = np.array([lemma.wanted for lemma in self.all], dtype=np.uint64)
        self._needs = np.array([lemma.needs for lemma in self.all], dtype=np.uint64)

    def narrowed(self, allowed: Mask) -> Mask:
        """The gcds that the lemmas leave to a tile within the allowed ones."""
        while True:
            denied = np.where(self._needs & np.uint64(allowed) == 0, self._wanted & np.uint64(allowed), 0)
            if not union(denied):
                return allowed
            best = int(np.bitwise_count(denied).argmax())
            self.used.add(best)
            allowed &= ~int(denied[best])


def choose_for_coverage(sides: Sequence[Lemmas], boxes: list[Sharing]) -> None:
    """Mark the lemmas that a SAT solver needs to see that no sharing is left. Without python-sat, mark them all."""
    needed = [(i, number) for i, lemmas in enumerate(sides) for number in range(len(lemmas.all))]
    with suppress(ImportError):
        for _ in range(_ROUNDS):  # a core is not minimal, and a fresh solver often finds a smaller one in it
            needed = _core(sides, boxes, needed)
    for i, number in needed:
        sides[i].used.add(number)


def _core(sides: Sequence[Lemmas], boxes: list[Sharing], candidates: list[tuple[int, int]]) -> list[tuple[int, int]]:
    from pysat.solvers import Minisat22

    everything = sides[0].counter.side.everything

    def uses(i: int, gcds: Mask) -> list[int]:
        return [2 * single.bit_length() - i for single in singles(gcds)]

    first_switch = 2 * everything.bit_length() + 1
    with Minisat22() as solver:
        solver.append_formula([-a, -b] for a, b in zip(uses(0, everything), uses(1, everything), strict=True))
        solver.append_formula(uses(0, everything & ~first) + uses(1, everything & ~second) for first, second in boxes)
        for i, lemmas in enumerate(sides):
            solver.append_formula(uses(i, gcds) for gcds in lemmas.counter.side.required)
            solver.append_formula(uses(i, everything & ~gcds) for gcds in lemmas.counter.refuted)
        switches = []
        for switch, (i, number) in enumerate(candidates, start=first_switch):
            lemma, unless = sides[i].all[number], []
            if number not in sides[i].used:
                switches.append(switch)
                unless = [-switch]
            needs = uses(i, lemma.needs)
            solver.append_formula([*unless, -wanted, *needs] for wanted in uses(i, lemma.wanted))
        if solver.solve(switches):
            raise VerificationError(f"the boxes of {sides[0].counter.side} do not cover every sharing")
        core = {switch - first_switch for switch in solver.get_core() or []}
    return [(i, number) for k, (i, number) in enumerate(candidates) if k in core or number in sides[i].used]

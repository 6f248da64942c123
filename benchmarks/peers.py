"""A plug-in with two outside solvers: `vuza run SPEC --plugin benchmarks/peers.py`. They need the extra `peers`."""

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import islice

import numpy as np

import vuza
from vuza.algebra.arithmetic import moebius_terms
from vuza.algebra.classes import Block, UpTo, multipliers
from vuza.algebra.gcds import differences_with, forbidden_gcds
from vuza.errors import UnavailableError
from vuza.methods.interface import Task
from vuza.methods.split.cosets import core_of, quotient

_ROWS_PER_BLOCK = 4096


@dataclass(frozen=True)
class Ganak(vuza.Method):
    """The exact model counter Ganak, given the reductions that split makes before it searches.

    Those are the inversion over the periods, the cosets, and an entry fixed at 0. With `hints` it is also told the
    forbidden differences, as binary clauses.
    """

    hints: bool = False

    packages = ("pyganak",)
    extra = "peers"

    def classes(self, rhythm: vuza.Rhythm, up_to: UpTo, log: vuza.Log) -> Iterator[Block]:
        raise UnavailableError("Ganak only counts translation classes")

    def count(self, rhythm: vuza.Rhythm, up_to: UpTo, log: vuza.Log) -> int:
        if up_to != "translation":
            return super().count(rhythm, up_to, log)
        total, known = 0, {}
        for period, sign in moebius_terms(rhythm.n):
            if folded := quotient(rhythm.onsets, period):
                core = core_of(period, folded)
                if (key := (core.modulus, core.onsets)) not in known:
                    known[key] = self._complements(*key)
                total += sign * known[key] ** core.cosets
        return total // rhythm.n

    def prepare(self, task: Task) -> None:
        import pyganak  # noqa: F401

    def _complements(self, n: int, onsets: tuple[int, ...]) -> int:
        import pyganak

        if self.hints:
            differences = set(np.flatnonzero(differences_with(n, forbidden_gcds(n, onsets))).tolist())
        else:
            differences = {(a - other) % n for a in onsets for other in onsets}
        counter = pyganak.Counter(seed=self.seed)
        counter.add_clause([1])
        counter.add_clauses([[(beat - a) % n + 1 for a in onsets] for beat in range(n)])
        counter.add_clauses([[-b - 1, -b - d - 1] for d in sorted(differences - {0}) for b in range(n - d)])
        return len(onsets) * counter.count()


@dataclass(frozen=True)
class XCover(vuza.Method):
    """Knuth's dancing cells from xcover, with an entry fixed at 0 and the compiled grouping of fillout-jit."""

    packages = ("xcover", "numba")
    extra = "peers"

    def classes(self, rhythm: vuza.Rhythm, up_to: UpTo, log: vuza.Log) -> Iterator[Block]:
        from fillout.compiled import represent_classes

        units, complements = np.array(multipliers(rhythm.n, up_to)), _with_zero(rhythm)
        while rows := list(islice(complements, _ROWS_PER_BLOCK)):
            block = np.sort(np.array(rows, dtype=np.int32), axis=1)
            yield block[represent_classes(rhythm.n, block, units)]

    def prepare(self, task: Task) -> None:
        self.count(vuza.Rhythm(4, [0, 2]), "affine", vuza.Log())


def _with_zero(rhythm: vuza.Rhythm) -> Iterator[list[int]]:
    """The exact-cover problem for xcover.

    Option b is the voice A + b. One more item, which only the option 0 has, puts 0 in every solution.
    """
    from xcover import covers_bool

    n = rhythm.n
    matrix = np.zeros((n, n + 1), dtype=bool)
    matrix[np.arange(n)[:, None], np.add.outer(np.arange(n), rhythm.onsets) % n] = True
    matrix[0, n] = True
    return covers_bool(matrix)


vuza.register("ganak", Ganak)
vuza.register("xcover", XCover)

"""A second engine for the refutations of the census: SAT, from the definitions. It needs the extra `sat`."""

from collections.abc import Collection, Sequence
from math import gcd
from types import TracebackType

import numpy as np


class Refuter:
    """Asks CaDiCaL whether a rhythm has an aperiodic complement whose differences have only given gcds with n.

    Variable x + 1 says that x is in the complement. One solver serves all the questions about a rhythm.
    """

    def __init__(self, n: int, rhythm: Sequence[int], ever_allowed: Collection[int]) -> None:
        from pysat.solvers import Cadical195

        self._n, self._used, self._solver = n, n, Cadical195()
        self._switches = {d: self._new_variables(1)[0] for d in ever_allowed}  # true if the gcd is allowed
        for beat in range(n):
            self._solver.add_clause([(beat - a) % n + 1 for a in rhythm])
        overlapping = {(a - other) % n for a in rhythm for other in rhythm}
        for difference in range(1, n // 2 + 1):
            self._forbid(difference, None if difference in overlapping else self._switches.get(gcd(difference, n)))
        size = n // len(rhythm)
        factors = [p for p in range(2, size + 1) if size % p == 0 and all(p % q for q in range(2, p))]
        for p in factors:
            self._forbid_period(n // p)
        # Some onset lacks its partner at each n/p. Translate one such onset to 0.
        self._solver.append_formula([[1], *([-(n // p + 1)] for p in factors[-1:])])

    def exists(self, allowed: Collection[int], conflicts: int) -> bool | None:
        """None if that takes more conflicts than these."""
        self._solver.conf_budget(conflicts)
        return self._solver.solve_limited([on if d in allowed else -on for d, on in self._switches.items()])

    def __enter__(self) -> "Refuter":
        return self

    def __exit__(self, kind: type | None, error: BaseException | None, traceback: TracebackType | None) -> None:
        self._solver.delete()

    def _forbid(self, difference: int, unless: int | None) -> None:
        x = np.arange(self._n)
        columns = [-1 - x, -1 - (x + difference) % self._n] + ([] if unless is None else [np.full(self._n, unless)])
        self._solver.append_formula(np.stack(columns, axis=1).tolist())

    def _forbid_period(self, shift: int) -> None:
        """Some x is in the complement while x + shift is not."""
        witnesses = self._new_variables(self._n)
        for x, witness in enumerate(witnesses):
            self._solver.append_formula([[-witness, x + 1], [-witness, -((x + shift) % self._n + 1)]])
        self._solver.add_clause(list(witnesses))

    def _new_variables(self, count: int) -> range:
        self._used += count
        return range(self._used - count + 1, self._used + 1)

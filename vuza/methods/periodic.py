"""All the classes of complements, periodic ones too, by any method.

A complement with the least period d is an aperiodic complement of A mod d in Z_d, repeated. Repeating keeps normal
forms and classes as they are, so the classes of all the periods together are the answer.
"""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, field

import numpy as np

from vuza.algebra.arithmetic import divisors
from vuza.algebra.classes import Block, UpTo, onset_dtype
from vuza.algebra.rhythm import Rhythm
from vuza.methods.interface import Decision, Log, Method, T
from vuza.methods.split.cosets import quotient
from vuza.methods.split.method import Split, obstruction

_ONSETS_PER_BLOCK = 1 << 20


@dataclass(frozen=True)
class WithPeriodic(Method):
    """Asks another method about each period in turn, the shortest first."""

    method: Method = field(default_factory=Split)

    def classes(self, rhythm: Rhythm, up_to: UpTo, log: Log) -> Iterator[Block]:
        return self.finished_classes(rhythm, up_to, log, np.asarray)

    def finished_classes(self, rhythm: Rhythm, up_to: UpTo, log: Log, finish: Callable[[Block], T]) -> Iterator[T]:
        for folded in quotients(rhythm):
            if folded.n == rhythm.n:
                yield from self.method.finished_classes(rhythm, up_to, log, finish)
                continue
            step = _ONSETS_PER_BLOCK * len(rhythm) // rhythm.n + 1
            for block in map(np.asarray, self.method.classes(folded, up_to, log)):
                for start in range(0, len(block), step):
                    yield finish(repeated(block[start : start + step], folded.n, rhythm.n))

    def count(self, rhythm: Rhythm, up_to: UpTo, log: Log) -> int:
        if isinstance(self.method, Split) and up_to == "translation":
            from vuza.counting.count import Counts

            return Counts(rhythm).translation_classes(periodic=True)  # the periods share their counts
        return sum(self.method.count(folded, up_to, log) for folded in quotients(rhythm))

    def decide(self, rhythm: Rhythm, log: Log) -> Decision:
        if isinstance(self.method, Split) and (reason := obstruction(rhythm)):
            return Decision(None, reason)
        for folded in quotients(rhythm):
            if witness := self.method.decide(folded, log).witness:
                return Decision(Rhythm(rhythm.n, repeated(np.array([witness.onsets]), folded.n, rhythm.n)[0]))
        return Decision(None, "the rhythm does not tile")


def quotients(rhythm: Rhythm) -> Iterator[Rhythm]:
    return (Rhythm(d, folded) for d in divisors(rhythm.n) if (folded := quotient(rhythm.onsets, d)))


def repeated(rows: Block, period: int, n: int) -> Block:
    return (rows[:, None, :] + np.arange(0, n, period)[:, None]).reshape(len(rows), -1).astype(onset_dtype(n))

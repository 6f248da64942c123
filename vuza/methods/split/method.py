"""The structural engine as a method. Counting and listing share little, so each imports its part when it is asked."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass

import numpy as np

from vuza.algebra.arithmetic import divisors
from vuza.algebra.classes import Block, UpTo, checked_up_to
from vuza.algebra.cyclotomic import facts_of
from vuza.algebra.refutation import why_it_does_not_tile
from vuza.algebra.rhythm import Rhythm
from vuza.jit import interpreting
from vuza.methods.interface import Decision, Log, Method, T, Task, refuse_above
from vuza.methods.split.cosets import core_of, free_part, quotient

# Up to this many beats in all the translation classes, listing counts affine classes sooner than Burnside.
_LISTING_IS_QUICKER = 500_000_000


@dataclass(frozen=True)
class Split(Method):
    """The structural engine: counts without listing, and lists by gluing coset tables."""

    packages = ("numba",)

    def classes(self, rhythm: Rhythm, up_to: UpTo, log: Log) -> Iterator[Block]:
        return self.finished_classes(rhythm, up_to, log, np.asarray)

    def finished_classes(self, rhythm: Rhythm, up_to: UpTo, log: Log, finish: Callable[[Block], T]) -> Iterator[T]:
        return _listed(rhythm, up_to, log, finish, self.threads)

    def count(self, rhythm: Rhythm, up_to: UpTo, log: Log) -> int:
        from vuza.counting.count import Counts

        checked_up_to(up_to)
        counts = Counts(rhythm)
        count = counts.translation_classes()
        if up_to == "affine" and count > 1:
            if count * rhythm.n <= _LISTING_IS_QUICKER:
                self.check_size(rhythm, "enumerate")
                return super().count(rhythm, up_to, log)
            count = counts.affine_classes()
        log.record(nodes=counts.nodes)
        return count

    def decide(self, rhythm: Rhythm, log: Log) -> Decision:
        if reason := obstruction(rhythm):
            return Decision(None, reason)
        for block in _listed(rhythm, "translation", log, np.asarray, threads=1, for_one=True):
            return Decision(Rhythm(rhythm.n, block[0]))
        if _has_complement(rhythm):
            return Decision(None, "every complement is periodic")
        with log.off_the_clock():  # the answer is known, and this only puts it into words
            return Decision(None, f"the rhythm does not tile: {why_it_does_not_tile(rhythm)}")

    def check_size(self, rhythm: Rhythm, task: Task) -> None:
        m = core_of(rhythm.n, rhythm.onsets).modulus
        if task != "count":
            refuse_above(4_000_000_000, m * m // len(rhythm), "m^2 / |A|, with m = n / gcd(n, A - A),")
        refuse_above(20_000_000_000, m * len(rhythm), "m * |A|, with m = n / gcd(n, A - A),")

    def prepare(self, task: Task) -> None:
        if interpreting():  # each kernel is loaded when a question turns out to need it
            return
        for n in (4, 1 << 17):  # one for each type of block
            list(self.classes(Rhythm(n, [0]), "translation", Log()))
        if task == "count":
            from vuza.counting.covers import prepare_counter

            prepare_counter()


def _listed(
    rhythm: Rhythm, up_to: UpTo, log: Log, finish: Callable[[Block], T], threads: int, for_one: bool = False
) -> Iterator[T]:
    from vuza.methods.split.glue import Gluing
    from vuza.methods.split.stream import finished_blocks

    gluing, size = Gluing(core_of(rhythm.n, rhythm.onsets), for_one), rhythm.n // len(rhythm)
    try:
        for finished in finished_blocks(rhythm.n, size, iter(gluing), up_to, threads, finish):
            log.record(nodes=gluing.nodes)
            yield finished
    finally:
        log.record(nodes=gluing.nodes)


def obstruction(rhythm: Rhythm) -> str:
    """A short proof that the rhythm has no complement at all, if there is one."""
    n, size = rhythm.n, len(rhythm)
    if n % size:
        return f"the rhythm does not tile: |A| = {size} does not divide {n}"
    if quotient(rhythm.onsets, n) is None:
        r = free_part(n, size)
        return f"the rhythm does not tile: {r} is coprime to |A|, so {r}A would tile too, but its onsets collide"
    return "" if facts_of(rhythm).t1 else "the rhythm does not tile: it fails (T1)"


def _has_complement(rhythm: Rhythm) -> bool:
    """Whether the rhythm has any complement, periodic or not.

    Short periods come first, as they are the quickest to search.
    """
    from vuza.methods.split.table import Table

    core = core_of(rhythm.n, rhythm.onsets)
    for period in divisors(core.modulus):
        if folded := quotient(core.onsets, period):
            table = Table(period, folded)
            while not table.exhausted:
                if len(table.page()):
                    return True
    return False

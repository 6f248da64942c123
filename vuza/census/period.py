"""The census of one period: all its splits, in this process or in several."""

import time
from collections.abc import Iterable, Iterator
from contextlib import closing, suppress
from functools import partial
from math import inf

from vuza.algebra.rhythm import checked_n
from vuza.census.certificate import certificate_bytes
from vuza.census.families import Census
from vuza.census.ids import family_named, powers_in
from vuza.census.listing import FamilyLister
from vuza.census.members import Members
from vuza.census.settle import Settled, settle
from vuza.census.splits import Side, split_with, splits_of
from vuza.census.workers import in_workers, why_no_workers
from vuza.counting.covers import prepare_counter
from vuza.errors import TooLargeError
from vuza.jit import always_compile, loading_seconds
from vuza.logger import notes

MAX_PERIOD = 5000  # up to here a period has fewer than 64 divisors, so a set of gcds is one word


class Deadline:
    """A time limit for a census.

    Calling it raises TimeoutError once the time is up. Loading and compiling do not count.
    """

    def __init__(self, seconds: float | None) -> None:
        self._end = inf if seconds is None else time.monotonic() - loading_seconds() + seconds

    @property
    def seconds_left(self) -> float:
        return self._end - time.monotonic() + loading_seconds()

    def __call__(self) -> None:
        if self.seconds_left < 0:
            raise TimeoutError


def checked_period(n: int) -> int:
    if checked_n(n) > MAX_PERIOD:
        raise TooLargeError(f"n is {n:,}, above the census's limit of {MAX_PERIOD:,}")
    return checked_n(n)


def settled_splits(n: int, deadline: Deadline, threads: int = 1, certify: bool = False) -> Iterator[Settled]:
    """Settle the splits, and yield each one as it finishes, until the time is up."""
    try:
        if threads > 1 and (obstacle := why_no_workers()):
            notes.info("the census runs in this process alone, as %s", obstacle)
            threads = 1
        if threads == 1:
            yield from (settle(side, deadline, certify) for side in splits_of(n))
        else:
            yield from _in_processes(splits_of(n), deadline, threads, certify)
    except TimeoutError:
        return


def census_from(n: int, settled: Iterable[Settled]) -> Census:
    families = {split.side: split.families for split in settled}
    return Census(
        n,
        tuple(family for side in splits_of(n) for family in families.get(side, ())),
        tuple((side.S, side.other.S) for side in splits_of(n) if side not in families),
    )


def certificate_from(n: int, settled: Iterable[Settled], gzipped: bool = False) -> bytes:
    """Join the proofs of a period's splits. Every split must be there, and have been settled with `certify`."""
    proofs = {split.side: split.proof for split in settled if split.proof}
    return certificate_bytes(n, (proofs[side] for side in splits_of(n)), gzipped)


def lister_of(n: int, family_id: str) -> FamilyLister:
    """The members of the family with this id. Only its own split is worked out."""
    split = settle(split_with(n, powers_in(n, family_id)))
    return split.lister(family_named(n, split.families, family_id))


def prepare_census() -> None:
    """Load or compile the kernels, on a small split whose families must be sifted apart."""
    always_compile()
    prepare_counter()
    split = settle(Side(144, (2, 9, 16)), certify=True)
    family = split.families[0]  # its representative was shipped, but a new period must search for one
    Members(split.lister(family).side, split.cells[family.id][0]).one()


def _in_processes(sides: list[Side], deadline: Deadline, processes: int, certify: bool) -> Iterator[Settled]:
    """Settle the splits in worker processes. Much of the work is Python's, so threads would only take turns."""
    hardest_first = sorted(sides, key=lambda side: -len(side.free))
    begin = partial(_begin_in_a_worker, deadline.seconds_left)
    with closing(in_workers(partial(_settle_in_a_worker, certify=certify), hardest_first, processes, begin)) as results:
        yield from filter(None, results)


_worker_deadline = Deadline(None)


def _begin_in_a_worker(seconds: float) -> None:
    """Set a new worker up. Each worker has a deadline of its own, from which its own loading is left out."""
    global _worker_deadline
    _worker_deadline = Deadline(seconds)


def _settle_in_a_worker(side: Side, certify: bool) -> Settled | None:
    with suppress(TimeoutError):
        return settle(side, _worker_deadline, certify)
    return None

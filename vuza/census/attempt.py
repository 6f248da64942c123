"""A census in the making, which keeps what it has found when it is stopped."""

from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace

from vuza.census.affine import updated, with_affine_classes
from vuza.census.by_factors import parts_of
from vuza.census.families import Census, Family, Part
from vuza.census.period import Deadline, census_from, certificate_from, settled_splits
from vuza.census.settle import Settled
from vuza.census.splits import splits_of


class CensusAttempt:
    """A census in the making.

    Call `run` once. Whether it returns or is interrupted, `census` then has all that was finished.
    """

    def __init__(self, n: int, affine: bool = False, by_r: bool = False, certify: bool = False) -> None:
        self._n, self._affine, self._by_r, self._certify = n, affine, by_r, certify
        self._settled: list[Settled] = []
        self._with_affine: list[Family] = []
        self._parts: dict[str, tuple[Part, ...] | None] = {}

    def run(self, timeout: float | None, threads: int, progress: Callable[[str], None] = lambda text: None) -> bool:
        """Settle the splits, and then do what else was asked. Returns whether the time sufficed for all of it."""
        deadline, total = Deadline(timeout), len(splits_of(self._n))
        with suppress(TimeoutError):
            for split in settled_splits(self._n, deadline, threads, self._certify):
                self._settled.append(split)
                progress(f"{len(self._settled)} of {total} splits")
            families = census_from(self._n, self._settled).families if self._affine else ()
            for family in with_affine_classes(families, deadline):
                self._with_affine.append(family)
                progress(f"affine classes: {len(self._with_affine)} of {len(families)} families")
            for split in self._settled if self._by_r else []:
                for family in split.families:
                    progress(f"listing the family {family.id}")
                    self._parts[family.id] = parts_of(split.lister(family), deadline)
            return len(self._settled) == total
        return False

    @property
    def census(self) -> Census:
        found = updated(census_from(self._n, self._settled), self._with_affine)
        return replace(found, by_R=self._parts) if self._by_r else found

    def certificate(self, gzipped: bool = False) -> bytes:
        """The proof of the census, which must be complete and have been made with `certify`."""
        return certificate_from(self._n, self._settled, gzipped)

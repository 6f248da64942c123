"""The rows of the paper's Table 2, with the counts that a folder's runs give for them."""

from dataclasses import dataclass, replace

from harness.analysis.checked_runs import CheckedRuns, answer
from harness.analysis.printed import printed_counts
from harness.formats.cells import Cell
from harness.spec.schema import Pair, Side
from vuza import Rhythm, cyclotomic_facts


@dataclass(frozen=True)
class Count:
    """One direction of a row."""

    row: int
    side: Side
    factors: tuple[int, ...]
    """The R of the rhythms that are counted."""
    found: Cell

    @property
    def printed(self) -> Cell:
        return printed_counts(self.side.printed)

    @property
    def is_compared(self) -> bool:
        """Whether both the paper and a finished run that is not in doubt give a count."""
        is_whole = self.found.value is not None and not (self.found.bound or self.found.remark)
        return is_whole and self.printed.value is not None

    @property
    def differs(self) -> bool:
        found, printed = self.found.parts, self.printed.parts
        return self.is_compared and any(found[part] != printed[part] for part in found.keys() & printed.keys())


@dataclass(frozen=True)
class Row:
    number: int
    n: int
    counts: tuple[Count, Count]
    """Of the A's and of the B's."""


def rows_of(results: CheckedRuns, pairs: list[Pair]) -> list[Row]:
    """The rows of which a search has been run."""
    rows = []
    for number, pair in enumerate(pairs, start=1):
        b, a = (results.spec.by_id[side.instance] for side in (pair.As, pair.Bs))
        if results.best_run(a.id) or results.best_run(b.id):
            r_a, r_b = (cyclotomic_facts(Rhythm(instance.n, instance.rhythm)).R for instance in (a, b))
            of_a = Count(number, pair.As, r_a, _found(results, pair.As, r_a, pair.same_R))
            of_b = Count(number, pair.Bs, r_b, _found(results, pair.Bs, r_b, pair.same_R))
            rows.append(Row(number, a.n, (of_a, of_b)))
    return rows


def counts_in(rows: list[Row]) -> list[Count]:
    return [count for row in rows for count in row.counts]


def _found(results: CheckedRuns, side: Side, factors: tuple[int, ...], same_r: bool) -> Cell:
    run = results.best_run(side.instance)
    if run is None or not same_r:
        return answer(run)
    counts = results.checker.subset_counts(run, factors)
    return answer(replace(run, **dict(counts))) if counts else Cell(remark="unknown")

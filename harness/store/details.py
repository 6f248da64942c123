"""The rows that belong to runs, but stand in files of their own."""

from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from typing import Any, TypeVar

from harness.store.rows import FamilyRow, RefutationRow, Ruling, Run, Solve

ITERATIONS, FAMILIES, REFUTATIONS, RULINGS = "iterations.csv", "families.csv", "refutations.csv", "referee.csv"

_Finding = TypeVar("_Finding", FamilyRow, RefutationRow)


@dataclass
class Details:
    solves: list[Solve] = field(default_factory=list)
    families: list[FamilyRow] = field(default_factory=list)
    refutations: list[RefutationRow] = field(default_factory=list)
    rulings: list[Ruling] = field(default_factory=list)

    def files(self) -> Iterator[tuple[str, Any, list[Any]]]:
        """Each file's name, kind of row, and rows."""
        yield ITERATIONS, Solve, self.solves
        yield FAMILIES, FamilyRow, self.families
        yield REFUTATIONS, RefutationRow, self.refutations
        yield RULINGS, Ruling, self.rulings

    def extend(self, more: "Details") -> None:
        self.solves += more.solves
        self.families += more.families
        self.refutations += more.refutations
        self.rulings += more.rulings

    def of(self, runs: list[Run]) -> "Details":
        """The details of these runs, in their order.

        Details are written before their run, so a folder may hold some without a run, or twice.
        """
        by_run: dict[tuple[str, int], dict[int, Solve]] = {}
        for solve in self.solves:
            by_run.setdefault((solve.key, solve.repeat), {})[solve.iteration] = solve
        solves = [
            replace(solve, instance=run.instance, method=run.method, seed=run.seed)
            for run in runs
            for solve in by_run.get((run.key, run.repeat), {}).values()
        ]
        places = {run.key: (run.n, i) for i, run in enumerate(runs) if run.status == "ok"}
        rhythms = {(run.n, run.rhythm) for run in runs}
        finished_last = sorted(self.rulings, key=lambda ruling: ruling.status == "ok")
        rulings = {(r.n, r.rhythm, r.task, r.up_to): r for r in finished_last if (r.n, r.rhythm) in rhythms}
        return Details(solves, _once(self.families, places), _once(self.refutations, places), list(rulings.values()))


def _once(rows: list[_Finding], places: dict[str, tuple[int, int]]) -> list[_Finding]:
    return sorted(dict.fromkeys(row for row in rows if row.key in places), key=lambda row: places[row.key])

"""Measuring every search at each commit of a line."""

from collections import defaultdict
from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path

from harness.analysis.searches import Measured, Search, searches_in
from harness.revisions.messages import Wanted
from harness.revisions.repository import Commit
from harness.store.folder import Stored
from harness.store.rows import Run
from harness.tracking.bench import Bench
from harness.tracking.rounds import ROUNDS_IN_VAIN, Budget, alternate
from vuza.errors import InputError
from vuza.logger import notes


@dataclass(frozen=True)
class Timeline:
    commits: list[Commit]
    """The oldest first."""
    series: dict[Search, dict[Commit, Measured]]
    cannot_run: dict[Commit, str]
    """The commits that gave no runs, each with the reason."""
    stored: dict[Commit, Stored]


def spread_over(line: list[Commit], count: int | None) -> list[Commit]:
    """This many commits at even distances, with the first and the last."""
    if count is None or count >= len(line):
        return line
    return [line[round(step * (len(line) - 1) / (count - 1))] for step in range(count)]


def measure_timeline(bench: Bench, commits: list[Commit], budget: Budget, folder: Path) -> Timeline:
    """Measure what each commit's subfolder lacks."""
    instances = bench.subject.instance_ids

    def due(stored: Mapping[Commit, Stored], made: int) -> dict[Commit, Wanted]:
        lacking = {commit: _lacking(stored.get(commit), instances, budget) for commit in commits}
        wanted = {commit: own for commit, own in lacking.items() if own.searches}
        if made == 0 and len(wanted) < len(commits):
            notes.info("%d of %d commits are measured already", len(commits) - len(wanted), len(commits))
        return wanted if made < budget.least else {}

    cannot_run: dict[Commit, str] = {}
    found = alternate(bench, {commit: folder / commit.hash for commit in commits}, due, budget.least, cannot_run)
    if not found:
        raise InputError(f"no commit of the range can run. {commits[-1]}: {cannot_run[commits[-1]]}")
    stored = {commit: found[commit] for commit in commits if commit in found}
    series: dict[Search, dict[Commit, Measured]] = defaultdict(dict)
    for commit, own in stored.items():
        for search, measured in searches_in(own, by_seed=bool(bench.subject.spec.seeds)).items():
            if any(run.instance in instances for run in measured.timing.runs):
                series[search][commit] = measured
    return Timeline(commits, dict(series), {c: cannot_run[c] for c in commits if c in cannot_run}, stored)


def _lacking(stored: Stored | None, instances: list[str], budget: Budget) -> Wanted:
    by_search: dict[tuple[str, str, int | None], list[Run]] = defaultdict(list)
    for run in stored.runs if stored else []:
        if run.instance in instances:
            by_search[run.instance, run.method, run.seed].append(run)
    searches: set[tuple[str, str | None]] = {(name, None) for name in set(instances) - {key[0] for key in by_search}}
    counted = bool(searches and budget.counts)
    for (instance, method, _), runs in by_search.items():
        statuses = {run.status for run in runs}
        rounds = budget.least if statuses & {"ok", "error"} else min(budget.least, ROUNDS_IN_VAIN)
        lacks_count = "ok" in statuses and sum(run.instructions is not None for run in runs) < budget.counts
        if len(runs) < rounds or lacks_count:
            searches.add((instance, method))
            counted |= lacks_count
    return Wanted(frozenset(searches), counted)

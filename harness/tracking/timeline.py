"""Measuring every search at each commit of a line."""

from collections import defaultdict
from collections.abc import Container, Mapping
from contextlib import suppress
from dataclasses import dataclass
from itertools import pairwise, product
from math import ceil, log
from pathlib import Path

from harness.analysis import costs
from harness.analysis.searches import Measured, Search, searches_in
from harness.analysis.thresholds import Budget
from harness.revisions.repository import Commit
from harness.revisions.revision import CannotRun
from harness.store.folder import Stored
from harness.store.rows import Run
from harness.tracking.rounds import ROUNDS_IN_VAIN, Bench, Wanted, alternate
from vuza.errors import InputError
from vuza.logger import notes

LEAST_JUMP = 3 / 4
"""Of a time that is worth a closer look, in units of the logarithm of the limit."""

_MOST_SERVERS, _MOST_COMMITS_LOADED = 24, 10

Series = Mapping[Commit, Measured]
"""One search at each commit that has it, the oldest first."""


@dataclass(frozen=True)
class Timeline:
    commits: list[Commit]
    """The oldest first."""
    series: dict[Search, Series]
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

    def due(stored: Mapping[Commit, Stored], made: int) -> dict[Commit, Wanted]:
        if made >= budget.least:
            return {}
        unclear = _beside_a_jump(_series(bench, commits, {**found, **stored}), budget) if made >= first else set()
        lacking = {commit: _lacking(commit, stored.get(commit), instances, budget, unclear) for commit in group}
        return {commit: own for commit, own in lacking.items() if own.searches}

    instances, first = bench.subject.instance_ids, budget.for_every_commit
    earlier = {commit: bench.stored_in(folder / commit.hash) for commit in commits}
    found = {c: own for c, own in earlier.items() if own and not _lacking(c, own, instances, budget).searches}
    if found:
        notes.info("%d of %d commits are measured already", len(found), len(commits))
    cannot_run: dict[Commit, str] = {}
    groups = _groups(bench, [commit for commit in commits if commit not in found])
    for group in groups:
        if len(groups) > 1:
            notes.info("measuring the commits from %s to %s", group[0].short, group[-1].short)
        found |= alternate(bench, {commit: folder / commit.hash for commit in group}, due, first, cannot_run)
        bench.release(group)
    if not found:
        raise InputError(f"no commit of the range can run. {commits[-1]}: {cannot_run[commits[-1]]}")
    stored = {commit: found[commit] for commit in commits if commit in found}
    failed = {commit: cannot_run[commit] for commit in commits if commit in cannot_run}
    return Timeline(commits, _series(bench, commits, found), failed, stored)


def _series(bench: Bench, commits: list[Commit], stored: Mapping[Commit, Stored]) -> dict[Search, Series]:
    series: dict[Search, dict[Commit, Measured]] = defaultdict(dict)
    for commit in filter(stored.__contains__, commits):
        for search, measured in searches_in(stored[commit], by_seed=bool(bench.subject.spec.seeds)).items():
            if any(run.instance in bench.subject.instance_ids for run in measured.timing.runs):
                series[search][commit] = measured
    return dict(series)


def _beside_a_jump(histories: Mapping[Search, Series], budget: Budget) -> set[tuple[Commit, str, str]]:
    """The commits, instances and methods whose time differs from a neighbour's, so that more runs would tell more.

    The first commit is always among them. No earlier one would show its bad luck, which could hide a rise after it.
    """
    found = set()
    for (search, series), measure in product(histories.items(), budget.measures):
        timed = {c: one for c, one in series.items() if not measure.is_exact and costs.level_of(measure, one.timing)}
        found |= {(commit, timed[commit].instance, search.method) for commit in list(timed)[:1]}
        levels = {commit: costs.steady_levels(measure, one.timing) for commit, one in timed.items()}
        for before, after in pairwise(timed):
            jump = max(abs(now - old) for old, now in zip(levels[before], levels[after], strict=True))
            if jump >= LEAST_JUMP * log(budget.limit(measure)):
                found |= {(commit, timed[commit].instance, search.method) for commit in (before, after)}
    return found


def _groups(bench: Bench, commits: list[Commit]) -> list[list[Commit]]:
    """The commits in groups of neighbours, each so small that its servers can all stay loaded. Programs need none."""
    servers = 0
    for commit in reversed(commits):
        with suppress(CannotRun):
            servers = len({one.job.setup for one in bench.revision(commit).plan.runs if not one.job.setup.is_program})
            break
    count = ceil(len(commits) / max(2, min(_MOST_COMMITS_LOADED, _MOST_SERVERS // servers))) if servers else 1
    return [commits[len(commits) * k // count : len(commits) * (k + 1) // count] for k in range(count)]


def _lacking(
    commit: Commit, stored: Stored | None, instances: list[str], budget: Budget, unclear: Container[object] = ()
) -> Wanted:
    by_search: dict[tuple[str, str, int | None], list[Run]] = defaultdict(list)
    for run in stored.runs if stored else []:
        if run.instance in instances:
            by_search[run.instance, run.method, run.seed].append(run)
    searches: set[tuple[str, str | None]] = {(name, None) for name in set(instances) - {key[0] for key in by_search}}
    counted = bool(searches and budget.counts)
    for (instance, method, _), runs in by_search.items():
        statuses = {run.status for run in runs}
        rounds = budget.least if (commit, instance, method) in unclear else budget.for_every_commit
        rounds = rounds if statuses & {"ok", "error"} else min(rounds, ROUNDS_IN_VAIN)
        lacks_count = "ok" in statuses and sum(run.instructions is not None for run in runs) < budget.counts
        if len(runs) < rounds or lacks_count:
            searches.add((instance, method))
            counted |= lacks_count
    return Wanted(frozenset(searches), counted)

"""Measuring a line of commits in interleaved rounds, so that a drift of the machine touches all of them alike."""

import random
from collections import defaultdict
from contextlib import closing
from dataclasses import dataclass
from pathlib import Path

from harness.analysis.searches import Measured, Search, searches_in
from harness.progress import Rounds
from harness.store.folder import Stored
from harness.store.writer import earlier_results
from harness.tracking.bench import Bench, CannotRun, rounds_in
from harness.tracking.repository import Commit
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


def measure_timeline(bench: Bench, commits: list[Commit], repeat: int, folder: Path) -> Timeline:
    """Bring each commit's subfolder up to `repeat` rounds. Each round takes the commits in another random order."""
    stored = {commit: found for commit in commits if (found := earlier_results(folder / commit.hash))}
    missing = {commit: max(0, repeat - rounds_in(stored.get(commit))) for commit in commits}
    if complete := sum(not rounds for rounds in missing.values()):
        notes.info("%d of %d commits are measured already", complete, len(commits))
    cannot_run: dict[Commit, str] = {}
    rounds, order = max(missing.values()), random.Random(0)
    with closing(Rounds(sum(missing.values()))) as progress:
        for number in range(rounds):
            progress.begin_round(number + 1, rounds)
            due = [commit for commit in commits if missing[commit] >= rounds - number]
            for commit in order.sample(due, len(due)):
                try:
                    if commit not in cannot_run:
                        stored[commit] = bench.measure(commit, folder / commit.hash)
                except CannotRun as error:
                    cannot_run[commit] = error.reason
                progress.advance()
    stored = {commit: stored[commit] for commit in commits if commit in stored and commit not in cannot_run}
    if not stored:
        raise InputError(f"no commit of the range can run. {commits[-1]}: {cannot_run[commits[-1]]}")
    series: dict[Search, dict[Commit, Measured]] = defaultdict(dict)
    for commit, own in stored.items():
        for search, measured in searches_in(own, by_seed=bool(bench.subject.spec.seeds)).items():
            series[search][commit] = measured
    return Timeline(commits, dict(series), {c: cannot_run[c] for c in commits if c in cannot_run}, stored)

"""Measuring commits in interleaved rounds, so that a drift of the machine touches all of them alike."""

import random
from collections.abc import Callable, Mapping
from contextlib import closing
from pathlib import Path

from harness.progress import Rounds
from harness.revisions.repository import Commit
from harness.revisions.revision import CannotRun
from harness.store.folder import Stored
from harness.tracking.bench import Bench, Wanted

ROUNDS_IN_VAIN = 2
"""To wait for a time limit in every round would cost much and tell little."""

Due = Callable[[Mapping[Commit, Stored], int], Mapping[Commit, Wanted]]
"""From what each commit has stored, and the number of rounds made in this call: what each is to run next."""


def alternate(
    bench: Bench,
    folders: Mapping[Commit, Path],
    due: Due,
    announced: int = 0,
    cannot_run: dict[Commit, str] | None = None,
) -> dict[Commit, Stored]:
    """Add rounds to each commit's folder for as long as any are due, and return what the folders then hold.

    The progress is shown if some rounds are `announced`. A commit that gives no runs is entered in `cannot_run`, and
    without that raises CannotRun.
    """
    stored = {commit: held for commit, folder in folders.items() if (held := bench.stored_in(folder)) and held.runs}
    made, shuffle = 0, random.Random(0)
    with closing(Rounds(announced)) as progress:
        while wanted := {c: own for c, own in due(stored, made).items() if c not in (cannot_run or {})}:
            order = shuffle.sample(list(wanted), len(wanted))
            if len(folders) == 2:  # each goes first as often as the other
                order = list(wanted)[:: -1 if made % 2 else 1]
            made += 1
            progress.begin_round(made, len(order))
            for commit, found in bench.measure({commit: wanted[commit] for commit in order}, folders):
                if not isinstance(found, CannotRun):
                    stored[commit] = found
                elif cannot_run is None:
                    bench.finish(folders.values())
                    raise found
                else:
                    cannot_run[commit] = found.reason
                    stored.pop(commit, None)
                progress.advance()
    bench.finish(folders.values())
    return stored

"""Where the runs of a bisection are kept, so that it can be resumed."""

import hashlib
from contextlib import ExitStack, closing
from pathlib import Path

from harness.revisions.cache import KEY_LENGTH, Entry
from harness.revisions.repository import Commit
from harness.revisions.subject import Subject
from harness.store.writer import Writer
from harness.tracking.bench import bench_for, make_results_folder
from harness.tracking.bisection import Bisection, find_culprit
from harness.tracking.rounds import Budget
from vuza.errors import InputError


def bisected(subject: Subject, budget: Budget, line: list[Commit], out: Path | None) -> Bisection:
    """Without `out`, the runs lie in the cache. If they name no commit they are dropped, so a second try is new."""
    with bench_for(subject) as bench, ExitStack() as held:
        if out is not None:
            make_results_folder(out)
            held.enter_context(closing(Writer(out)))
            return find_culprit(bench, budget, out / "runs" / subject.setting(), line)
        facts = repr([subject.repository.root, subject.setting(), line[0].hash, line[-1].hash])
        entry = held.enter_context(closing(Entry(hashlib.sha256(facts.encode()).hexdigest()[:KEY_LENGTH])))
        entry.keep()
        try:
            held.enter_context(closing(Writer(entry.folder)))
        except InputError:  # the same bisection is under way in another process
            return find_culprit(bench, budget, bench.scratch / "runs", line)
        found = find_culprit(bench, budget, entry.folder / "runs", line)
        if found.culprit is None:
            entry.discard()
        return found

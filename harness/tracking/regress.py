"""The working tree against an earlier commit."""

from contextlib import closing
from pathlib import Path

from harness.analysis.judged import judge
from harness.revisions.repository import WORKING_TREE, Commit
from harness.revisions.revision import CannotRun
from harness.revisions.subject import Subject
from harness.store.writer import Writer
from harness.tracking.bench import bench_for, make_results_folder
from harness.tracking.blaming import with_blame
from harness.tracking.compare import Comparison, Sides, comparison_of
from harness.tracking.duel import Duel
from harness.tracking.rounds import Budget
from vuza.errors import InputError


def against_the_working_tree(subject: Subject, base: Commit, budget: Budget, out: Path) -> Comparison:
    """The results of the commit stay in `out`/base, and those of the working tree in `out`/new."""
    subject.require_files_in(base, WORKING_TREE)
    make_results_folder(out)
    folders = {base: out / "base", WORKING_TREE: out / "new"}
    for folder in folders.values():
        with closing(Writer(folder)) as writer:
            writer.start_afresh()
    with bench_for(subject, WORKING_TREE) as bench:
        try:
            stored = Duel(bench, budget, base, WORKING_TREE, is_thorough=True).measured_into(folders)
        except CannotRun as error:
            raise InputError(str(error)) from None
        judged, absent = judge(stored[base], stored[WORKING_TREE], budget.thresholds, budget.looks)
        judged = with_blame(bench, base, WORKING_TREE, judged)
    sides = Sides(stored[base], stored[WORKING_TREE], judged, absent, (str(base), "The working tree"))
    return comparison_of(sides, budget.thresholds)

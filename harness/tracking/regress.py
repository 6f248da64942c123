"""The working tree against an earlier commit. Only the methods that the change can reach are timed."""

from collections.abc import Sequence
from contextlib import closing
from dataclasses import replace
from pathlib import Path

from harness.analysis.searches import Measured, searches_in
from harness.analysis.thresholds import Budget
from harness.analysis.verdicts import SAME_CODE, Judged, Verdict, judge, verdict_on_outcome
from harness.revisions.repository import WORKING_TREE, Commit
from harness.revisions.revision import CannotRun
from harness.revisions.subject import Subject
from harness.store.folder import Stored
from harness.store.writer import Writer
from harness.tracking.blame import with_blame
from harness.tracking.compare import Comparison, Sides, comparison_of
from harness.tracking.duel import Duel
from harness.tracking.reach import unreached_in_plugins, unreached_in_vuza
from harness.tracking.rounds import Bench, Wanted, make_results_folder
from vuza.errors import InputError


def against_the_working_tree(
    subject: Subject, base: Commit, budget: Budget, out: Path, accepted: Sequence[str]
) -> Comparison:
    """The timed runs stay in `out`/base and `out`/new, and those that only check an answer in `out`/checked."""
    subject.require_files_in(base, WORKING_TREE)
    make_results_folder(out)
    folders, checked = {base: out / "base", WORKING_TREE: out / "new"}, out / "checked"
    for folder in *folders.values(), checked:
        with closing(Writer(folder)) as writer:
            writer.start_afresh()
    with closing(Bench(subject, WORKING_TREE)) as bench:
        try:
            sides = _measured(bench, base, budget, folders, checked)
        except CannotRun as error:
            raise InputError(str(error)) from None
    return comparison_of(sides, budget, accepted=accepted)


def _measured(bench: Bench, base: Commit, budget: Budget, folders: dict[Commit, Path], checked: Path) -> Sides:
    names, labels = (str(base), "The working tree"), bench.revision(WORKING_TREE).labels
    same = _check_the_unreached(bench, base, budget, checked)
    answers = bench.stored_in(checked) if same else None
    bench.finish([checked])
    untimed = _judged_by_their_answers(answers, same, budget) if answers else []
    if answers and same == labels and not (bench.subject.tracked_plugins and bench.revision(base).labels - same):
        return Sides(answers, answers, untimed, {}, names)
    duel = Duel(bench, budget, base, WORKING_TREE, is_thorough=True, left_out=same)
    stored = duel.measured_into(folders)
    absent = judge(stored[base], stored[WORKING_TREE], budget)[1]
    timed = with_blame(bench, base, WORKING_TREE, duel.judged(stored))
    return Sides(stored[base], stored[WORKING_TREE], timed + untimed, absent, names)


def _check_the_unreached(bench: Bench, base: Commit, budget: Budget, folder: Path) -> frozenset[str]:
    """Run each search of the methods that are the same code on both sides once, and return their labels.

    What a plug-in depends on shows only as it runs. So its first instance goes ahead, which often settles it.
    """
    new, instances = bench.revision(WORKING_TREE), bench.subject.instance_ids

    def check(ids: Sequence[str], labels: frozenset[str]) -> None:
        searches = frozenset((instance, label) for instance in ids for label in labels)
        if searches:
            bench.check_answers(WORKING_TREE, Wanted(searches, watched=True), folder)

    if not bench.subject.tracked_plugins:
        check(instances, same := unreached_in_vuza(bench.subject.repository, base, new, budget.measures))
        return same
    same = unreached_in_plugins(bench.revision(base), new)
    for ids in instances[:1], instances[1:]:
        check(ids, same)
        same = unreached_in_plugins(bench.revision(base), bench.revision(WORKING_TREE))
    return same


def _judged_by_their_answers(stored: Stored, labels: frozenset[str], budget: Budget) -> list[Judged]:
    def verdict_on(now: Measured) -> Verdict:
        found = verdict_on_outcome(now, now, []) or SAME_CODE
        if found.kind == "not judged":
            return replace(SAME_CODE, text=f"same code, which does not finish: {now.timing.failure}")
        return replace(found, detail=f"{now.fault}; the base is the same code") if found.is_regression else found

    return [
        Judged(search, budget.measures[0], now, now, verdict_on(now))
        for search, now in searches_in(stored, by_seed=bool(stored.spec.seeds)).items()
        if search.method in labels
    ]

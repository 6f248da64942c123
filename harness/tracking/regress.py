"""Measuring an earlier commit and the working tree in alternation, so that drift hits both alike."""

from contextlib import closing
from pathlib import Path

from harness.progress import Rounds
from harness.store.folder import Stored
from harness.store.writer import Writer
from harness.tracking.bench import CannotRun, bench_for, make_results_folder
from harness.tracking.repository import WORKING_TREE, Commit
from harness.tracking.subject import Subject
from vuza.errors import InputError


def measure_both(subject: Subject, base: Commit, repeat: int, out: Path) -> tuple[Stored, Stored]:
    """The results of the commit, in `out`/base, and those of the working tree, in `out`/new."""
    subject.require_files_in(base, WORKING_TREE)
    make_results_folder(out)
    folders, stored = {base: out / "base", WORKING_TREE: out / "new"}, {}
    for folder in folders.values():
        with closing(Writer(folder)) as writer:
            writer.start_afresh()
    with bench_for(subject) as bench, closing(Rounds(2 * repeat)) as progress:
        for number in range(1, repeat + 1):
            progress.begin_round(number, repeat)
            for commit in [base, WORKING_TREE] if number % 2 else [WORKING_TREE, base]:
                try:
                    stored[commit] = bench.measure(commit, folders[commit])
                except CannotRun as error:
                    raise InputError(str(error)) from None
                progress.advance()
    return stored[base], stored[WORKING_TREE]

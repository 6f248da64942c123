"""Comparing results and commits. The commands of the same names are thin shells over these functions."""

from collections.abc import Iterable
from contextlib import closing
from pathlib import Path
from typing import Any

from harness.analysis.measures import INSTRUCTIONS, measures_named
from harness.analysis.thresholds import Budget, Thresholds
from harness.api import PathLike, as_paths
from harness.formats.digits import any_number_of_digits
from harness.measuring.instruments.valgrind import require_valgrind
from harness.progress import notes_shown
from harness.results import Results, checked_runs_of
from harness.revisions.repository import Commit
from harness.revisions.subject import Subject
from harness.spec.load import SpecSource
from harness.spec.overrides import Overrides
from harness.store.folder import Stored, read_folder
from harness.store.writer import Writer
from harness.tracking import compare as comparing
from harness.tracking.accepting import accepted_by_commits, accepted_by_flags
from harness.tracking.bisect import Bisection, bisected
from harness.tracking.compare import Comparison
from harness.tracking.history_report import History, written_history
from harness.tracking.regress import against_the_working_tree
from harness.tracking.rounds import Bench, make_results_folder
from harness.tracking.steps import checked_steps
from harness.tracking.timeline import measure_timeline, spread_over
from vuza.errors import InputError
from vuza.logger import notes


def compare(
    base: Results | PathLike,
    new: Results | PathLike,
    *,
    measure: str | Iterable[str] = "time",
    ratio: float | None = None,
    alpha: float = Thresholds.alpha,
    require_all: bool = False,
    accept: str | Iterable[str] = (),
) -> Comparison:
    """Compare two sets of results, search by search.

    A new run that is wrong, disagrees with another method or fails is a regression, whatever the base did. So is one
    that no longer finishes, or has become slower.

    Parameters
    ----------
    base, new : Results, str or path
        The earlier and the later results, or their folders.
    measure : str or list of str, default "time"
        What is compared: any of "time", "cpu", "instructions" and "memory".
    ratio : float, optional
        A cost must rise by more than this factor. The default is 1.3, and for instructions 1.01.
    alpha : float, default 0.01
        The chance of a false alarm about times, for all searches together.
    require_all : bool, default False
        Whether a search that only the base has is a regression.
    accept : str or list of str, optional
        Costs that are no regression, as "METHOD" or "METHOD:INSTANCE", with patterns. They are still shown.

    Returns
    -------
    Comparison

    Raises
    ------
    vuza.InputError
        If a folder holds no results, or if nothing could be judged.

    Examples
    --------
    >>> import harness
    >>> before = harness.run("smoke", out="before", only="r01-A", methods="fillout", report=False)
    >>> after = harness.run("smoke", out="after", only="r01-A", methods="fillout", report=False)
    >>> harness.compare("before", after).regressions
    []
    """
    thresholds, accepted = Thresholds(ratio, alpha, measures_named(measure)), accepted_by_flags(accept)
    with any_number_of_digits():
        return comparing.compare(_stored(base), _stored(new), thresholds, require_all, accepted)


def regress(
    base: str,
    *,
    repo: PathLike | None = None,
    plugins: PathLike | Iterable[PathLike] = (),
    spec: SpecSource = "smoke",
    only: str | Iterable[str] | None = None,
    methods: str | Iterable[str] | None = None,
    timeout: float | str | None = None,
    repeat: int | None = None,
    max_repeat: int | None = None,
    out: PathLike = "results/regress",
    measure: str | Iterable[str] = "time",
    ratio: float | None = None,
    alpha: float = Thresholds.alpha,
    accept: str | Iterable[str] = (),
) -> Comparison:
    """Compare the working tree of a git repository with one of its commits, measuring the two in alternation.

    A method that no change reaches is not timed. Its answers are checked once.

    Parameters
    ----------
    base : str
        The commit, in any form that git reads.
    repo : str or path, optional
        The repository to track. The default is the checkout that this vuza runs from.
    plugins : list of paths, optional
        With `repo`, the plug-in files inside it. They are taken from each commit, with the modules that they import
        from there, and the installed vuza runs them. Without `repo`, files that each commit of vuza runs unchanged.
    spec : str, path or dict, default "smoke"
        What to measure. If it names no method of a tracked plug-in, the plug-in's methods replace its own.
    only, methods, timeout : optional
        As for `harness.run`.
    repeat : int, optional
        How often each commit is measured at least. The default is 7 for times, 3 for memory and 1 for instructions.
    max_repeat : int, optional
        How often at most, while a verdict is not clear. The default is 8 times `repeat`.
    out : str or path, default "results/regress"
        The folder in whose subfolders `base` and `new` the results stay.
    measure, ratio, alpha : optional
        As for `harness.compare`.
    accept : str or list of str, optional
        As for `harness.compare`. The lines "Accept-cost:" in the messages of the commits after `base` are added.

    Returns
    -------
    Comparison

    Raises
    ------
    vuza.InputError
        If the repository, the commit, the plug-in or the spec cannot be used, if a side cannot run, or if nothing
        could be judged.

    Examples
    --------
    In the repository `mine`, the last of three commits has made the plug-in `method.py` lose a class:

    >>> import harness
    >>> found = harness.regress("HEAD~1", repo="mine", plugins="method.py", only="r01-A", repeat=1)
    >>> print(found.regressions[0])
    r01-A, mine: wrong answer (...affine_classes is 1, expected 2; the base was right)
    """
    budget = _budget(measure, ratio, alpha, repeat, max_repeat)
    subject = _subject(repo, plugins, spec, only, methods, timeout)
    commit = subject.repository.commit(base)
    accepted = accepted_by_flags(accept) + accepted_by_commits(subject.repository.messages_after(commit))
    with any_number_of_digits(), notes_shown():
        return against_the_working_tree(subject, commit, budget, Path(out), accepted)


def history(
    span: str,
    *,
    repo: PathLike | None = None,
    plugins: PathLike | Iterable[PathLike] = (),
    spec: SpecSource = "smoke",
    only: str | Iterable[str] | None = None,
    methods: str | Iterable[str] | None = None,
    timeout: float | str | None = None,
    repeat: int | None = None,
    max_repeat: int | None = None,
    commits: int | None = None,
    out: PathLike = "results/history",
    measure: str | Iterable[str] = "time",
    ratio: float | None = None,
    alpha: float = Thresholds.alpha,
) -> History:
    """Measure a range of commits, and find those at which a time, an answer or a counter changes.

    What `out` holds already is reused, so a call can be resumed, and a longer range measures only its new commits.

    Parameters
    ----------
    span : str
        The range, as "A..B". A is measured too, as the starting level. Merges follow their first parent.
    repo, plugins, spec, only, methods, timeout, repeat, max_repeat, measure, ratio, alpha : optional
        As for `harness.regress`. By default a commit is timed 3 times, and 7 times where the time seems to jump.
    commits : int, optional
        Measure only this many commits, spread evenly over the range.
    out : str or path, default "results/history"
        The folder for the runs, the CSV files, the plot and the page.

    Returns
    -------
    History

    Raises
    ------
    vuza.InputError
        If the repository, the range, the plug-in or the spec cannot be used, or if no commit can run.

    Examples
    --------
    In the repository `mine`, the last of three commits has made the plug-in `method.py` lose a class:

    >>> import harness
    >>> found = harness.history("HEAD~1..HEAD", repo="mine", plugins="method.py", only="r01-A", repeat=1)
    >>> [step.text for step in found.steps]
    ['translation_classes changed: 6 -> 4, which is wrong']
    """
    budget, (first, dots, last) = _budget(measure, ratio, alpha, repeat, max_repeat), span.partition("..")
    if not dots or not first or last.startswith("."):
        raise InputError(f"{span!r} is no range of commits; write it as A..B, for example main~10..main")
    if commits is not None and commits < 2:
        raise InputError(f"commits must be 2 or more, not {commits}")
    subject = _subject(repo, plugins, spec, only, methods, timeout)
    chosen = spread_over(_line(subject, first, last or "HEAD"), commits)
    if all(map(subject.lack_in, reversed(chosen))):
        subject.require_files_in(chosen[-1])
    make_results_folder(folder := Path(out))
    with any_number_of_digits(), notes_shown(), closing(Writer(folder)), closing(Bench(subject, chosen[-1])) as bench:
        stored = folder / "runs" / subject.setting()
        timeline = measure_timeline(bench, chosen, budget, stored)
        checked = [
            one for cost in budget.measures for one in checked_steps(timeline.series, cost, bench, budget, stored)
        ]
        return written_history(timeline, checked, budget, folder)


def bisect(
    good: str,
    bad: str,
    *,
    repo: PathLike | None = None,
    plugins: PathLike | Iterable[PathLike] = (),
    spec: SpecSource = "smoke",
    only: str | Iterable[str] | None = None,
    methods: str | Iterable[str] | None = None,
    timeout: float | str | None = None,
    repeat: int | None = None,
    max_repeat: int | None = None,
    out: PathLike | None = None,
    measure: str | Iterable[str] = "time",
    ratio: float | None = None,
    alpha: float = Thresholds.alpha,
) -> Bisection:
    """Find the first commit after a good one that is slower or wrong.

    Parameters
    ----------
    good, bad : str
        An older commit without the fault and a newer one with it, in any form that git reads.
    repo, plugins, spec, only, methods, timeout, repeat, max_repeat, measure, ratio, alpha : optional
        As for `harness.regress`.
    out : str or path, optional
        The folder for the runs. By default they lie in the cache of builds. Either way a call can be resumed.

    Returns
    -------
    Bisection
        Its `culprit` is None if the two commits do not differ, or if only a range can be named.

    Raises
    ------
    vuza.InputError
        If the repository, a commit, the plug-in or the spec cannot be used, or if one of the two ends cannot run.

    Examples
    --------
    In the repository `mine`, the last of three commits has made the plug-in `method.py` lose a class:

    >>> import harness
    >>> print(harness.bisect("HEAD~2", "HEAD", repo="mine", plugins="method.py", only="r01-A").conclusion)
    The first bad commit is ... (Skip the first class). It is confirmed against its parent, ....
    """
    budget = _budget(measure, ratio, alpha, repeat, max_repeat)
    subject = _subject(repo, plugins, spec, only, methods, timeout)
    line = _line(subject, good, bad)
    subject.require_files_in(line[-1], line[0])
    with any_number_of_digits(), notes_shown():
        return bisected(subject, budget, line, None if out is None else Path(out))


def _stored(results: Results | PathLike) -> Stored:
    return checked_runs_of(results).stored if isinstance(results, Results) else read_folder(Path(results))


def _budget(measure: Any, ratio: float | None, alpha: float, repeat: int | None, max_repeat: int | None) -> Budget:
    checked = Overrides.of(repeat=repeat).repeat
    if INSTRUCTIONS in measures_named(measure):
        require_valgrind()
    return Budget(ratio, alpha, measures_named(measure), checked, max_repeat)


def _subject(repo: PathLike | None, plugins: Any, spec: SpecSource, only: Any, methods: Any, timeout: Any) -> Subject:
    overrides = Overrides.of(only=only, methods=methods, timeout=timeout)
    with any_number_of_digits():
        return Subject.of(None if repo is None else Path(repo), as_paths(plugins), spec, overrides)


def _line(subject: Subject, first: str, last: str) -> list[Commit]:
    start = subject.repository.commit(first)
    line = subject.repository.line(start, subject.repository.commit(last))
    if line[0] != start:
        notes.info("%s is no ancestor of %s, so the range starts where they part: %s", first, last, line[0])
    return line

"""Comparing results and commits. The commands of the same names are thin shells over these functions."""

from collections.abc import Iterable
from contextlib import closing
from pathlib import Path
from typing import Any

from harness.analysis.thresholds import Thresholds
from harness.api import PathLike, as_paths
from harness.formats.digits import any_number_of_digits
from harness.progress import notes_shown
from harness.results import Results, checked_runs_of
from harness.spec.load import SpecSource
from harness.spec.overrides import Overrides
from harness.store.folder import Stored, read_folder
from harness.store.writer import Writer
from harness.tracking import compare as comparing
from harness.tracking.bench import bench_for, make_results_folder
from harness.tracking.bisection import Bisection, find_culprit
from harness.tracking.compare import Comparison
from harness.tracking.duel import Duels
from harness.tracking.history_report import History, written_history
from harness.tracking.regress import measure_both
from harness.tracking.repository import Commit
from harness.tracking.steps import changes_in, steps_in_time
from harness.tracking.subject import Subject
from harness.tracking.timeline import measure_timeline, spread_over
from vuza.errors import InputError
from vuza.logger import notes


def compare(
    base: Results | PathLike,
    new: Results | PathLike,
    *,
    ratio: float = Thresholds.ratio,
    alpha: float = Thresholds.alpha,
    require_all: bool = False,
) -> Comparison:
    """Compare two sets of results, search by search.

    A new run that is wrong, disagrees with another method or fails is a regression, whatever the base did. So is one
    that no longer finishes, or has become slower.

    Parameters
    ----------
    base, new : Results, str or path
        The earlier and the later results, or their folders.
    ratio : float, default 1.3
        A slowdown must exceed this ratio of the medians.
    alpha : float, default 0.01
        It must also be significant at this level.
    require_all : bool, default False
        Whether a search that only the base has is a regression.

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
    with any_number_of_digits():
        return comparing.compare(_stored(base), _stored(new), Thresholds(ratio, alpha), require_all)


def regress(
    base: str,
    *,
    repo: PathLike | None = None,
    plugins: PathLike | Iterable[PathLike] = (),
    spec: SpecSource = "smoke",
    only: str | Iterable[str] | None = None,
    methods: str | Iterable[str] | None = None,
    timeout: float | str | None = None,
    repeat: int = 7,
    out: PathLike = "results/regress",
    ratio: float = Thresholds.ratio,
    alpha: float = Thresholds.alpha,
) -> Comparison:
    """Compare the working tree of a git repository with one of its commits, measuring the two in alternation.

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
    repeat : int, default 7
        How often each side is measured.
    out : str or path, default "results/regress"
        The folder in whose subfolders `base` and `new` the results stay.
    ratio : float, default 1.3
        A slowdown must exceed this ratio of the medians.
    alpha : float, default 0.01
        It must also be significant at this level.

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
    thresholds = Thresholds(ratio, alpha)
    subject = _subject(repo, plugins, spec, only, methods, timeout, repeat)
    with any_number_of_digits(), notes_shown():
        sides = measure_both(subject, subject.repository.commit(base), repeat, Path(out))
        return comparing.compare(*sides, thresholds)


def history(
    span: str,
    *,
    repo: PathLike | None = None,
    plugins: PathLike | Iterable[PathLike] = (),
    spec: SpecSource = "smoke",
    only: str | Iterable[str] | None = None,
    methods: str | Iterable[str] | None = None,
    timeout: float | str | None = None,
    repeat: int = 7,
    commits: int | None = None,
    out: PathLike = "results/history",
    ratio: float = Thresholds.ratio,
    alpha: float = Thresholds.alpha,
) -> History:
    """Measure a range of commits, and find those at which a time, an answer or a counter changes.

    What `out` holds already is reused, so a call can be resumed, and a longer range measures only its new commits.

    Parameters
    ----------
    span : str
        The range, as "A..B". A is measured too, as the starting level. Merges follow their first parent.
    repo : str or path, optional
        The repository to track. The default is the checkout that this vuza runs from.
    plugins : list of paths, optional
        With `repo`, the plug-in files inside it. They are taken from each commit, with the modules that they import
        from there, and the installed vuza runs them. Without `repo`, files that each commit of vuza runs unchanged.
    spec : str, path or dict, default "smoke"
        What to measure. If it names no method of a tracked plug-in, the plug-in's methods replace its own.
    only, methods, timeout : optional
        As for `harness.run`.
    repeat : int, default 7
        How often each commit is measured.
    commits : int, optional
        Measure only this many commits, spread evenly over the range.
    out : str or path, default "results/history"
        The folder for the runs, the CSV files, the plot and the page.
    ratio : float, default 1.3
        A slowdown must exceed this ratio of the medians.
    alpha : float, default 0.01
        It must also be significant at this level.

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
    thresholds, (first, dots, last) = Thresholds(ratio, alpha), span.partition("..")
    if not dots or not first or last.startswith("."):
        raise InputError(f"{span!r} is no range of commits; write it as A..B, for example main~10..main")
    if commits is not None and commits < 2:
        raise InputError(f"commits must be 2 or more, not {commits}")
    subject = _subject(repo, plugins, spec, only, methods, timeout, repeat)
    chosen = spread_over(_line(subject, first, last or "HEAD"), commits)
    if all(map(subject.lack_in, reversed(chosen))):
        subject.require_files_in(chosen[-1])
    make_results_folder(folder := Path(out))
    with any_number_of_digits(), notes_shown(), closing(Writer(folder)), bench_for(subject) as bench:
        stored = folder / "runs" / subject.setting()
        timeline = measure_timeline(bench, chosen, repeat, stored)
        steps = [step for search, series in timeline.series.items() for step in changes_in(search, series)]
        steps += steps_in_time(timeline.series, Duels(bench, stored / "duels", repeat, thresholds))
        return written_history(timeline, steps, thresholds, folder)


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
    repeat: int = 7,
    ratio: float = Thresholds.ratio,
    alpha: float = Thresholds.alpha,
) -> Bisection:
    """Find the first commit after a good one that is slower or wrong.

    Parameters
    ----------
    good, bad : str
        An older commit without the fault and a newer one with it, in any form that git reads.
    repo : str or path, optional
        The repository to track. The default is the checkout that this vuza runs from.
    plugins : list of paths, optional
        With `repo`, the plug-in files inside it. They are taken from each commit, with the modules that they import
        from there, and the installed vuza runs them. Without `repo`, files that each commit of vuza runs unchanged.
    spec : str, path or dict, default "smoke"
        What to measure. If it names no method of a tracked plug-in, the plug-in's methods replace its own.
    only, methods, timeout : optional
        As for `harness.run`.
    repeat : int, default 7
        How often each commit is measured at least. A close verdict takes up to four times as many.
    ratio : float, default 1.3
        A slowdown must exceed this ratio of the medians.
    alpha : float, default 0.01
        It must also be significant at this level.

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
    thresholds = Thresholds(ratio, alpha)
    subject = _subject(repo, plugins, spec, only, methods, timeout, repeat)
    line = _line(subject, good, bad)
    subject.require_files_in(line[-1], line[0])
    with any_number_of_digits(), notes_shown(), bench_for(subject) as bench:
        return find_culprit(Duels(bench, bench.scratch / "duels", repeat, thresholds), line)


def _stored(results: Results | PathLike) -> Stored:
    return checked_runs_of(results).stored if isinstance(results, Results) else read_folder(Path(results))


def _subject(
    repo: PathLike | None, plugins: Any, spec: SpecSource, only: Any, methods: Any, timeout: Any, repeat: int
) -> Subject:
    Overrides.of(repeat=repeat)  # it checks the number; the rounds take the place of the spec's repeats
    overrides = Overrides.of(only=only, methods=methods, timeout=timeout)
    with any_number_of_digits():
        return Subject.of(None if repo is None else Path(repo), as_paths(plugins), spec, overrides)


def _line(subject: Subject, first: str, last: str) -> list[Commit]:
    start = subject.repository.commit(first)
    line = subject.repository.line(start, subject.repository.commit(last))
    if line[0] != start:
        notes.info("%s is no ancestor of %s, so the range starts where they part: %s", first, last, line[0])
    return line

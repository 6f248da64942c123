"""What `history` gives back, and the files that it writes."""

import base64
from collections.abc import Iterable, Iterator
from dataclasses import astuple, dataclass, field, fields
from itertools import pairwise
from math import inf
from pathlib import Path
from typing import Any

from harness.analysis import costs
from harness.analysis.checked_runs import CheckedRuns, answer
from harness.analysis.measures import CPU, INSTRUCTIONS, MEASURES, MEMORY
from harness.analysis.searches import Measured
from harness.analysis.thresholds import Thresholds
from harness.analysis.verdicts import factor, memory_growth, mishap_of
from harness.formats.cells import Cell, Content
from harness.formats.csv_text import csv_lines
from harness.formats.table import Table
from harness.reporting.pages.templating import filled
from harness.revisions.repository import Commit
from harness.spec.status import COUNTERS
from harness.tracking.steps import Checked, Step, changes_in, status_of
from harness.tracking.timeline import Series, Timeline
from harness.tracking.wording import counted, hints_in, where_table
from vuza.disk import replace_file
from vuza.methods.csa.method import GUROBI_TERMS

_ANSWERS = ("translation_classes", "affine_classes", "aperiodic_complement")
_COLUMNS = ["commit", "date", "subject", "instance", "method", "seed", "status", "repeats", "median_s", "least_s"]
_COLUMNS += ["greatest_s", *_ANSWERS, *COUNTERS, "message", "cpu_s", "instructions", "peak_rss_mb"]


@dataclass(frozen=True)
class History:
    """What `harness.history` has found.

    Attributes
    ----------
    finding : str
        The outcome in a sentence.
    steps : list
        The changes, the oldest first. Each has `commit` (a full hash), `after` (the measured commit before it),
        `exact` (whether that is its parent), `instance`, `method`, `seed`, `text`, a `kind` ("slower", "faster",
        "answer", "status" or "counter"), and an `outcome` ("wrong", "fixed" or ""). The first two kinds stand for a
        rise and a fall in any `measure`. They have the `ratio` of the new cost to the old, its interval from `low` to
        `high`, and for a rise the functions to blame in `where`.
    undecided : list of str
        The rises that could be neither confirmed nor ruled out, and what could not be measured.
    blocking : list of str
        Those of them that give the exit code 2: an estimate beyond the limit, a count that failed, or a newest commit
        that cannot run.
    commits : list of str
        The full hashes of the commits that were to be measured, the oldest first.
    cannot_run : dict
        Those of them that gave no runs, each with the reason.
    faults : list of str
        The searches that are wrong or fail at the newest commit that ran.
    warnings : list of str
        What a reader must know before relying on the steps or citing the times.
    table
        The steps as a table, which can be printed.
    path : pathlib.Path
        The folder with history.csv, steps.csv, history.png and history.html.

    Examples
    --------
    In the repository `mine`, the last of three commits has made the plug-in `method.py` lose a class:

    >>> import harness
    >>> found = harness.history("HEAD~1..HEAD", repo="mine", plugins="method.py", only="r01-A", repeat=1)
    >>> [(step.kind, step.commit == found.commits[-1]) for step in found.steps]
    [('answer', True)]
    """

    steps: list[Step]
    commits: list[str]
    cannot_run: dict[str, str]
    faults: list[str]
    warnings: list[str]
    table: Table
    path: Path
    finding: str = ""
    undecided: list[str] = field(default_factory=list)
    blocking: list[str] = field(default_factory=list)

    @property
    def regressions(self) -> list[Step]:
        """The steps to a higher cost or a wrong answer."""
        return [step for step in self.steps if step.kind == "slower" or step.outcome == "wrong"]

    @property
    def where(self) -> list[dict[str, Any]]:
        """The functions to blame for all steps, each with its `commit`, `instance` and `method`."""
        return [
            entry | {"commit": step.commit, "instance": step.instance, "method": step.method}
            for step in self.steps
            for entry in step.where
        ]

    def _repr_html_(self) -> str:
        remarks = [*(f"WRONG: {fault}" for fault in self.faults), *self.table.notes, *self.warnings]
        return Table(self.table.title, self.table.header, self.table.rows, remarks)._repr_html_()


def written_history(timeline: Timeline, checked: list[Checked], thresholds: Thresholds, out: Path) -> History:
    from harness.tracking.history_plot import history_plot  # it loads Matplotlib
    from vuza.render.export import as_png_and_pdf

    hashes = [commit.hash for commit in timeline.commits]
    steps = [*changes_in(timeline.series, timeline.commits), *(one.step for one in checked if one.is_confirmed)]
    steps = sorted(steps, key=lambda step: hashes.index(step.commit))
    cannot_run = {commit.hash: reason for commit, reason in timeline.cannot_run.items()}
    faults, unmeasured = _faults_at_the_end(timeline), list(_unmeasured(timeline, thresholds))
    undecided = [one for one in checked if one.is_rise and one.is_open]
    blocking = unmeasured + _sentences(one for one in undecided if one.judged.verdict.may_be_worse)
    warnings = [*_warnings(timeline, thresholds), *_sentences(undecided), *hints_in(one.judged for one in checked)]
    finding = _finding(timeline, steps, faults, len(undecided), bool(unmeasured))
    table, left_open = _steps_table(timeline, steps, thresholds, finding), unmeasured + _sentences(undecided)
    history = History(steps, hashes, cannot_run, faults, warnings, table, out, finding, left_open, blocking)
    checked = [one for one in checked if one.judged.verdict.change]

    replace_file(out / "history.csv", csv_lines([_COLUMNS, *_csv_rows(timeline)]))
    replace_file(out / "steps.csv", csv_lines([[one.name for one in fields(Step)], *map(_step_cells, steps)]))
    pictures = as_png_and_pdf(history_plot(timeline, steps, checked, thresholds.measures, finding))
    for suffix, content in pictures.items():
        replace_file(out / f"history.{suffix}", content)
    png, where = base64.b64encode(pictures["png"]).decode(), where_table(history.where)
    page = filled("history.html", history=history, png=png, where=where, commits=_commits(timeline, thresholds))
    replace_file(out / "history.html", page)
    return history


def _finding(timeline: Timeline, steps: list[Step], faults: list[str], undecided: int, has_gaps: bool) -> str:
    """It counts commits, as one commit can make a step in many searches."""
    commits = {commit.hash: commit for commit in timeline.commits}
    span = f"from {timeline.commits[0].short} to {timeline.commits[-1].short}"
    wrong, fixed = ([step for step in steps if step.outcome == outcome] for outcome in ("wrong", "fixed"))
    rises = [step for step in steps if step.kind == "slower"]

    def place(step: Step) -> str:
        return f"{'at' if step.exact else 'by'} {commits[step.commit]}"

    found = []
    if wrong:
        found.append(f"wrong {place(wrong[0])}" + (f", fixed {place(fixed[-1])}" if fixed and not faults else ""))
    elif faults:
        found.append(f"the newest commit is wrong or fails in {len(faults)} of {len(timeline.series)} searches")
    elif fixed:
        found.append(f"fixed {place(fixed[-1])}")
    if rises:
        worst = max(rises, key=lambda step: step.ratio or 0)
        found.append(f"{worst.text} {place(worst)}")
    if not rises and undecided:
        found.append(f"cannot tell about {counted(undecided, 'possible rise')}")
    elif steps and not found:
        found.append("none to a higher cost or a wrong answer")
    if timeline.commits[-1] in timeline.cannot_run:
        found.append("the newest commit cannot run")
    elif timeline.cannot_run:
        found.append(f"{counted(len(timeline.cannot_run), 'commit')} cannot run")
    elif has_gaps:
        found.append("not everything could be measured")
    changed = len({step.commit for step in steps})
    start = f"Changes at {counted(changed, 'commit')}" if steps else "No steps"
    return f"{start} {span}{': ' if found else ''}{'; '.join(found)}"


def _sentences(checked: Iterable[Checked]) -> list[str]:
    return [f"at {one.after}, {one.judged.sentence}" for one in checked]


def _unmeasured(timeline: Timeline, thresholds: Thresholds) -> Iterator[str]:
    """What leaves it open whether the newest commit is worse."""
    newest = timeline.commits[-1]
    if newest in timeline.cannot_run:
        yield f"the newest commit, {newest}, cannot run: {timeline.cannot_run[newest]}"
    elif all(series[newest].state == "unfinished" for series in timeline.series.values() if newest in series):
        yield f"no search finishes at the newest commit, {newest}"
    for search, series in timeline.series.items():
        for commit, one in series.items():
            why = mishap_of(one)
            if one.state == "finished" and any(costs.level_of(m, one.timing) is None for m in thresholds.measures):
                why = next((run.message for run in one.timing.runs if run.message), "its cost was not measured")
            if why:
                yield f"at {commit}, {one.instance}, {search.label}: {why}"


def _step_cells(step: Step) -> list[object]:
    return [*astuple(step)[:-1], "; ".join(entry["function"] for entry in step.where)]


def _steps_table(timeline: Timeline, steps: list[Step], thresholds: Thresholds, finding: str) -> Table:
    commits = {commit.hash: commit for commit in timeline.commits}
    rows = []
    for step in steps:
        commit = commits[step.commit]
        place = commit.short if step.exact else f"{commits[step.after].short}..{commit.short}"
        method = step.method if step.seed is None else f"{step.method}, seed {step.seed}"
        subject = commit.subject[:50] if step.exact else ""
        change = f"{step.text} (fixed)" if step.outcome == "fixed" else step.text
        rows.append([place, step.instance, method, change, subject, _interval(step)])
    limits = " or ".join(f"{thresholds.limit(measure):g} in {measure.name}" for measure in thresholds.measures)
    notes = [
        f"{len(timeline.stored)} of {len(commits)} commits ran. A change in a cost counts as a step if it exceeds the "
        f"ratio {limits}, and if measuring its two commits again confirms it."
    ]
    if any(not step.exact for step in steps):
        notes.append("A..B means that commits between the two were not judged; `vuza bisect A B` narrows that down.")
    return Table(finding, ["commit", "instance", "method", "change", "subject", "interval"], rows, notes)


def _interval(step: Step) -> str:
    """Of the new cost over the old."""
    if step.measure is None:
        return ""
    return "–".join(factor(inf if end is None else end, MEASURES[step.measure]) for end in (step.low, step.high))


def _faults_at_the_end(timeline: Timeline) -> list[str]:
    newest = list(timeline.stored)[-1]
    at_the_end = {search: series[newest] for search, series in timeline.series.items() if newest in series}
    return [
        f"{one.instance}, {key.label} at {newest.short}: {one.fault}" for key, one in at_the_end.items() if one.fault
    ]


def _warnings(timeline: Timeline, thresholds: Thresholds) -> list[str]:
    warnings = [f"{commit} cannot run: {reason}" for commit, reason in timeline.cannot_run.items()]
    timed = [sum(one.state == "finished" for one in series.values()) for series in timeline.series.values()]
    if untimed := sum(count < 2 for count in timed):
        warnings.append(f"{untimed} of {len(timed)} searches finish at fewer than two commits: no time can be compared")
    for search, series in timeline.series.items():
        name = f"{next(iter(series.values())).instance}, {search.label}"
        if doubted := [commit.short for commit, one in series.items() if one.timing.is_unconfirmed]:
            warnings.append(f"{name}: the answer is unconfirmed at {counted(len(doubted), 'commit')}")
        if spread := max(costs.unsteadiness(one.timing) for one in series.values()):
            warnings.append(f"{name}: {costs.unsteady_note(spread)}")
        finished = {commit: one for commit, one in series.items() if one.state == "finished"}
        for (_, old), (commit, now) in pairwise(finished.items()):
            if MEMORY not in thresholds.measures and (grew := memory_growth(old, now)):
                warnings.append(f"{name}: at {commit} {grew}")
        if INSTRUCTIONS in thresholds.measures:
            uncounted = [commit for commit, one in finished.items() if not costs.values_of(INSTRUCTIONS, one.timing)]
            warnings += [f"{name}: at {commit} the instructions could not be counted" for commit in uncounted]
    if any(GUROBI_TERMS in CheckedRuns(stored).warnings() for stored in timeline.stored.values()):
        warnings.append(GUROBI_TERMS)
    return warnings


def _csv_rows(timeline: Timeline) -> list[list[object]]:
    rows: list[list[object]] = []
    for commit in timeline.commits:
        start = [commit.hash, commit.date, commit.subject]
        if commit in timeline.cannot_run:
            cells = {"status": "cannot_run", "message": timeline.cannot_run[commit]}
            rows.append([*start, *(cells.get(column) for column in _COLUMNS[len(start) :])])
        for search, series in timeline.series.items():
            if one := series.get(commit):
                rows.append([*start, one.instance, search.method, search.seed, *_cells(one)])
    return rows


def _cells(measured: Measured) -> list[object]:
    timing = measured.timing
    times = [run.wall_s or 0 for run in timing.finished]
    found = [getattr(timing.finished[0], column) if times else None for column in (*_ANSWERS, *COUNTERS)]
    spread = [min(times, default=None), max(times, default=None)]
    others = [costs.level_of(measure, timing) for measure in (CPU, INSTRUCTIONS, MEMORY)]
    return [status_of(measured), len(timing.runs), timing.cost, *spread, *found, measured.fault, *others]


def _commits(timeline: Timeline, thresholds: Thresholds) -> Table:
    """A row for each commit and a column for each search."""

    def cell(commit: Commit, series: Series) -> Content:
        if commit in timeline.cannot_run:
            return "cannot run"
        if commit not in series:
            return ""
        timing = series[commit].timing
        spent = ", ".join(costs.shown(measure, timing) for measure in thresholds.measures)
        if not timing.cost:
            return timing.cell
        return Cell(remark=f"{answer(timing.finished[0])} in {spent}", is_wrong=timing.wrong)

    header = [f"{list(series.values())[-1].instance}, {search.label}" for search, series in timeline.series.items()]
    rows = [
        [commit.short, commit.date, commit.subject[:60], *(cell(commit, series) for series in timeline.series.values())]
        for commit in timeline.commits
    ]
    names = ", ".join(measure.name for measure in thresholds.measures)
    note = f"A cell has the translation (affine) classes, and the median {names}. Times are seconds [least–greatest]."
    return Table("The commits", ["commit", "date", "subject", *header], rows, [note])

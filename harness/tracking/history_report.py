"""What `history` gives back, and the files that it writes."""

import base64
from dataclasses import astuple, dataclass, fields
from pathlib import Path

from harness.analysis.checked_runs import CheckedRuns, answer
from harness.analysis.searches import COUNTERS, Measured
from harness.analysis.thresholds import Thresholds
from harness.formats.csv_text import csv_lines
from harness.formats.table import Table
from harness.reporting.pages.templating import filled
from harness.tracking.repository import Commit
from harness.tracking.steps import Step, status_of
from harness.tracking.timeline import Timeline
from vuza.disk import replace_file
from vuza.methods.csa.method import GUROBI_TERMS

_ANSWERS = ("translation_classes", "affine_classes", "aperiodic_complement")
_COLUMNS = ["commit", "date", "subject", "instance", "method", "seed", "status", "repeats", "median_s", "least_s"]
_COLUMNS += ["greatest_s", *_ANSWERS, *COUNTERS, "message"]


@dataclass(frozen=True)
class History:
    """What `harness.history` has found.

    Attributes
    ----------
    steps : list
        The changes, the oldest first. Each has `commit` (a full hash), `after` (the measured commit before it),
        `exact` (whether that is its parent), `instance`, `method`, `seed`, `text`, a `kind` ("slower", "faster",
        "answer", "status" or "counter"), and for the first two kinds the `ratio` of the new time to the old.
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

    def _repr_html_(self) -> str:
        remarks = [*(f"WRONG: {fault}" for fault in self.faults), *self.table.notes, *self.warnings]
        return Table(self.table.title, self.table.header, self.table.rows, remarks)._repr_html_()


def written_history(timeline: Timeline, steps: list[Step], thresholds: Thresholds, out: Path) -> History:
    from harness.tracking.history_plot import history_plot  # it loads Matplotlib
    from vuza.render.export import as_png_and_pdf

    hashes = [commit.hash for commit in timeline.commits]
    steps = sorted(steps, key=lambda step: hashes.index(step.commit))
    cannot_run = {commit.hash: reason for commit, reason in timeline.cannot_run.items()}
    table = _steps_table(timeline, steps, thresholds)
    history = History(steps, hashes, cannot_run, _faults_at_the_end(timeline), _warnings(timeline), table, out)

    replace_file(out / "history.csv", csv_lines([_COLUMNS, *_csv_rows(timeline)]))
    replace_file(out / "steps.csv", csv_lines([[field.name for field in fields(Step)], *map(astuple, steps)]))
    pictures = as_png_and_pdf(history_plot(timeline, steps))
    for suffix, content in pictures.items():
        replace_file(out / f"history.{suffix}", content)
    png = base64.b64encode(pictures["png"]).decode()
    replace_file(out / "history.html", filled("history.html", history=history, png=png, commits=_commits(timeline)))
    return history


def _steps_table(timeline: Timeline, steps: list[Step], thresholds: Thresholds) -> Table:
    commits = {commit.hash: commit for commit in timeline.commits}
    rows = []
    for step in steps:
        commit = commits[step.commit]
        place = commit.short if step.exact else f"{commits[step.after].short}..{commit.short}"
        method = step.method if step.seed is None else f"{step.method}, seed {step.seed}"
        rows.append([place, step.instance, method, step.text, commit.subject[:50] if step.exact else ""])
    notes = [
        f"{len(timeline.stored)} of {len(commits)} commits ran. A step in time exceeds the ratio {thresholds.ratio:g}, "
        f"and was confirmed at the level {thresholds.alpha:g} by measuring its two commits again in alternation."
    ]
    if any(not step.exact for step in steps):
        notes.append("A..B means that commits between the two were not judged; `vuza bisect A B` narrows that down.")
    title = f"{'Steps' if steps else 'No steps'} from {timeline.commits[0].short} to {timeline.commits[-1].short}"
    return Table(title, ["commit", "instance", "method", "change", "subject"], rows, notes)


def _faults_at_the_end(timeline: Timeline) -> list[str]:
    newest = list(timeline.stored)[-1]
    at_the_end = {search: series[newest] for search, series in timeline.series.items() if newest in series}
    return [
        f"{one.instance}, {key.label} at {newest.short}: {one.fault}" for key, one in at_the_end.items() if one.fault
    ]


def _warnings(timeline: Timeline) -> list[str]:
    warnings = [f"{commit} cannot run: {reason}" for commit, reason in timeline.cannot_run.items()]
    timed = [sum(one.state == "finished" for one in series.values()) for series in timeline.series.values()]
    if untimed := sum(count < 2 for count in timed):
        warnings.append(f"{untimed} of {len(timed)} searches finish at fewer than two commits: no time can be compared")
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
    return [status_of(measured), len(timing.runs), timing.seconds, *spread, *found, measured.fault]


def _commits(timeline: Timeline) -> Table:
    """A row for each commit and a column for each search."""

    def cell(commit: Commit, series: dict[Commit, Measured]) -> str:
        if commit in timeline.cannot_run:
            return "cannot run"
        if commit not in series:
            return ""
        timing = series[commit].timing
        return f"{answer(timing.finished[0])} in {timing}" if timing.seconds else str(timing)

    header = [f"{list(series.values())[-1].instance}, {search.label}" for search, series in timeline.series.items()]
    rows = [
        [commit.short, commit.date, commit.subject[:60], *(cell(commit, series) for series in timeline.series.values())]
        for commit in timeline.commits
    ]
    note = "Each cell has the translation (affine) classes, and the seconds: the median, and [least–greatest]."
    return Table("The commits", ["commit", "date", "subject", *header], rows, [note])

"""The results of an experiment, as a program sees them."""

import html
from collections import Counter
from collections.abc import Sequence
from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING, Any

from harness.analysis.checked_runs import CheckedRuns
from harness.formats.table import Table
from harness.reporting.outputs import wanted_plots
from harness.spec.schema import PlotSpec
from harness.store.folder import Stored
from harness.store.rows import FamilyRow, R, Run, Solve
from vuza.errors import InputError
from vuza.methods.registry import suggestion

if TYPE_CHECKING:  # both are slow to load, and a run without a report needs neither
    from matplotlib.figure import Figure
    from pandas import DataFrame


class Results:
    """The runs that a results folder held when it was opened. `harness.run` and `harness.load` give one.

    In the DataFrames a count is never a float. A column of whole numbers has pandas' type `Int64`, or holds Python's
    own integers if they or their sum are too large for that. A missing number is `pandas.NA`.

    Attributes
    ----------
    path : pathlib.Path
        The results folder.
    runs, iterations, families : pandas.DataFrame
        The rows of runs.csv, iterations.csv and families.csv.
    faults : list of str
        What is wrong with the stored runs. Empty unless a run gave a wrong answer or failed.
    requested_faults : list of str
        Those of the faults that concern the runs which `harness.run` was asked for. The folder may hold others too.
    findings : list of str
        What the runs show, in a few sentences.
    warnings : list of str
        What a reader must know before citing the times.
    manifest : dict
        The spec and the provenance, as in manifest.json.
    tables : dict
        The tables of the report, by the name of their files. Each can be printed, and has `header` and `rows`.

    Examples
    --------
    >>> import harness
    >>> results = harness.run("smoke", out="results/mine", only="r01-A", methods="fillout", report=False)
    >>> results.runs[["instance", "method", "translation_classes"]]
      instance   method  translation_classes
    0    r01-A  fillout                    6
    >>> results.faults
    []
    """

    def __init__(self, stored: Stored, requested_faults: list[str] | None = None) -> None:
        self._checked = CheckedRuns(stored)
        self.path: Path = stored.path
        self.manifest: dict[str, Any] = stored.manifest
        self.faults = [finding.text for finding in self._checked.findings]
        self.requested_faults = self.faults if requested_faults is None else requested_faults
        self.warnings = self._checked.warnings()

    @cached_property
    def runs(self) -> "DataFrame":
        return _frame(Run, self._checked.runs)

    @cached_property
    def iterations(self) -> "DataFrame":
        return _frame(Solve, self._checked.stored.details.solves)

    @cached_property
    def families(self) -> "DataFrame":
        return _frame(FamilyRow, self._checked.stored.details.families)

    @cached_property
    def tables(self) -> dict[str, Table]:
        from harness.reporting.tables.files import tables_of

        return tables_of(self._checked)

    @cached_property
    def findings(self) -> list[str]:
        from harness.reporting.findings import findings_of

        return findings_of(self._checked)

    def plot(self, name: str = "cactus") -> "Figure":
        """Draw a plot of the report as a Matplotlib figure.

        Parameters
        ----------
        name : str, default "cactus"
            The name of one of the spec's plots, or a kind: "scatter", "cactus", "tail", "scaling", "wins", "seeds",
            "canons", "profile" or "ladders".

        Returns
        -------
        matplotlib.figure.Figure

        Raises
        ------
        vuza.InputError
            If the name is unknown, or these runs give the plot nothing to show.

        Examples
        --------
        >>> import harness
        >>> results = harness.run("smoke", out="results/mine", only="r01-A", methods="fillout", report=False)
        >>> results.plot("cactus").axes[0].get_xlabel()
        'instances solved'
        """
        from harness.reporting.plots.kinds import PLOTS

        known = {kind: PlotSpec.model_validate(kind) for kind in PLOTS} | wanted_plots(self._checked.spec)
        if name not in known:
            raise InputError(f"there is no plot {name!r}{suggestion(name, known)}")
        plot = known[name]
        if (figure := PLOTS[plot.kind].draw(self._checked.measured_by(plot.measure), plot)) is None:
            raise InputError(f"these runs give the plot {name!r} nothing to show")
        return figure

    def __repr__(self) -> str:
        statuses = Counter(run.status for run in self._checked.runs)
        counts = ", ".join(f"{count} {status}" for status, count in statuses.items()) or "no runs"
        return f"<Results in {self.path}: {counts}; {len(self.faults)} faults>"

    def _repr_html_(self) -> str:
        """The faults first, then the spec's first table that has rows, then the warnings."""
        faults = "".join(f"<p><b>WRONG:</b> {html.escape(fault)}</p>" for fault in self.faults)
        table = next((table._repr_html_() for table in self.tables.values() if table.rows), "")
        remarks = "".join(f"<p><small>{html.escape(remark)}</small></p>" for remark in [*self.warnings, repr(self)])
        return faults + table + remarks


def checked_runs_of(results: Results) -> CheckedRuns:
    """The rows behind the DataFrames, for the rest of the harness."""
    return results._checked


def _frame(kind: type[R], rows: Sequence[R]) -> "DataFrame":
    from harness.store.frames import frame_of

    return frame_of(kind, rows)

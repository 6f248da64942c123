"""The single runs behind the cells of a report, as data for its script."""

import json
from collections.abc import Iterable
from contextlib import suppress
from pathlib import Path
from typing import Any

from harness.analysis.checked_runs import CheckedRuns, answer
from harness.formats.csv_text import cell_text
from harness.privacy import Mask
from harness.store.folder import LOGS
from harness.store.rows import Run

_COLUMNS = ["seed", "repeat", "status", "answer", "time (s)", "memory (MB)", "started", "load", "options", "message"]
_END_OF_A_LOG, _ALL_LOGS = 2000, 2_000_000  # bytes


def single_runs(results: CheckedRuns, searches: Iterable[tuple[str, str]]) -> dict[str, Any]:
    """For each instance and method its runs, whose cells are places in one list of texts, as many of them repeat."""
    texts: dict[str, int] = {}
    logs = _Logs(results.stored.path / LOGS)
    listed = [
        [*search, [[texts.setdefault(cell, len(texts)) for cell in (*_cells(run), logs.end_of(run))] for run in runs]]
        for search in searches
        for runs in [results.timing(*search).runs]
    ]
    return {"columns": _COLUMNS, "searches": listed, "texts": list(texts)}


def _cells(run: Run) -> list[str]:
    figures = [f"{value:.4g}" if value is not None else "" for value in (run.wall_s, run.peak_rss_mb)]
    known = [cell_text(run.seed), str(run.repeat), run.status, str(answer(run))]
    return [*known, *figures, run.started[:19], cell_text(run.load), options_text(run.options), run.message]


def options_text(options: str) -> str:
    """The options without the seed, which differs from run to run."""
    with suppress(ValueError, AttributeError):
        return ", ".join(f"{key}={json.dumps(value)}" for key, value in json.loads(options).items() if key != "seed")
    return options


class _Logs:
    """Gives the end of each log while there is room in the page, and after that only its name."""

    def __init__(self, folder: Path) -> None:
        self._folder, self._room = folder, _ALL_LOGS
        self._mask = Mask()  # for the logs of older formats

    def end_of(self, run: Run) -> str:
        file, end = self._folder / Path(run.log).name, b""
        if run.log and self._room > 0 and not file.is_symlink():
            with suppress(OSError):
                end = self._mask.hide_bytes(file.read_bytes()[-2 * _END_OF_A_LOG :])[-_END_OF_A_LOG:]
        self._room -= len(end)
        return f"The end of {LOGS}/{run.log}:\n{end.decode(errors='replace')}" if run.log else ""

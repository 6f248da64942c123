"""A comment for a pull request: the verdict, what changed and by how much, and where."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass

from harness.analysis.checked_runs import Timing
from harness.analysis.costs import amount, shown
from harness.analysis.measures import TIME
from harness.analysis.searches import changed_counters
from harness.analysis.verdicts import Judged
from harness.formats.table import Table, markdown_text
from harness.tracking.bisect import Bisection
from harness.tracking.compare import Comparison
from harness.tracking.history_report import History
from harness.tracking.wording import where_table

_MOST_BYTES = 65_000
"""GitHub refuses a comment of more than 65,536 characters."""
_MOST_ROWS, _LONGEST_TEXT = 100, 500
_ORDER = ("worse", "cannot tell", "no worse")
_FOLDED = ("same", "same code")
_SAID_BY_THE_TABLE = ("slower", "stopped")


def markdown_of(found: Comparison | History | Bisection) -> str:
    """As many rows of each table and list as GitHub has room for."""
    most_rows = _MOST_ROWS
    while len((text := _Comment(most_rows).of(found)).encode()) > _MOST_BYTES and most_rows:
        most_rows //= 2
    return text


@dataclass(frozen=True)
class _Comment:
    most_rows: int

    def of(self, found: Comparison | History | Bisection) -> str:
        is_worse = bool(found.regressions)
        if isinstance(found, Comparison):
            in_table = {one.sentence for one in found.judged if one.verdict.kind in _SAID_BY_THE_TABLE}
            faults = self._list(text for text in [*found.regressions, *found.blocking] if text not in in_table)
            heading, blocks = found.finding, [_short(found.sides + "."), faults, *self._rows(found.judged)]
        elif isinstance(found, History):
            is_worse |= bool(found.faults)
            heading, blocks = found.finding, [self._list(found.faults), self._grid(found.table)]
        else:
            skipped = [f"passed over {commit[:7]}: {reason}" for commit, reason in found.skipped.items()]
            heading, blocks = found.conclusion, [*self._rows(found.judged), self._list(skipped)]
        if found.where:
            blocks += ["**Where the cost grew**", self._grid(where_table(found.where))]
        mark = "❌" if is_worse else "❓" if found.undecided else "✅"
        blocks = [f"### {mark} {_short(heading)}", *blocks, self._list(f"Warning: {text}" for text in found.warnings)]
        return "\n\n".join(filter(None, blocks)) + "\n"

    def _rows(self, judged: Sequence[Judged]) -> list[str]:
        """What needs a look comes first. The rest is folded."""
        ordered = sorted(judged, key=lambda one: (_ORDER.index(one.verdict.judgement), -one.ratio))
        blocks = [self._grid(_table([one for one in ordered if one.verdict.kind not in _FOLDED]))]
        if unchanged := [one for one in ordered if one.verdict.kind in _FOLDED]:
            summary = f"<summary>{len(unchanged)} with no change</summary>"
            blocks.append(f"<details>{summary}\n\n{self._grid(_table(unchanged))}\n\n</details>")
        return blocks

    def _grid(self, table: Table) -> str:
        if not table.rows:
            return ""
        rows = [[cell[:_LONGEST_TEXT] for cell in row] for row in table.rows[: self.most_rows]]
        return Table("", table.header, rows).markdown_grid() + self._left_out(len(table.rows), "rows")

    def _list(self, texts: Iterable[str]) -> str:
        lines = [f"- {_short(text)}" for text in texts]
        return "\n".join(lines[: self.most_rows]) + self._left_out(len(lines), "lines")

    def _left_out(self, count: int, noun: str) -> str:
        return f"\n\nAnd {count - self.most_rows} more {noun}." if count > self.most_rows else ""


def _table(judged: Sequence[Judged]) -> Table:
    header = ["instance", "method", "measure", "verdict", "interval", "base", "new", "counters"]
    rows = [
        [one.now.instance, one.search.label, one.measure.name, one.verdict.text, one.interval]
        + [_cost(one, side.timing) for side in (one.old, one.now)]
        + [changed_counters(one.old, one.now)]
        for one in judged
    ]
    kept = len(header) if any(row[-1] for row in rows) else -1
    return Table("", header[:kept], [row[:kept] for row in rows])


def _cost(one: Judged, timing: Timing) -> str:
    if one.is_same_code:
        return ""
    return amount(timing.cost, "s") if one.measure is TIME and timing.cost is not None else shown(one.measure, timing)


def _short(text: str) -> str:
    return markdown_text(text[:_LONGEST_TEXT])

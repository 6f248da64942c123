"""A comment for a pull request: the verdict, what changed and by how much, and where."""

from collections.abc import Iterable, Mapping, Sequence
from typing import Any

from harness.formats.table import Table, markdown_text
from harness.tracking.bisect import Bisection
from harness.tracking.compare import Comparison
from harness.tracking.history_report import History
from harness.tracking.wording import where_table

_MOST_ROWS = 100
"""GitHub refuses a comment of more than 65,536 characters."""
_ORDER = ("worse", "cannot tell", "no worse")


def markdown_of(found: Comparison | History | Bisection) -> str:
    if isinstance(found, Comparison):
        is_worse, is_open = bool(found.regressions), bool(found.undecided)
        heading, blocks = found.finding, [markdown_text(found.sides + "."), *_rows(found.rows)]
        blocks.insert(1, _list(text for text in found.regressions if not text.endswith(_verdicts(found.rows))))
    elif isinstance(found, History):
        is_worse, is_open = bool(found.faults or found.regressions), bool(found.undecided)
        heading, blocks = found.finding, [_list(found.faults), _grid(found.table)]
    else:
        is_worse, is_open = bool(found.regressions), bool(found.undecided)
        skipped = [f"passed over {commit[:7]}: {reason}" for commit, reason in found.skipped.items()]
        heading, blocks = found.conclusion, [*_rows(found.rows), _list(skipped)]
    if found.where:
        blocks += ["**Where the cost grew**", _grid(where_table(found.where))]
    mark = "❌" if is_worse else "❓" if is_open else "✅"
    blocks = [f"### {mark} {markdown_text(heading)}", *blocks, _list(f"Warning: {text}" for text in found.warnings)]
    return "\n\n".join(filter(None, blocks)) + "\n"


def _rows(rows: Sequence[Mapping[str, Any]]) -> list[str]:
    """What needs a look comes first. The rest is folded."""
    ordered = sorted(rows, key=lambda row: (_ORDER.index(row["outcome"]), -(row["figures"]["ratio"] or 0)))
    unchanged = [row for row in ordered if row["verdict"] == "no change"]
    blocks = [_grid(_table([row for row in ordered if row["verdict"] != "no change"]))]
    if unchanged:
        summary = f"<summary>{len(unchanged)} with no change</summary>"
        blocks.append(f"<details>{summary}\n\n{_grid(_table(unchanged))}\n\n</details>")
    return blocks


def _table(rows: Sequence[Mapping[str, Any]]) -> Table:
    keys = ["instance", "method", "measure", "verdict", "interval", "base", "new"]
    if any(row["counters"] for row in rows):
        keys.append("counters")
    cells = [[_cell(row, key) for key in keys] for row in rows]
    return Table("", keys, cells)


def _cell(row: Mapping[str, Any], key: str) -> str:
    if key in ("base", "new") and row["measure"] == "time" and row["figures"][key] is not None:
        return f"{row[key].split()[0]} s"
    return str(row[key])


def _verdicts(rows: Sequence[Mapping[str, Any]]) -> tuple[str, ...]:
    """A sentence that ends in one of these says no more than the table."""
    return tuple(row["verdict"] for row in rows)


def _grid(table: Table) -> str:
    if not table.rows:
        return ""
    left_out = f"\n\nAnd {len(table.rows) - _MOST_ROWS} more rows." if len(table.rows) > _MOST_ROWS else ""
    return Table("", table.header, table.rows[:_MOST_ROWS]).markdown_grid() + left_out


def _list(texts: Iterable[str]) -> str:
    return "\n".join(f"- {markdown_text(text[:500])}" for text in list(texts)[:_MOST_ROWS])

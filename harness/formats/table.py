"""A table, and its forms: terminal, CSV, Markdown and LaTeX. A user's text stays text in each."""

import html
import re
import textwrap
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property

from harness.formats.cells import Cell, Content, as_cell
from harness.formats.csv_text import csv_lines
from harness.formats.latex import latex_table
from harness.formats.panels import panels_of


@dataclass(frozen=True)
class Table:
    """A table. `print` shows it, and so does a notebook. `rows` has the text of its cells."""

    title: str
    header: list[str]
    contents: Sequence[Sequence[Content]]
    notes: list[str] = field(default_factory=list)
    for_terminal: bool = True

    @cached_property
    def cells(self) -> list[list[Cell]]:
        return [list(map(as_cell, row)) for row in self.contents]

    @cached_property
    def rows(self) -> list[list[str]]:
        return [list(map(str, row)) for row in self.cells]

    @property
    def marked_rows(self) -> list[list[str]]:
        return [[cell.marked for cell in row] for row in self.cells]

    def without_empty_columns(self) -> "Table":
        kept = [j for j in range(len(self.header)) if not self.rows or any(row[j] for row in self.rows)]
        contents = [[row[j] for j in kept] for row in self.cells]
        return replace(self, header=[self.header[j] for j in kept], contents=contents)

    def without_notes_in(self, sentences: Iterable[str]) -> "Table":
        """The table without the notes that these sentences say too."""
        said = " ".join(sentences)
        return replace(self, notes=[note for note in self.notes if note not in said])

    def text(self, width: int) -> str:
        """The table for a terminal. Columns that do not fit the width continue below."""
        grid = [self.header, *self.marked_rows]
        widths = [max(len(row[column]) for row in grid) for column in range(len(self.header))]
        panels = panels_of(self.rows, widths, width)
        ruled = [self.header, ["-" * size for size in widths], *grid[1:]]
        blocks = [
            "\n".join("  ".join(row[c].ljust(widths[c]) for c in panel).rstrip() for row in ruled) for panel in panels
        ]
        blocks = blocks if self.rows else []
        notes = ["\n".join(textwrap.fill(note, width) for note in self.notes)] if self.notes else []
        return "\n\n".join([self.title, *blocks, *notes]) + "\n"

    def __str__(self) -> str:
        return self.text(120)

    def _repr_html_(self) -> str:
        """The table as a notebook shows it."""
        header = "".join(f"<th>{html.escape(cell)}</th>" for cell in self.header)
        rows = ["".join(f"<td>{html.escape(cell)}</td>" for cell in row) for row in self.marked_rows]
        grid = f"<thead><tr>{header}</tr></thead><tbody>{''.join(f'<tr>{row}</tr>' for row in rows)}</tbody>"
        notes = "".join(f"<p><small>{html.escape(note)}</small></p>" for note in self.notes)
        return f"<p><b>{html.escape(self.title)}</b></p><table>{grid}</table>{notes}"

    def csv(self) -> bytes:
        return csv_lines([self.header, *self.rows])

    def markdown(self) -> str:
        return "\n\n".join([f"**{_markdown(self.title)}**", self._grid(_markdown), *map(_markdown, self.notes)]) + "\n"

    def markdown_grid(self) -> str:
        """The cells alone, for a comment on GitHub."""
        return self._grid(markdown_text)

    def _grid(self, escaped: Callable[[str], str]) -> str:
        rows = [[escaped(cell) for cell in row] for row in [self.header, *self.marked_rows]]
        rows.insert(1, ["---"] * len(self.header))
        return "\n".join(f"| {' | '.join(row)} |" for row in rows)

    def numbers(self) -> bytes:
        """As CSV in which each figure of a cell has a column of its own, and is not rounded."""
        columns: list[list[object]] = []
        for place, name in enumerate(self.header):
            cells = [row[place].parts for row in self.cells]
            parts = dict.fromkeys(part for cell in cells for part in cell)
            if parts.keys() <= {"remark"}:
                columns.append([name, *(row[place] for row in self.rows)])
                continue
            for part in sorted(parts, key=lambda part: part != "value"):
                columns.append([name if part == "value" else f"{name} {part}", *(cell.get(part) for cell in cells)])
        return csv_lines(zip(*columns, strict=True), rounded=False)

    def latex(self, label: str = "") -> str:
        """One `table` environment or more, which need the packages booktabs and graphicx."""
        return latex_table(self.title, label or self.title, self.header, self.cells, self.notes)


def braces(members: Iterable[int]) -> str:
    return "{" + ",".join(map(str, members)) + "}"


def markdown_text(text: str) -> str:
    r"""Text that stays text in a comment on GitHub: on one line, and with no mention, link or emoji.

    >>> print(markdown_text("1. fix #7\nfor @me"))
    1\. fix #&#8288;7 for @&#8288;me
    """
    inline = re.sub(r"(?:[@#]|:(?=[\w/+-])|\bwww)(?!$)", r"\g<0>&#8288;", _markdown(" ".join(text.split())))
    return re.sub(r"^(\d+(?=[.)] )|(?=[>#+=-]))", r"\1\\", inline)


def _markdown(text: str) -> str:
    return re.sub(r"[\\`*\[\]<|&$~]|(?<![^\W_])_|_(?![^\W_])", r"\\\g<0>", text)

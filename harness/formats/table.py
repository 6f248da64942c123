"""A table of text, and its forms: terminal, CSV, Markdown and LaTeX. Every cell stays text in each."""

import html
import re
import textwrap
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, field, replace

from harness.formats.csv_text import csv_lines
from harness.formats.latex import latex_table
from harness.formats.plain_numbers import plain_numbers


@dataclass(frozen=True)
class Table:
    """A table of text. `print` shows it, and so does a notebook."""

    title: str
    header: list[str]
    rows: list[list[str]]
    notes: list[str] = field(default_factory=list)
    marks: frozenset[tuple[int, int]] = frozenset()
    """The row and column of each cell that a note refers to. It gets an asterisk, except in CSV."""
    for_terminal: bool = True
    best: frozenset[tuple[int, int]] = frozenset()
    """The cells that are set in bold."""
    searches: Mapping[tuple[int, int], tuple[str, str]] = field(default_factory=dict, repr=False)
    """For each cell that sums up runs, their instance and method."""

    @property
    def marked_rows(self) -> list[list[str]]:
        return [
            [f"{cell}*" if (i, j) in self.marks else cell for j, cell in enumerate(row)]
            for i, row in enumerate(self.rows)
        ]

    def without_empty_columns(self) -> "Table":
        kept = [j for j in range(len(self.header)) if not self.rows or any(row[j] for row in self.rows)]
        places = {old: new for new, old in enumerate(kept)}
        marks, best = (frozenset((i, places[j]) for i, j in cells if j in places) for cells in (self.marks, self.best))
        searches = {(i, places[j]): search for (i, j), search in self.searches.items() if j in places}
        header, *rows = ([row[j] for j in kept] for row in [self.header, *self.rows])
        return replace(self, header=header, rows=rows, marks=marks, best=best, searches=searches)

    def without_notes_in(self, sentences: Iterable[str]) -> "Table":
        """The table without the notes that these sentences say too."""
        said = " ".join(sentences)
        return replace(self, notes=[note for note in self.notes if note not in said])

    def text(self, width: int) -> str:
        """The table for a terminal.

        Columns that do not fit the width continue below, beside those that name the rows, unless they are empty.
        """
        grid = [self.header, *self.marked_rows]
        widths = [max(len(row[column]) for row in grid) for column in range(len(self.header))]
        names = self._naming_columns()
        panels = [[*names]]
        for column in range(len(names), len(widths)):
            if panels[-1] != names and sum(widths[c] + 2 for c in panels[-1]) + widths[column] > width:
                panels.append([*names])
            panels[-1].append(column)
        continued = [[c for c in panel[len(names) :] if any(row[c] for row in grid[1:])] for panel in panels[1:]]
        panels[1:] = [[*names, *columns] for columns in continued if columns]
        ruled = [self.header, ["-" * size for size in widths], *grid[1:]]
        blocks = [
            "\n".join("  ".join(row[c].ljust(widths[c]) for c in panel).rstrip() for row in ruled) for panel in panels
        ]
        blocks = blocks if self.rows else []
        notes = ["\n".join(textwrap.fill(note, width) for note in self.notes)] if self.notes else []
        return "\n\n".join([self.title, *blocks, *notes]) + "\n"

    def _naming_columns(self) -> list[int]:
        """The first column, and the second too if it tells rows apart that begin alike."""
        alone, together = ({tuple(row[:count]) for row in self.rows} for count in (1, 2))
        return [0, 1] if len(together) > len(alone) else [0]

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
        """As CSV in which each figure of a cell has a column of its own."""
        return csv_lines(plain_numbers(self.header, self.rows))

    def latex(self, label: str = "") -> str:
        """A `table` environment, which needs the packages booktabs and graphicx."""
        return latex_table(self.title, label or self.title, [self.header, *self.marked_rows], self.notes, self.best)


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

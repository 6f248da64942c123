"""A table as LaTeX that can be pasted into a paper."""

import re
import textwrap
import unicodedata
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from harness.formats.cells import Cell
from harness.formats.panels import panels_of

_ESCAPES = {character: "\\" + character for character in "&%$#_{}"} | {
    "\\": r"\textbackslash{}",
    "~": r"\textasciitilde{}",
    "^": r"\textasciicircum{}",
    "|": r"\textbar{}",
    "<": r"\textless{}",
    ">": r"\textgreater{}",
    "[": "{[}",
    "]": "{]}",
    "*": "{*}",
    "≥": r"$\geq$",
    "≤": r"$\leq$",
    "–": "--",
    "²": r"$^2$",
    "Ł": r"\L{}",
}
_WIDTH, _HEIGHT = 96, 48
"""The characters and the lines that fit a page of the class article, in a footnote's size or a little less."""
_NARROWEST_HEAD, _LINES_FOR_RULES = 10, 3


@dataclass(frozen=True)
class _Block:
    lines: list[str]
    height: int


def latex_table(
    title: str, label: str, header: Sequence[str], rows: Sequence[Sequence[Cell]], notes: Sequence[str]
) -> str:
    """Columns that do not fit the line continue below, and rows that do not fit the page in a further `table`."""
    blocks = list(_grids(header, rows))
    blocks += [_Block([rf"\par{{{escaped(note)}\par}}"], len(note) // (_WIDTH - 10) + 1) for note in notes]
    pages: list[list[_Block]] = [[]]
    for block in blocks:
        if pages[-1] and sum(earlier.height for earlier in pages[-1]) + block.height > _HEIGHT:
            pages.append([])
        pages[-1].append(block)
    name = "tab:" + re.sub(r"[^A-Za-z0-9.-]+", "-", label)
    lines = [r"% Needs \usepackage{booktabs,graphicx}."]
    for number, page in enumerate(pages):
        caption = rf"Table~\ref{{{name}}}, continued\par\smallskip" if number else ""
        lines += [r"\begin{table}[htbp]\centering", caption or rf"\caption{{{escaped(title)}}}\label{{{name}}}"]
        lines += [r"\footnotesize\setlength{\tabcolsep}{4pt}", *(line for block in page for line in block.lines)]
        lines.append(r"\end{table}")
    return "\n".join(lines) + "\n"


def escaped(text: str) -> str:
    """pdfLaTeX stops at a character that it has no glyph for, so those beyond Latin-1 are spelt out."""
    return "".join(
        _ESCAPES.get(c, c if ord(c) < 256 else f"{{[}}U+{ord(c):04X}{{]}}") for c in unicodedata.normalize("NFC", text)
    )


def _grids(header: Sequence[str], rows: Sequence[Sequence[Cell]]) -> Iterator[_Block]:
    columns = [[row[place] for row in rows] for place in range(len(header))]
    is_numeric = [2 * sum(c.value is not None for c in own) > sum(bool(str(c)) for c in own) for own in columns]
    widths = [_width(own, numeric) for own, numeric in zip(columns, is_numeric, strict=True)]
    heads = [
        textwrap.wrap(head, max(width, _NARROWEST_HEAD), break_long_words=False)
        for head, width in zip(header, widths, strict=True)
    ]
    widths = [max([width, *map(len, head)]) for head, width in zip(heads, widths, strict=True)]
    top = _LINES_FOR_RULES + max(map(len, heads))
    for panel in panels_of([list(map(str, row)) for row in rows], widths, _WIDTH):
        for start in range(0, len(rows) or 1, _HEIGHT - top):
            body = [[_cell(row[c], is_numeric[c]) for c in panel] for row in rows[start : start + _HEIGHT - top]]
            lines = [
                r"\par\resizebox{\ifdim\width>\linewidth\linewidth\else\width\fi}{!}{%",
                rf"\begin{{tabular}}{{{''.join('r@{}l' if is_numeric[c] else 'l' for c in panel)}}}",
                *(r"\toprule", _row([_head(heads[c], is_numeric[c]) for c in panel]), r"\midrule", *map(_row, body)),
                r"\bottomrule\end{tabular}}\par\smallskip",
            ]
            yield _Block(lines, top + len(body))


def _width(cells: list[Cell], is_numeric: bool) -> int:
    halves = [_halves(cell) for cell in cells if is_numeric and cell.value is not None]
    aligned = sum(max(map(len, side)) for side in zip(*halves, strict=True))
    return max([aligned, *(len(cell.marked) for cell in cells)])


def _halves(cell: Cell) -> tuple[str, str]:
    """A column of numbers is set as two, which meet at the decimal point."""
    whole, point, fraction = cell.lead.partition(".")
    return whole, point + fraction + cell.rest + ("*" if cell.has_note else "")


def _head(lines: list[str], is_numeric: bool) -> str:
    text = r" \\ ".join(map(escaped, lines))
    text = rf"\begin{{tabular}}[b]{{@{{}}c@{{}}}}{text}\end{{tabular}}" if len(lines) > 1 else text
    return _across(text) if is_numeric else text


def _cell(cell: Cell, is_numeric: bool) -> str:
    if is_numeric and cell.value is None:
        return _across(escaped(cell.marked))
    parts = [re.sub("^ ", "~", escaped(part)) for part in (_halves(cell) if is_numeric else [cell.marked])]
    return " & ".join(rf"\textbf{{{part}}}" if cell.is_best and part else part for part in parts)


def _across(latex: str) -> str:
    return rf"\multicolumn{{2}}{{c}}{{{latex}}}"


def _row(cells: list[str]) -> str:
    return " & ".join(cells) + r" \\"

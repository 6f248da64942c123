"""A table as LaTeX that can be pasted into a paper."""

import re
import unicodedata
from collections.abc import Container, Sequence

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
_UP_TO_THE_POINT = re.compile(r"[<>≥≤]? ?(\d+(?![\d,A-Za-z])|(?=\.\d))")


def latex_table(
    title: str, label: str, grid: Sequence[Sequence[str]], notes: Sequence[str], best: Container[tuple[int, int]]
) -> str:
    """The first row of the grid is the header. The table shrinks to the width of the line if it must.

    A column of numbers is set as two, which meet at the decimal point.
    """
    header, *rows = grid
    is_numeric = [_holds_numbers([row[column] for row in rows]) for column in range(len(header))]
    heads = [_across(cell) if numeric else escaped(cell) for cell, numeric in zip(header, is_numeric, strict=True)]
    body = [
        [_cell(cell, is_numeric[column], (place, column) in best) for column, cell in enumerate(row)]
        for place, row in enumerate(rows)
    ]
    lines = [
        r"% Needs \usepackage{booktabs,graphicx}.",
        r"\begin{table}\centering",
        rf"\caption{{{escaped(title)}}}\label{{tab:{re.sub(r'[^A-Za-z0-9.-]+', '-', label)}}}",
        r"\resizebox{\ifdim\width>\linewidth\linewidth\else\width\fi}{!}{%",
        rf"\begin{{tabular}}{{{''.join('r@{}l' if numeric else 'l' for numeric in is_numeric)}}}",
        *(r"\toprule", _row(heads), r"\midrule", *map(_row, body), r"\bottomrule"),
        r"\end{tabular}}",
        *(rf"\par{{\footnotesize {escaped(note)}\par}}" for note in notes),
        r"\end{table}",
    ]
    return "\n".join(lines) + "\n"


def escaped(text: str) -> str:
    """pdfLaTeX stops at a character that it has no glyph for, so those beyond Latin-1 are spelt out."""
    return "".join(
        _ESCAPES.get(c, c if ord(c) < 256 else f"{{[}}U+{ord(c):04X}{{]}}") for c in unicodedata.normalize("NFC", text)
    )


def _holds_numbers(cells: list[str]) -> bool:
    return 2 * sum(bool(_UP_TO_THE_POINT.match(cell)) for cell in cells) > sum(map(bool, cells))


def _cell(text: str, is_numeric: bool, is_best: bool) -> str:
    number = _UP_TO_THE_POINT.match(text)
    if is_numeric and not number:
        return _across(text)
    parts = [text[: number.end()], text[number.end() :]] if is_numeric and number else [text]
    parts = [re.sub("^ ", "~", escaped(part)) for part in parts]
    return " & ".join(rf"\textbf{{{part}}}" if is_best and part else part for part in parts)


def _across(text: str) -> str:
    return rf"\multicolumn{{2}}{{c}}{{{escaped(text)}}}"


def _row(cells: list[str]) -> str:
    return " & ".join(cells) + r" \\"

"""The figures that a spec quotes from a paper. They are read once, and shown as they are written."""

import re

from harness.formats.cells import Cell


def printed_time(text: str | None) -> Cell:
    """A time such as `0.10`, or a time limit such as `>3600`. Any other text is only a remark.

    >>> cell = printed_time(">3600")
    >>> cell.value, cell.bound, str(printed_time("0.10"))
    (3600.0, '>', '0.10')
    """
    if found := re.fullmatch(r"(>?) ?((?:\d+\.?\d*|\.\d+)(?:[eE][-+]?\d{1,2})?)", text or ""):
        digits = found[2]
        return Cell(float(digits), ">" if found[1] else "", style=lambda _: digits)
    return Cell(remark=text or "")


def printed_seconds(text: str | None) -> float | None:
    """None for a time limit."""
    cell = printed_time(text)
    return None if cell.bound else cell.value or None


def printed_counts(text: str | None) -> Cell:
    """Counts such as `252 (30)`, or `252` alone."""
    if found := re.fullmatch(r"(\d+) ?(?:\((\d+)\))?", text or ""):
        return Cell(int(found[1]), "", "({affine})", {"affine": int(found[2])}) if found[2] else Cell(int(found[1]))
    return Cell(remark=text or "")

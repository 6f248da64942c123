"""Writing a model in the LP format, in the part of it that all common readers take alike.

HiGHS's own writer is not used. It abbreviates the names of sections, which CBC then takes for variables and so loses
the integers, and it leaves the objective empty, which GLPK refuses.
"""

import textwrap
from collections.abc import Iterator, Sequence
from math import isfinite

from vuza.methods.csa.model import Model, Row, linear_rows, name_of

_WIDTH = 100  # some readers limit the length of a line


def lp_text(model: Model) -> str:
    """The model as the text of an LP file. The variables are b0 to b(n-1), and then y0, y1, ..."""
    names = [name_of(model, variable) for variable in range(model.width)]
    objective = _terms(names, range(len(model.costs)), model.costs) or ["0 b0"]
    lines = ["Minimize", *_wrapped(["obj:", *objective]), "Subject To"]
    for number, row in enumerate(linear_rows(model)):
        for suffix, relation in _relations(row):
            lines += _wrapped([f"c{number}{suffix}:", *_terms(names, row.variables, row.coefficients), relation])
    return "\n".join([*lines, "Binaries", *_wrapped(names), "End", ""])


def _relations(row: Row) -> Iterator[tuple[str, str]]:
    """The end of the constraint's name, and its right-hand side. A row with two bounds becomes two constraints."""
    if row.lower == row.upper:
        yield "", f"= {int(row.upper)}"
        return
    if isfinite(row.upper):
        yield "", f"<= {int(row.upper)}"
    if isfinite(row.lower):
        yield "_low" if isfinite(row.upper) else "", f">= {int(row.lower)}"


def _terms(names: list[str], variables: Sequence[int], coefficients: Sequence[int]) -> list[str]:
    pairs = zip(variables, coefficients, strict=True)
    return [f"{'-' if factor < 0 else '+'} {abs(factor)} {names[variable]}" for variable, factor in pairs if factor]


def _wrapped(items: list[str]) -> list[str]:
    """Indented lines that break only between items."""
    joined = " ".join(item.replace(" ", "~") for item in items)
    lines = textwrap.wrap(joined, _WIDTH, initial_indent=" ", subsequent_indent="  ", break_on_hyphens=False)
    return [line.replace("~", " ") for line in lines]

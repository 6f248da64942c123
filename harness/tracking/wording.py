"""Pieces of the reports of `compare`, `regress`, `history` and `bisect`."""

from collections.abc import Iterable, Mapping
from dataclasses import asdict
from math import isfinite
from typing import Any

from harness.analysis import costs
from harness.analysis.costs import amount
from harness.analysis.searches import changed_counters
from harness.analysis.verdicts import Judged, factor
from harness.formats.table import Table

KEYS = ["instance", "method", "base", "new", "ratio", "p", "verdict", "counters"]


def counted(number: int, noun: str) -> str:
    return f"{number} {noun}{'s' if number != 1 else ''}"


def cells_of(one: Judged) -> list[str]:
    change = one.verdict.change
    sides = ["" if one.is_same_code else costs.shown(one.measure, side.timing) for side in (one.old, one.now)]
    ratio = factor(change.ratio, one.measure) if change else ""
    p = f"{change.p:.2g}" if change and change.p is not None else ""
    return [one.now.instance, one.search.label, *sides, ratio, p, one.verdict.text, changed_counters(one.old, one.now)]


def row_of(one: Judged) -> dict[str, Any]:
    sides = {"base": one.old.timing, "new": one.now.timing}
    figures = {name: None if one.is_same_code else costs.level_of(one.measure, side) for name, side in sides.items()}
    figures |= asdict(one.verdict.change) if one.verdict.change else dict.fromkeys(["ratio", "low", "high", "p"])
    return {
        "instance": one.now.instance,
        "method": one.search.label,
        "verdict": one.verdict.text,
        "counters": changed_counters(one.old, one.now),
        "measure": one.measure.name,
        "outcome": one.verdict.judgement,
        "kind": one.verdict.kind,
        "sentence": one.sentence,
        "figures": {name: value if value is not None and isfinite(value) else None for name, value in figures.items()},
        "where": [asdict(growth) for growth in one.where],
    }


def greatest_rise(judged: Iterable[Judged]) -> str:
    """A further sentence about the greatest rise that was measured within the limit, if there is any."""
    if not (rises := [one for one in judged if one.verdict.kind == "risen"]):
        return ""
    one = max(rises, key=lambda one: one.ratio)
    size = f"{factor(one.ratio, one.measure)} times {one.measure.worse}"
    return f" The greatest rise: {one.search.label} on {one.now.instance}, {size}."


def where_in(judged: Iterable[Judged]) -> list[dict[str, Any]]:
    """The functions to blame in all searches. Those of the worst search come first, as units do not compare."""
    blamed = sorted((one for one in judged if one.where), key=lambda one: -one.ratio)
    return [
        asdict(growth) | {"instance": one.now.instance, "method": one.search.label}
        for one in {one.search: one for one in blamed}.values()
        for growth in one.where
    ]


def hints_in(judged: Iterable[Judged]) -> list[str]:
    return list(dict.fromkeys(one.hint for one in judged if one.hint))


def where_table(where: Iterable[Mapping[str, Any]]) -> Table:
    rows = []
    for entry in where:
        base, new, unit = entry["base"], entry["new"], entry["unit"]
        growth = f"+{amount(new - base, unit)}" + (f" {unit}" if unit in costs.COUNTS else "")
        names = [entry[key] for key in ("function", "instance", "method")]
        rows.append([*names, amount(base, unit), amount(new, unit), growth])
    note = "Each function counts with its own cost, without the functions that it calls."
    return Table("Where the cost grew", ["function", "instance", "method", "base", "new", "growth"], rows, [note])

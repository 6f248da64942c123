"""What a rule makes of the evidence."""

from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import Literal

from harness.analysis.checked_runs import CheckedRuns
from harness.spec.schema import PlotSpec, TableSpec

Verdict = Literal["confirmed", "corrected", "contradicted", "depends", "inconclusive", "not run"]
Exhibit = tuple[CheckedRuns, TableSpec | PlotSpec]


@dataclass(frozen=True)
class Judgement:
    verdict: Verdict
    evidence: str
    exhibits: list[Exhibit] = field(default_factory=list)
    """The tables and plots that show it."""


def shown_in(folders: Iterable[CheckedRuns], output: TableSpec | PlotSpec) -> list[Exhibit]:
    return [(results, output) for results in folders]


def listed(words: Iterable[str]) -> str:
    """Distinct words, joined for a sentence.

    >>> listed(["a", "b", "a", "c"])
    'a, b and c'
    """
    *others, last = dict.fromkeys(words)
    return f"{', '.join(others)} and {last}" if others else last

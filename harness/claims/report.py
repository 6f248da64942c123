"""The verdicts for a terminal, as JSON, as Markdown and as a page."""

import os
import textwrap
from collections import Counter
from pathlib import Path
from typing import Any
from urllib.parse import quote

from harness.analysis.checked_runs import CheckedRuns
from harness.claims.evidence import Evidence
from harness.claims.judgement import Exhibit, listed
from harness.claims.paper import CLAIMS, reference_verdicts
from harness.formats.table import Table
from harness.reporting.machine import machine_sentence
from harness.reporting.tables.files import tables_of
from harness.reporting.written import PAGE
from harness.spec.schema import TableSpec


class Verdicts:
    def __init__(self, evidence: Evidence) -> None:
        self._judged = [(claim, claim.judged_by(evidence)) for claim in CLAIMS]
        ours = reference_verdicts()
        self.faults = [
            f"{results.spec.name}: {finding.text}" for results in evidence.folders for finding in results.findings
        ]
        self.rows = [
            {
                "id": claim.id,
                "says": claim.says,
                "verdict": judgement.verdict,
                "reference": ours[claim.id],
                "evidence": judgement.evidence,
                "experiment": claim.command,
            }
            for claim, judgement in self._judged
        ]

    @property
    def finding(self) -> str:
        tally = Counter(row["verdict"] for row in self.rows)
        text = f"The paper's {len(self.rows)} claims: {', '.join(f'{count} {word}' for word, count in tally.items())}."
        judged = [row for row in self.rows if row["verdict"] != "not run"]
        if others := [row["id"] for row in judged if row["verdict"] != row["reference"]]:
            return f"{text} Our stored runs give another verdict on {listed(others)}."
        return f"{text} Our stored runs give the same verdicts." if judged else f"{text} `make reproduce` judges all."

    def text(self, width: int) -> str:
        reasons = [textwrap.fill(f"{row['id']}: {row['evidence']}", width, subsequent_indent="  ") for row in self.rows]
        rows = [[row[key] for key in ("id", "verdict", "reference", "says")] for row in self.rows]
        table = Table("The verdicts", ["claim", "these runs", "our runs", "the paper says"], rows)
        return "\n\n".join([textwrap.fill(self.finding, width), "\n".join(reasons), table.text(max(width, 120))])

    def markdown(self) -> str:
        rows = [f"| {row['says']} | **{row['verdict']}** | {row['evidence']} |" for row in self.rows]
        return "\n".join(["| The paper says | Verdict | Evidence |", "|---|---|---|", *rows]) + "\n"

    def page(self, file: Path) -> bytes:
        """Each exhibit stands once, below the verdicts that lead to it."""
        from harness.reporting.pages.templating import filled  # Jinja is slow to load

        places: dict[tuple[CheckedRuns, type, str], int] = {}
        exhibits, claims = list[dict[str, Any]](), []
        for (claim, judgement), row in zip(self._judged, self.rows, strict=True):
            links = []
            for results, output in judgement.exhibits:
                if (key := (results, type(output), output.kind)) not in places and (
                    made := _made((results, output), file)
                ):
                    places[key] = len(exhibits)
                    exhibits.append(made)
                links += [places[key]] if key in places else []
            claims.append(row | {"rule": claim.rule_in_words, "links": links})
        return filled("claims.html", finding=self.finding, faults=self.faults, claims=claims, exhibits=exhibits)


def _made(exhibit: Exhibit, page: Path) -> dict[str, Any] | None:
    """A table or a plot of the very runs that were judged. None if they give it nothing to show."""
    from harness.reporting.pages.report import picture_of

    results, output = exhibit
    report = results.stored.path / PAGE
    origin = {
        "experiment": results.spec.name,
        "machine": machine_sentence(results),
        "report": quote(os.path.relpath(report, page.parent)) if report.exists() else None,
    }
    if isinstance(output, TableSpec):
        table = next(iter(tables_of(results, {output.kind: output}).values())).without_empty_columns()
        return origin | {"title": table.title, "table": table} if table.rows else None
    picture = picture_of(results, output)
    return origin | {"title": picture.title, "picture": picture} if picture else None

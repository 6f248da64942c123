"""The eight claims of arXiv 2107.04108, as its preprint of October 2021 makes them."""

import inspect
import json
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path

from harness.claims import answers, speeds
from harness.claims.evidence import Evidence
from harness.claims.judgement import Judgement


@dataclass(frozen=True)
class Claim:
    id: str
    says: str
    rule: Callable[[Evidence], Judgement]
    experiments: tuple[str, ...]
    """Any of these gives it evidence. The first is the one to run."""

    @property
    def rule_in_words(self) -> str:
        return " ".join((inspect.getdoc(self.rule) or "").split())

    @property
    def command(self) -> str:
        return f"vuza run {self.experiments[0]}"

    def judged_by(self, evidence: Evidence) -> Judgement:
        if not evidence.of(*self.experiments):
            return Judgement("not run", f"There are no runs to judge it by. `{self.command}` makes them.")
        return self.rule(evidence)


CLAIMS = [
    Claim("counts", "Table 2 gives the numbers of classes.", answers.counts, ("table2",)),
    Claim(
        "master-problem",
        "The Master Problem holds every aperiodic complement, up to translation.",
        answers.master_problem,
        ("master-problem",),
    ),
    Claim("csa-faster", "The CSA is faster than Fill-Out on every search.", speeds.csa_faster, ("reversal", "table2")),
    Claim("tail", "The last complements take much longer than the first.", speeds.tail, speeds.TAILS),
    Claim("exponential", "The time per solve grows exponentially.", speeds.exponential, speeds.TAILS),
    Claim(
        "disjoint",
        "Disjoint sets of solutions may lessen that tail, and make the CSA faster.",
        speeds.disjoint,
        speeds.TAILS[:2],
    ),
    Claim("table1", "No rhythm of Table 1 has an aperiodic complement.", answers.table1, ("table1",)),
    Claim("table1-t2", "The rhythms of Table 1 fail (T2).", answers.table1_t2, ("table1",)),
]


def reference_verdicts() -> dict[str, str]:
    """What these rules gave for our stored runs. The file is in the package once installed, else in the checkout."""
    file = Path(__file__).with_name("reference.json")
    file = file if file.exists() else Path(__file__).parents[2] / "results/reference/claims.json"
    return {claim["id"]: claim["verdict"] for claim in json.loads(file.read_bytes())["claims"]}

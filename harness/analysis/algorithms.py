"""Which of the paper's two algorithms a method of a folder is, and what to call it in a sentence."""

import json
from contextlib import suppress
from dataclasses import dataclass
from typing import Any, Literal

from harness.analysis.checked_runs import CheckedRuns
from vuza.methods.csa.method import AnyCsa
from vuza.methods.registry import BUILT_IN, REGISTRY

_FILL_OUTS = {"fillout": "on bit sets", "fillout-jit": "as compiled code", "fillout-textbook": "on lists"}
_SOLVERS = {"cpsat": "CP-SAT", "highs": "HiGHS", "scip": "SCIP", "gurobi": "Gurobi"}


@dataclass(frozen=True)
class Algorithm:
    """What the runs under one label are."""

    label: str
    name: str
    solver: str
    formulation: str
    options: dict[str, Any]

    @property
    def family(self) -> Literal["CSA", "Fill-Out", ""]:
        if self.name in _FILL_OUTS:
            return "Fill-Out"
        return "CSA" if self.name in BUILT_IN and issubclass(REGISTRY[self.name], AnyCsa) else ""

    @property
    def is_ablation(self) -> bool:
        return self.name == "fillout-textbook"

    @property
    def is_disjoint(self) -> bool:
        return bool(self.options.get("disjoint"))

    @property
    def is_the_papers_loop(self) -> bool:
        """Whether it is Algorithm 1 on the printed model, with no change but the solver."""
        is_changed = self.is_disjoint or self.options.get("pool") or self.options.get("parameters")
        return self.family == "CSA" and self.formulation == "paper" and not is_changed

    @property
    def solver_name(self) -> str:
        return _SOLVERS.get(self.solver, self.solver)

    @property
    def words(self) -> str:
        """Such as "the CSA on SCIP". Any other method goes by its label."""
        if self.family == "Fill-Out":
            return f"Fill-Out {_FILL_OUTS[self.name]}"
        if self.family != "CSA" or not self.solver:
            return self.label
        traits = {
            "anchored": self.formulation == "anchored",
            "disjoint": self.is_disjoint,
            "pooled": self.options.get("pool"),
        }
        return " ".join(["the", *filter(traits.get, traits), f"CSA on {self.solver_as_set}"])

    @property
    def solver_as_set(self) -> str:
        if self.options.get("tuned") is False:
            return f"{self.solver_name} with its default settings"
        return f"{self.solver_name} without presolve" if self.options.get("presolve") is False else self.solver_name

    @property
    def at_the_start(self) -> str:
        """Its words and its label, to begin a sentence. A label keeps its own spelling."""
        return self.label if self.words == self.label else f"{self.words[0].upper()}{self.words[1:]} ({self.label})"

    def __str__(self) -> str:
        return self.label if self.words == self.label else f"{self.words} ({self.label})"


def algorithms_of(results: CheckedRuns) -> dict[str, Algorithm]:
    """By their labels, for the methods that have runs."""
    telling = {run.method: run for run in sorted(results.runs, key=lambda run: bool(run.solver))}
    return {
        label: Algorithm(label, run.algorithm, run.solver, run.formulation, _options(run.options))
        for label in results.methods
        if (run := telling.get(label))
    }


def _options(text: str) -> dict[str, Any]:
    with suppress(ValueError, TypeError):
        return dict(json.loads(text))
    return {}

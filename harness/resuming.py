"""Which stored runs a command may reuse: those whose settings, code, inputs and conditions are as they were."""

from collections import Counter
from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any

from harness.measuring.job import Conditions, Executor
from harness.plan import Plan
from harness.store.folder import Stored
from harness.store.inputs import Inputs, read_inputs
from harness.store.rows import Run
from vuza.methods.registry import BUILT_IN, REGISTRY


@dataclass
class Resumed:
    runs: list[Run] = field(default_factory=list)
    """The rows to carry over."""
    inputs: dict[str, Inputs] = field(default_factory=dict)
    """What the user's solvers among them depend on."""
    outdated: Counter[str] = field(default_factory=Counter)
    """How many rows are dropped for each reason. A reason continues the words "stored runs"."""

    def drop(self, reason: str, is_outdated: Callable[[Run], bool]) -> None:
        self.outdated.update(reason for run in self.runs if is_outdated(run))
        self.runs = [run for run in self.runs if not is_outdated(run)]


def resumed(plan: Plan, stored: Stored | None, executor: Executor, knows_conditions: bool = True) -> Resumed:
    """`knows_conditions` is false in a forecast for SLURM, whose workers do not exist yet."""
    if stored is None:
        return Resumed()
    runs, others = plan.reuse(stored.runs)
    found = Resumed(runs, {}, Counter("belong to other code, options, limits or instances" for _ in others))
    recorded = read_inputs(stored.path)
    for method in {run.algorithm for run in runs} - BUILT_IN:
        if method not in recorded:
            change = "what it had read is not on record"
        elif method not in REGISTRY or not (change := executor.first_change(recorded[method], plan.setup_of(method))):
            found.inputs[method] = recorded[method]  # without its plug-in nothing is reused, so the check can wait
            continue
        found.drop(f"of {method} are outdated, as {change}", lambda run: run.algorithm == method)  # noqa: B023
    if knows_conditions and plan.searches_beyond(found.runs):  # only new times could be mixed with the stored ones
        _drop_other_conditions(found, executor.conditions(), stored.last_session)
    return found


def _drop_other_conditions(found: Resumed, now: Conditions, last_session: dict[str, Any]) -> None:
    """A census stays, as it is kept for its findings, and its times enter no median or ratio."""

    def has_other_jobs(run: Run) -> bool:
        if now.is_cluster:  # its workers come and go, so the rows of one command differ in their jobs
            return last_session.get("executor") == "local" or last_session.get("most_jobs") != now.jobs
        return run.jobs != now.jobs

    found.drop("were timed on another processor", lambda run: run.task != "census" and run.cpu not in now.processors)
    found.drop("were timed with other --jobs", lambda run: run.task != "census" and has_other_jobs(run))

"""Finding the commits at which a search changed: in its answer, its counters, or whether it finishes."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field, replace
from itertools import pairwise
from typing import Any, Literal

from harness.analysis.searches import Measured, Search, changed_answer, changed_counters
from harness.revisions.repository import Commit

Series = Mapping[Commit, Measured]
"""One search at each commit that has it, the oldest first."""

Kind = Literal["slower", "faster", "answer", "status", "counter"]


@dataclass(frozen=True)
class Step:
    """A change in one search between two measured commits. `harness.History.steps` is a list of these."""

    commit: str
    """The full hash of the first measured commit that shows the change."""
    after: str
    """That of the last commit before it at which the search could be judged."""
    exact: bool
    """Whether that one is its parent. If not, any commit between the two may be the cause."""
    instance: str
    method: str
    seed: int | None
    kind: Kind
    text: str
    ratio: float | None = None
    """For a step in a cost: the new cost over the old one."""
    measure: str | None = None
    low: float | None = None
    high: float | None = None
    """The interval of the ratio."""
    outcome: Literal["wrong", "fixed", ""] = ""
    """Whether an answer is known to have become wrong, or right again."""
    where: list[dict[str, Any]] = field(default_factory=list)


def step_between(search: Search, now: Measured, before: Commit, after: Commit, kind: Kind, text: str) -> Step:
    exact = before.hash in after.parents
    return Step(after.hash, before.hash, exact, now.instance, search.method, search.seed, kind, text)


def changes_in(histories: Mapping[Search, Series], commits: list[Commit]) -> Iterator[Step]:
    """The steps that need no timing."""
    answers: dict[tuple[object, ...], dict[Commit, list[Measured]]] = {}
    for search, series in histories.items():
        for commit, one in series.items():
            if one.timing.finished:
                answers.setdefault(search.problem, {}).setdefault(commit, []).append(one)
    for search, series in histories.items():
        first = next(iter(series))
        earlier = [commit for commit in commits[: commits.index(first)] if commit in answers.get(search.problem, {})]
        if earlier:
            yield from _first_answer(search, earlier[-1], answers[search.problem][earlier[-1]], first, series[first])
        yield from _changes_of(search, series)


def _first_answer(search: Search, before: Commit, others: list[Measured], first: Commit, now: Measured) -> list[Step]:
    """An answer belongs to the instance. So a method that is new, or has a new name, is held to what others gave."""
    old = next((one for one in others if one.state != "wrong"), others[0])
    change = changed_answer(old, now)
    return [_answer_step(search, old, now, before, first, change)] if change else []


def _changes_of(search: Search, series: Series) -> Iterator[Step]:
    answered = {commit: one for commit, one in series.items() if one.timing.finished}
    new_answers = set()
    for (before, old), (after, now) in pairwise(answered.items()):
        if change := changed_answer(old, now):
            new_answers.add(after)
            yield _answer_step(search, old, now, before, after, change)
        elif change := changed_counters(old, now, only_steady=True):
            yield step_between(search, now, before, after, "counter", change)
    for (before, old), (after, now) in pairwise(series.items()):
        if (was := status_of(old)) != (is_now := status_of(now)) and after not in new_answers:
            text = f"{was} -> {is_now}" + (f" ({now.fault})" if now.fault else "")
            yield _with_outcome(step_between(search, now, before, after, "status", text), old, now)


def _answer_step(search: Search, old: Measured, now: Measured, before: Commit, after: Commit, change: str) -> Step:
    state = {"wrong": ", which is wrong", "finished": ", which is right" if now.confirmed else ""}
    return _with_outcome(
        step_between(search, now, before, after, "answer", change + state.get(now.state, "")), old, now
    )


def _with_outcome(step: Step, old: Measured, now: Measured) -> Step:
    if now.state == "wrong":
        return replace(step, outcome="wrong")
    is_fixed = now.state == "finished" and (old.state == "failed" or (old.state == "wrong" and now.confirmed))
    return replace(step, outcome="fixed") if is_fixed else step


def status_of(measured: Measured) -> str:
    names = {"finished": "ok", "failed": "error", "unfinished": measured.timing.failure}
    return names.get(measured.state, measured.state)

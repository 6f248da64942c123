"""Finding the commits at which a search changed: in its answer, its counters, whether it finishes, or its time."""

from collections import defaultdict
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from itertools import pairwise
from math import log
from typing import Literal

from harness.analysis.checked_runs import figure
from harness.analysis.searches import COUNTERS, Measured, Search, changed_answer, changed_counters
from harness.analysis.segments import jumps_in
from harness.analysis.speed import per_probe
from harness.tracking.bench import CannotRun
from harness.tracking.duel import Duels, Question
from harness.tracking.repository import Commit
from vuza.logger import notes

Series = Mapping[Commit, Measured]
"""One search at each commit that has it, the oldest first."""

Kind = Literal["slower", "faster", "answer", "status", "counter"]

_PRICE_OF_A_CUT = 1 / 3
_LEAST_JUMP = 3 / 4
"""Both in units of the logarithm of the least ratio that counts."""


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
    """For a step in time: the new time over the old one."""


def changes_in(search: Search, series: Series) -> Iterator[Step]:
    """The steps that need no timing."""
    answered = {commit: one for commit, one in series.items() if one.timing.finished}
    new_answers = set()
    for before, after in pairwise(answered):
        if change := changed_answer(series[before], series[after]):
            new_answers.add(after)
            state = {"wrong": ", which is wrong", "finished": ", which is right" if series[after].confirmed else ""}
            yield _step(search, series, before, after, "answer", change + state.get(series[after].state, ""))
        elif _are_steady(series[before], series[after]) and (change := changed_counters(series[before], series[after])):
            yield _step(search, series, before, after, "counter", change)
    for before, after in pairwise(series):
        if (was := status_of(series[before])) != (is_now := status_of(series[after])) and after not in new_answers:
            detail = f" ({series[after].fault})" if series[after].fault else ""
            yield _step(search, series, before, after, "status", f"{was} -> {is_now}{detail}")


def status_of(measured: Measured) -> str:
    names = {"finished": "ok", "failed": "error", "unfinished": measured.timing.failure}
    return names.get(measured.state, measured.state)


def steps_in_time(histories: Mapping[Search, Series], duels: Duels) -> list[Step]:
    """The steps that a fit suggests and a fresh duel of the two commits confirms.

    Noise can put a cut one commit off. So if a duel refutes a large jump, the two neighbouring places are tried too.
    """
    timed = {
        search: {commit: one for commit, one in series.items() if one.state == "finished" and one.timing.seconds}
        for search, series in histories.items()
    }
    least = log(duels.thresholds.ratio)
    jumps = {
        (search, place, jump > 0): abs(jump)
        for search, series in timed.items()
        for place, jump in _suggested_jumps(series, least)
    }
    found = _confirmed(list(jumps), timed, duels)
    neighbours = [
        (search, near, is_up)
        for (search, place, is_up), jump in jumps.items()
        if jump >= least and all((search, near, is_up) not in found for near in (place - 1, place, place + 1))
        for near in (place - 1, place + 1)
        if 0 < near < len(timed[search]) and (search, near, is_up) not in jumps
    ]
    return list((found | _confirmed(list(dict.fromkeys(neighbours)), timed, duels)).values())


_Candidate = tuple[Search, int, bool]
"""A search, the place in its series of the first commit after the step, and whether the time goes up."""


def _suggested_jumps(series: Series, least: float) -> Iterator[tuple[int, float]]:
    """Cuts in the logarithms of the times, and in those with the machine's own speed divided out.

    The second series matters where commits were measured on different days.
    """
    timings = [measured.timing for measured in series.values()]
    for version in (timings, per_probe(*timings)):
        levels = [log(timing.at_least) for timing in version]
        for place, jump in jumps_in(levels, _PRICE_OF_A_CUT * least).items():
            if abs(jump) >= _LEAST_JUMP * least:
                yield place, jump


def _confirmed(candidates: list[_Candidate], timed: Mapping[Search, Series], duels: Duels) -> dict[_Candidate, Step]:
    by_duel: dict[tuple[Commit, Commit, bool], dict[Search, _Candidate]] = defaultdict(dict)
    for search, place, is_up in candidates:
        before, after = list(timed[search])[place - 1 : place + 1]
        by_duel[before, after, is_up][search] = search, place, is_up
    found = {}
    for number, ((before, after, is_up), asked) in enumerate(by_duel.items(), start=1):
        notes.info("checking possible step %d of %d, at %s", number, len(by_duel), after.short)
        questions = [Question(search, timed[search][after].instance, duels.thresholds.ratio) for search in asked]
        try:
            outcomes = duels.between(before, after, questions) if is_up else duels.between(after, before, questions)
        except CannotRun as error:
            notes.warning("warning: that step stays unchecked, as %s", error)
            continue
        for judged in outcomes:
            if judged.verdict.kind == "slower" and (ratio := judged.verdict.ratio):
                kind: Kind = "slower" if is_up else "faster"
                text, own = f"{figure(ratio)} times {kind}", ratio if is_up else 1 / ratio
                found[asked[judged.search]] = _step(judged.search, timed[judged.search], before, after, kind, text, own)
    return found


def _are_steady(*sides: Measured) -> bool:
    """Whether a counter is the same in every repeat.

    With several threads a counter differs from repeat to repeat, and then its change means nothing.
    """
    return all(len(measured.values(name)) <= 1 for measured in sides for name in COUNTERS)


def _step(
    search: Search, series: Series, before: Commit, after: Commit, kind: Kind, text: str, ratio: float | None = None
) -> Step:
    exact = before.hash in after.parents
    return Step(after.hash, before.hash, exact, series[after].instance, search.method, search.seed, kind, text, ratio)

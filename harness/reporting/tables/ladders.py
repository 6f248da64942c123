"""The table `ladders`: what each implementation is worth, and at which the order of two algorithms turns."""

from collections import Counter

from harness.analysis.algorithms import algorithms_of
from harness.analysis.checked_runs import CheckedRuns
from harness.analysis.faster import CLEAR, outcome
from harness.analysis.ladders import PRINTED, Rung, finished_by_all, rungs_of
from harness.formats.cells import Cell, Content, figure
from harness.formats.table import Table
from harness.spec.schema import TableSpec

_TITLE = "Each implementation, beside the printed times"


def ladders(results: CheckedRuns, spec: TableSpec) -> Table:
    rungs = rungs_of(results, spec.ladders or {})
    if not (shared := finished_by_all(rungs)):
        return Table(_TITLE, ["ladder"], [])
    first = rungs[0].ladder
    rivals, rows = [rung for rung in rungs if rung.ladder == first], list[list[Content]]()
    for below, rung in zip([None, *rungs], rungs, strict=False):
        gain = below.mean(shared) / rung.mean(shared) if below and below.ladder == rung.ladder else None
        duels = [_against(results, rung, rival, shared) if rung.ladder != first else None for rival in rivals]
        rows.append([rung.ladder, rung.name, len(rung.times), rung.mean(shared), gain, *duels])
    header = ["ladder", "rung", "finished", "mean (s)", "gain", *(f"against {rival.name}" for rival in rivals)]
    notes = [
        f"Means are geometric, over the {len(shared)} of {len(results.instances)} instances that every rung has "
        "finished, the printed ones too. The gain is how many times as fast a rung is as the one in the row above. "
        "The printed times are from another machine.",
        f"A cell under 'against' says how many times as fast the row is as that rung of {first}; below 1 it is slower. "
        f"In brackets are its wins and its losses by a factor of {CLEAR}, on all instances. A timeout "
        "counts at its limit.",
    ]
    return Table(_TITLE, header, rows, notes)


def _against(results: CheckedRuns, rung: Rung, rival: Rung, shared: list[str]) -> Content:
    """Printed times are compared only with each other."""
    if (rung.name == PRINTED) != (rival.name == PRINTED):
        return None
    ratio = rival.mean(shared) / rung.mean(shared)
    if rung.name == PRINTED:
        return ratio
    found = Counter(outcome(*(results.timing(i.id, one.name) for one in (rung, rival))) for i in results.instances)
    return Cell(ratio, then="[{wins} : {losses}]", figures={"wins": found["faster"], "losses": found["slower"]})


def turn_of(results: CheckedRuns, spec: TableSpec) -> list[str]:
    """The order of the first two ladders on their lowest rungs, and the step that turns it, if one does."""
    rungs = rungs_of(results, spec.ladders or {})
    shared, algorithms = finished_by_all(rungs), algorithms_of(results)
    measured = [[r for r in rungs if r.ladder == name and r.name != PRINTED] for name in spec.ladders or {}][:2]
    if not shared or len(measured) < 2 or not all(measured):
        return []

    def lead(one: Rung, other: Rung) -> float:
        return other.mean(shared) / one.mean(shared)

    behind, ahead = sorted(measured, key=lambda own: -own[0].mean(shared))
    loser, winner = behind[0], ahead[0]
    first = f"{algorithms[winner.name].at_the_start} beats {algorithms[loser.name]}"
    printed = {rung.ladder: rung for rung in rungs if rung.name == PRINTED}
    if {winner.ladder, loser.ladder} <= printed.keys():
        first += (
            ", as in the paper" if lead(printed[winner.ladder], printed[loser.ladder]) > 1 else ", unlike in the paper"
        )
    sentences = [f"{first}: it is {figure(lead(winner, loser))} times as fast."]
    if turning := next((rung for rung in behind if lead(rung, winner) > 1), None):
        sentences.append(
            f"{algorithms[turning.name].at_the_start} is {figure(lead(turning, loser))} times as fast as "
            f"{algorithms[loser.name].words}, and that turns the order: it is {figure(lead(turning, winner))} times as "
            f"fast as {algorithms[winner.name].words}."
        )
    else:
        sentences.append(f"No other implementation of {loser.ladder} turns that order.")
    best, second = sorted(
        (min(own, key=lambda rung: rung.mean(shared)) for own in measured), key=lambda r: r.mean(shared)
    )
    return [
        *sentences,
        f"Of the fastest on each side, {algorithms[best.name]} is {figure(lead(best, second))} times as fast as "
        f"{algorithms[second.name]}. These are geometric means over the {len(shared)} instances that all finish.",
    ]

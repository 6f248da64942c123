"""The table `ladders`: what each implementation is worth, and at which the order of two algorithms turns."""

from collections import Counter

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
    """For each rung of the first ladder, how the other ladders compare with it."""
    rungs = rungs_of(results, spec.ladders or {})
    shared, sentences = finished_by_all(rungs), []
    for rival in [rung for rung in rungs if shared and rung.ladder == rungs[0].ladder]:
        others = [
            one for one in rungs if one.ladder != rival.ladder and (one.name == PRINTED) == (rival.name == PRINTED)
        ]
        ratios = {
            one.ladder if one.name == PRINTED else one.name: rival.mean(shared) / one.mean(shared) for one in others
        }
        parts = [
            f"{name} is {figure(max(ratio, 1 / ratio))} times {'faster' if ratio > 1 else 'slower'}"
            for name, ratio in ratios.items()
        ]
        against = f"As printed, against {rival.ladder}" if rival.name == PRINTED else f"Against {rival.name}"
        if parts:
            sentences.append(f"{against}, {', '.join(parts)}.")
    if sentences:
        sentences.append(f"These are geometric means over the {len(shared)} instances that all finish.")
    return sentences

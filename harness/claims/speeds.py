"""The rules for the claims about speed. Each docstring is the rule in words, and is shown to the reader.

Only the paper's own loop on its printed model counts as the CSA. Where it has run on Gurobi, only those runs do.
"""

from collections import Counter
from collections.abc import Callable
from dataclasses import dataclass
from statistics import geometric_mean

from harness.analysis.algorithms import Algorithm, algorithms_of
from harness.analysis.checked_runs import CheckedRuns
from harness.analysis.faster import CLEAR, outcome
from harness.analysis.growth import Tail, tails
from harness.analysis.laws import Law, growth_of
from harness.claims.evidence import Evidence
from harness.claims.judgement import Judgement, Verdict, listed, shown_in
from harness.formats.cells import figure, range_of
from harness.spec.schema import PlotSpec, TableSpec

TAILS = ("tail-seeds", "tail-effect", "tail-highs")

_LEAST_RISE = 1.5
_VERDICTS: dict[Law, Verdict] = {
    "exponential": "confirmed",
    "linear": "contradicted",
    "flat": "contradicted",
    "undecided": "inconclusive",
}


@dataclass(frozen=True)
class _Sequence:
    """A whole run on a rhythm of the paper's Figure 1."""

    results: CheckedRuns
    algorithm: Algorithm
    tail: Tail


def csa_faster(evidence: Evidence) -> Judgement:
    """Each CSA meets each implementation of Fill-Out that ran beside it, on the searches of Table 2. A win needs a
    factor of 1.3, and a pair counts if more than half of the searches are won or lost. The claim is confirmed if the
    CSA loses no search in any pair, and contradicted if it loses most in every pair. Otherwise it depends."""
    folders, total = evidence.of("table2", "reversal"), len(evidence.specs["table2"].instances)
    scores: dict[str, dict[str, tuple[int, int]]] = {}
    for results, csa in _loops(folders):
        for rival in [one for one in algorithms_of(results).values() if one.family == "Fill-Out"]:
            timings = [[results.timing(one.id, m.label) for m in (csa, rival)] for one in results.instances]
            found = Counter(outcome(*pair) for pair in timings)
            if 2 * (found["faster"] + found["slower"]) > total:
                scores.setdefault(rival.words, {})[csa.solver_as_set] = found["faster"], found["slower"]
    exhibits = shown_in(evidence.of("reversal"), PlotSpec(kind="ladders")) or shown_in(
        folders, TableSpec(kind="summary")
    )
    if not scores:
        return Judgement("inconclusive", f"No CSA and Fill-Out are compared on most of the {total} searches.", exhibits)
    against = [
        f"Against {rival}, {listed(f'{wins} : {losses} on {solver}' for solver, (wins, losses) in own.items())}."
        for rival, own in sorted(scores.items(), key=lambda item: -max(item[1].values())[0])
    ]
    text = " ".join([f"These are the CSA's wins : losses on the {total} searches.", *against])
    pairs = [pair for own in scores.values() for pair in own.values()]
    if not any(losses for _, losses in pairs):
        return Judgement("confirmed", text, exhibits)
    return Judgement("contradicted" if all(losses > wins for wins, losses in pairs) else "depends", text, exhibits)


def tail(evidence: Evidence) -> Judgement:
    """In each whole run, the solver's time for the second half of the classes is set against that for the first. The
    claim is confirmed if it is at least 1.5 times as long in all runs, and contradicted if in none."""
    runs, exhibits = _whole_runs(evidence), shown_in(evidence.of(*TAILS), PlotSpec(kind="tail"))
    if not runs:
        return Judgement("inconclusive", "No run of the CSA is whole and right.", exhibits)
    rises = [run.tail.rise for run in runs]
    text = f"In {_count_of(runs)}, the second half of the classes takes {range_of(rises)} times as long as the first."
    return Judgement(_all_or_none([rise >= _LEAST_RISE for rise in rises]), text, exhibits)


def exponential(evidence: Evidence) -> Judgement:
    """A line and an exponential are fitted to the first half of each of at least four whole runs, and predict the next
    40%. Intervals come from a bootstrap over the runs. The claim is confirmed if the exponential is right to within a
    factor of 1.25, and nearer than the line. It is contradicted if the exponential overshoots by more than that and
    the line is nearer, or if the time does not grow."""
    runs, folders = _whole_runs(evidence), evidence.of(*TAILS)
    exhibits = shown_in(folders, TableSpec(kind="growth")) + shown_in(folders, PlotSpec(kind="tail"))
    if (growth := growth_of([run.tail for run in runs])) is None:
        return Judgement("inconclusive", "No run of the CSA is whole and right.", exhibits)
    solvers = listed(run.algorithm.solver_name for run in runs)
    flat = " The time does not grow at all." if growth.law == "flat" else ""
    return Judgement(_VERDICTS[growth.law], f"{growth.evidence}{flat} The runs are on {solvers}.", exhibits)


def disjoint(evidence: Evidence) -> Judgement:
    """Each whole run is set beside the disjoint CSA on the same rhythm and solver. It must take the solver 1.3 times
    less in every pair; in none, the claim is contradicted. The tail is the rest of the run over its first half of the
    classes. The claim is confirmed if that too shrinks 1.3-fold in the mean, and corrected if only the time does."""
    divided = _sequences(evidence, lambda one: one.family == "CSA" and one.is_disjoint and one.formulation == "paper")
    by_place = {_place_of(run): run.tail for run in divided}
    runs = [run for run in _whole_runs(evidence, distinct=False) if _place_of(run) in by_place]
    exhibits = shown_in(dict.fromkeys(run.results for run in runs), TableSpec(kind="growth"))
    if not runs:
        return Judgement("inconclusive", "No whole run of the CSA has a whole disjoint run beside it.", exhibits)
    pairs = [(run.tail, by_place[_place_of(run)]) for run in runs]
    gains = [plain.total / parted.total for plain, parted in pairs]
    before, after = (geometric_mean(own.total / own.halves[0] - 1 for own in side) for side in zip(*pairs, strict=True))
    text = (
        f"In {_count_of(runs)}, the solver is {range_of(gains)} times as fast with disjoint sets. What follows the "
        f"first half of the classes takes {figure(after)} times as long as that half with them, and {figure(before)} "
        "times without."
    )
    verdict = _all_or_none([gain >= CLEAR for gain in gains])
    return Judgement("corrected" if verdict == "confirmed" and before / after < CLEAR else verdict, text, exhibits)


def _loops(folders: list[CheckedRuns]) -> list[tuple[CheckedRuns, Algorithm]]:
    every = [(results, one) for results in folders for one in algorithms_of(results).values() if one.is_the_papers_loop]
    return [(results, one) for results, one in every if one.solver == "gurobi"] or every


def _sequences(evidence: Evidence, is_wanted: Callable[[Algorithm], bool]) -> list[_Sequence]:
    found = []
    for results in evidence.of(*TAILS):
        algorithms = algorithms_of(results)
        found += [_Sequence(results, algorithms[own.method], own) for own in tails(results) if own.can_be_judged]
    return [sequence for sequence in found if is_wanted(sequence.algorithm)]


def _whole_runs(evidence: Evidence, distinct: bool = True) -> list[_Sequence]:
    """With `distinct`, a search that several folders hold counts once."""
    loops = [algorithm for _, algorithm in _loops(evidence.of(*TAILS))]
    runs = _sequences(evidence, lambda one: one in loops)
    return (
        list({(run.algorithm.words, run.tail.instance, run.tail.seed): run for run in runs}.values())
        if distinct
        else runs
    )


def _place_of(run: _Sequence) -> tuple[CheckedRuns, str, str, int | None]:
    return run.results, run.algorithm.solver, run.tail.instance, run.tail.seed


def _count_of(runs: list[_Sequence]) -> str:
    return f"{len(runs)} whole run{'s' if len(runs) > 1 else ''} on {listed(run.algorithm.solver_name for run in runs)}"


def _all_or_none(holds: list[bool]) -> Verdict:
    if all(holds):
        return "confirmed"
    return "depends" if any(holds) else "contradicted"

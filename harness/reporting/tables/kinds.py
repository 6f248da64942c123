"""The kinds of table that a spec can ask for."""

from collections.abc import Callable

from harness.analysis.checked_runs import COUNTS_NOTE, CheckedRuns, answer, decision
from harness.analysis.measures import TIME
from harness.analysis.printed import printed_time
from harness.formats.cells import Content
from harness.formats.table import Table, braces
from harness.reporting.tables.ladders import ladders
from harness.reporting.tables.pairs import formulations_note, pairs
from harness.reporting.tables.periods import periods_table
from harness.reporting.tables.scores import scores
from harness.reporting.tables.speedup import speedup
from harness.reporting.tables.versus import versus
from harness.reporting.tables.wins import wins_table
from harness.spec.schema import Instance, TableSpec
from vuza.algebra.cyclotomic import CyclotomicFacts, facts_of
from vuza.algebra.rhythm import Rhythm

_UNCHECKED = "unchecked: the spec expects no value here, or no run finished. Each listed complement is verified anyway."


def summary(results: CheckedRuns, spec: TableSpec) -> Table:
    """A row for each instance, with its answer and every method's time."""
    rows: list[list[Content]] = [
        [instance.id, instance.n, len(instance.rhythm), answer(results.best_run(instance.id))]
        for instance in results.instances
    ]
    title = "Answers and times" if results.measure is TIME else "Answers and costs"
    return _with_times(results, title, ["instance", "n", "|A|", "answer"], rows, [COUNTS_NOTE])


def decisions(results: CheckedRuns, spec: TableSpec) -> Table:
    """The paper's Table 1, with the Coven-Meyerowitz conditions recomputed."""
    rows: list[list[Content]] = []
    for instance in results.instances:
        facts, exists = _facts(instance), decision(results.best_run(instance.id))
        t1, t2 = "holds" if facts.t1 else "fails", "holds" if facts.t2 else f"fails: lacks {braces(facts.missing)}"
        rows.append([instance.id, instance.n, braces(facts.R), braces(facts.S), t1, t2, exists])
    header = ["instance", "n", "R_A", "S_A", "(T1)", "(T2)", "aperiodic complement"]
    return _with_times(results, "Aperiodic complements", header, rows, [])


def _of_the_tail(results: CheckedRuns, spec: TableSpec) -> Table:
    from harness.reporting.tables.tail import effort, growth  # they load pandas

    return growth(results, spec) if spec.kind == "growth" else effort(results, spec)


KINDS: dict[str, Callable[[CheckedRuns, TableSpec], Table]] = {
    "summary": summary,
    "decisions": decisions,
    "pairs": pairs,
    "growth": _of_the_tail,
    "effort": _of_the_tail,
    "speedup": speedup,
    "versus": versus,
    "wins": wins_table,
    "periods": periods_table,
    "scores": scores,
    "ladders": ladders,
}


def _with_times(
    results: CheckedRuns, title: str, header: list[str], rows: list[list[Content]], notes: list[str]
) -> Table:
    """Extend a row for each instance by its check, its times and the published ones."""
    quoted = [name for instance in results.instances for name in instance.published]
    published = list(dict.fromkeys(quoted)) if results.measure is TIME else []
    for row, instance in zip(rows, results.instances, strict=True):
        row += [results.verdict_cell(instance.id), *results.cells(instance.id, results.methods)]
        row += [printed_time(instance.published.get(name)) for name in published]
    if any(results.verdict(instance.id) == "unchecked" for instance in results.instances):
        notes = [*notes, _UNCHECKED]
    header = [*header, "check", *results.methods, *(f"published {name}" for name in published)]
    return Table(title, header, rows, [" ".join([*notes, *formulations_note(results), results.times_note])])


def _facts(instance: Instance) -> CyclotomicFacts:
    return facts_of(Rhythm(instance.n, instance.rhythm))

"""The kinds of table that a spec can ask for."""

from collections.abc import Callable

from harness.analysis.checked_runs import COUNTS_NOTE, EXISTS, CheckedRuns, answer, doubt_about, fastest_of
from harness.formats.table import Table, braces
from harness.reporting.tables.ladders import ladders
from harness.reporting.tables.pairs import formulations_note, pairs
from harness.reporting.tables.periods import periods_table
from harness.reporting.tables.scores import scores
from harness.reporting.tables.speedup import speedup
from harness.reporting.tables.wins import wins_table
from harness.spec.schema import Instance, TableSpec
from vuza.algebra.cyclotomic import CyclotomicFacts, facts_of
from vuza.algebra.rhythm import Rhythm

_UNCHECKED = "unchecked: the spec expects no value here, or no run finished. Each listed complement is verified anyway."


def summary(results: CheckedRuns, spec: TableSpec) -> Table:
    """A row for each instance, with its answer and every method's time."""
    rows = [
        [instance.id, str(instance.n), str(len(instance.rhythm)), answer(results.best_run(instance.id))]
        for instance in results.instances
    ]
    return _with_times(results, "Answers and times", ["instance", "n", "|A|", "answer"], rows, [COUNTS_NOTE])


def decisions(results: CheckedRuns, spec: TableSpec) -> Table:
    """The paper's Table 1, with the Coven-Meyerowitz conditions recomputed."""
    rows = []
    for instance in results.instances:
        facts, run = _facts(instance), results.best_run(instance.id)
        exists = EXISTS[run.aperiodic_complement] + doubt_about(run) if run else EXISTS[None]
        t2 = "holds" if facts.t2 else f"fails: lacks {braces(facts.missing)}"
        rows.append(
            [
                instance.id,
                str(instance.n),
                braces(facts.R),
                braces(facts.S),
                "holds" if facts.t1 else "fails",
                t2,
                exists,
            ]
        )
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
    "wins": wins_table,
    "periods": periods_table,
    "scores": scores,
    "ladders": ladders,
}


def _with_times(results: CheckedRuns, title: str, header: list[str], rows: list[list[str]], notes: list[str]) -> Table:
    """Extend a row for each instance by its check, its times and the published ones."""
    published = list(dict.fromkeys(name for instance in results.instances for name in instance.published))
    best, searches = set[tuple[int, int]](), dict[tuple[int, int], tuple[str, str]]()
    for place, (row, instance) in enumerate(zip(rows, results.instances, strict=True)):
        timings = [results.timing(instance.id, method) for method in results.methods]
        best |= {(place, len(row) + 1 + column) for column in fastest_of(timings)}
        searches |= {
            (place, len(row) + 1 + j): (instance.id, m) for j, m in enumerate(results.methods) if timings[j].runs
        }
        row += [results.verdict(instance.id), *map(str, timings)]
        row += [instance.published.get(name, "") for name in published]
    notes = notes + ([_UNCHECKED] if any("unchecked" in row for row in rows) else []) + formulations_note(results)
    header = [*header, "check", *results.methods, *(f"published {name}" for name in published)]
    return Table(title, header, rows, [" ".join([*notes, results.times_note])], best=frozenset(best), searches=searches)


def _facts(instance: Instance) -> CyclotomicFacts:
    return facts_of(Rhythm(instance.n, instance.rhythm))

"""The kinds of table that a spec can ask for."""

from collections.abc import Callable
from statistics import geometric_mean

from harness.formats.table import Table, braces
from harness.reporting.census import periods_table
from harness.reporting.checked_runs import COUNTS_NOTE, EXISTS, TIMES_NOTE, CheckedRuns, answer, figure
from harness.reporting.duels import range_over_repeats
from harness.reporting.pair_tables import pairs
from harness.reporting.tail_tables import effort, growth
from harness.reporting.wins import wins_table
from harness.spec.schema import Instance, TableSpec
from vuza.algebra.cyclotomic import CyclotomicFacts, facts_of
from vuza.algebra.rhythm import Rhythm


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
        exists = EXISTS[run.aperiodic_complement if run else None]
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


def speedup(results: CheckedRuns, spec: TableSpec) -> Table:
    """How many times faster one method is than each of the others."""
    ours, floor = spec.method or results.methods[0], spec.slower_than or 0
    instances = [i for i in results.instances if spec.task in (None, i.task or results.spec.task)]
    rows = []
    for other in results.methods:
        timings = [(results.timing(i.id, ours), results.timing(i.id, other)) for i in instances if other != ours]
        timed = [(a, b) for a, b in timings if a.seconds and not (a.wrong or b.wrong) and b.at_least > floor]
        if timed:
            ratios, timeouts = [b.at_least / a.at_least for a, b in timed], sum(b.seconds is None for _, b in timed)
            figures = [f"{'≥ ' * bool(timeouts)}{figure(f(ratios))}" for f in (geometric_mean, min, max)]
            rows.append([other, str(len(ratios)), str(timeouts), *figures, range_over_repeats(timed)])
    task = f" with the task {spec.task}" * bool(spec.task)
    scope = f" and the other takes more than {floor:g} s" * bool(floor)
    note = f"Over the instances{task} that {ours} finishes{scope}. A timeout counts at its limit, and ≥ marks that."
    header = ["against", "instances", "timeouts", "geometric mean", "least", "greatest", "the mean, repeat by repeat"]
    return Table(f"Speed-up of {ours}", header, rows, [note])


KINDS: dict[str, Callable[[CheckedRuns, TableSpec], Table]] = {
    "summary": summary,
    "decisions": decisions,
    "pairs": pairs,
    "growth": growth,
    "effort": effort,
    "speedup": speedup,
    "wins": wins_table,
    "periods": periods_table,
}


def _with_times(results: CheckedRuns, title: str, header: list[str], rows: list[list[str]], notes: list[str]) -> Table:
    """Extend a row for each instance by its check, its times and the published ones."""
    published = list(dict.fromkeys(name for instance in results.instances for name in instance.published))
    for row, instance in zip(rows, results.instances, strict=True):
        row += [results.verdict(instance.id), *(str(results.timing(instance.id, m)) for m in results.methods)]
        row += [instance.published.get(name, "") for name in published]
    header = [*header, "check", *results.methods, *(f"published {name}" for name in published)]
    return Table(title, header, rows, [" ".join([*notes, TIMES_NOTE])])


def _facts(instance: Instance) -> CyclotomicFacts:
    return facts_of(Rhythm(instance.n, instance.rhythm))

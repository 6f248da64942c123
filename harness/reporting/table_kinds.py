"""The kinds of table that a spec can ask for."""

from collections.abc import Callable
from dataclasses import replace
from statistics import geometric_mean

from harness.reporting.census import periods_table
from harness.reporting.growth import better_fit, tails
from harness.reporting.results import EXISTS, Results, Timing, answer, figure
from harness.spec.schema import Instance, Side, TableSpec
from harness.table import Table, braces
from vuza.algebra.cyclotomic import CyclotomicFacts, facts_of
from vuza.algebra.rhythm import Rhythm

_TIMES = "Times are seconds: the median, and [least–greatest] over repeats. > marks a timeout, ≥ a lower bound."
_COUNTS = "Counts are translation classes (affine classes)."


def summary(results: Results, spec: TableSpec) -> Table:
    """A row for each instance, with its answer and every method's time."""
    rows = [
        [instance.id, str(instance.n), str(len(instance.rhythm)), answer(results.best_run(instance.id))]
        for instance in results.instances
    ]
    return _with_times(results, "Answers and times", ["instance", "n", "|A|", "answer"], rows, [_COUNTS])


def decisions(results: Results, spec: TableSpec) -> Table:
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


def pairs(results: Results, spec: TableSpec) -> Table:
    """The paper's Table 2: both directions of a tiling in each row, beside the printed figures."""
    header = ["row", "n", "R_A", "R_B", "A's", "B's", "printed A's", "printed B's", "check"]
    for side in "AB":
        header += [f"{method} {side}" for method in results.methods] + [f"printed CSA {side}", f"printed FP {side}"]
    rows = []
    for number, pair in enumerate(spec.rows, start=1):
        b, a = results.spec.by_id[pair.As.instance], results.spec.by_id[pair.Bs.instance]
        if not (results.best_run(a.id) or results.best_run(b.id)):
            continue
        r_a, r_b = _facts(a).R, _facts(b).R
        row = [str(number), str(a.n), braces(r_a), braces(r_b)]
        row += [_counts(results, pair.As, r_a, pair.same_R), _counts(results, pair.Bs, r_b, pair.same_R)]
        row += [pair.As.printed or "", pair.Bs.printed or "", results.verdict(a.id, b.id)]
        for part in (pair.As, pair.Bs):
            row += [str(results.timing(part.instance, method)) for method in results.methods]
            row += [part.csa or "", part.fill_out or ""]
        rows.append(row)
    notes = [f"{_COUNTS} Columns marked A list the A's given B, and those marked B the reverse.", _TIMES]
    if shared := [str(number) for number, pair in enumerate(spec.rows, start=1) if pair.same_R]:
        notes.append(
            f"Rows {', '.join(shared)} count only complements with exactly the row's R; times are for the full search."
        )
    return Table("Complete tilings", header, rows, notes)


def growth(results: Results, spec: TableSpec) -> Table:
    """Which of linear and exponential growth fits the times of the solves better."""
    header = ["instance", "method", "solves", "cuts", "first half", "second half", "final proof"]
    rows = []
    for tail in tails(results):
        fits, half = tail.fits(), len(tail.seconds) // 2
        row = [tail.instance, tail.method, str(len(tail.seconds) + (tail.proof is not None)), str(tail.cuts[-1])]
        row += [figure(tail.seconds[:half].sum()), figure(tail.seconds[half:].sum())]
        row += ["cut short" if tail.proof is None else figure(tail.proof)]
        row += [f"{fits[name].r_squared:.3f}" if fits else "" for name in ("linear", "exponential")]
        early = replace(tail, seconds=tail.seconds[: len(tail.seconds) * 9 // 10]).fits()
        margin = " against ".join(f"{r:.3f}" for r in sorted((fit.r_squared for fit in early.values()), reverse=True))
        rows.append([*row, better_fit(fits), f"{better_fit(early)}, {margin}" if early else ""])
    note = "Times are seconds. Both fits have two parameters, minimise squared seconds, and omit the final proof."
    header += ["R² linear", "R² exponential", "better fit", "better fit without the last tenth"]
    return Table("Growth of the time per solve", header, rows, [note])


def speedup(results: Results, spec: TableSpec) -> Table:
    """How many times faster one method is than each of the others."""
    ours, floor = spec.method or results.methods[0], spec.slower_than or 0
    instances = [i for i in results.instances if spec.task in (None, i.task or results.spec.task)]
    rows = []
    for other in results.methods:
        ratios, timeouts = [], 0
        for instance in instances if other != ours else []:
            base, rival = results.timing(instance.id, ours), results.timing(instance.id, other)
            if base.seconds and not (base.wrong or rival.wrong) and _at_least(rival) > floor:
                ratios.append(_at_least(rival) / base.seconds)
                timeouts += rival.seconds is None
        if ratios:
            figures = [f"{'≥ ' * bool(timeouts)}{figure(f(ratios))}" for f in (geometric_mean, min, max)]
            rows.append([other, str(len(ratios)), str(timeouts), *figures])
    task = f" with the task {spec.task}" * bool(spec.task)
    scope = f" and the other takes more than {floor:g} s" * bool(floor)
    note = f"Over the instances{task} that {ours} finishes{scope}. A timeout counts at its limit, and ≥ marks that."
    header = ["against", "instances", "timeouts", "geometric mean", "least", "greatest"]
    return Table(f"Speed-up of {ours}", header, rows, [note])


KINDS: dict[str, Callable[[Results, TableSpec], Table]] = {
    "summary": summary,
    "decisions": decisions,
    "pairs": pairs,
    "growth": growth,
    "speedup": speedup,
    "periods": periods_table,
}


def _with_times(results: Results, title: str, header: list[str], rows: list[list[str]], notes: list[str]) -> Table:
    """Extend a row for each instance by its check, its times and the published ones."""
    published = list(dict.fromkeys(name for instance in results.instances for name in instance.published))
    for row, instance in zip(rows, results.instances, strict=True):
        row += [results.verdict(instance.id), *(str(results.timing(instance.id, m)) for m in results.methods)]
        row += [instance.published.get(name, "") for name in published]
    header = [*header, "check", *results.methods, *(f"published {name}" for name in published)]
    return Table(title, header, rows, [" ".join([*notes, _TIMES])])


def _counts(results: Results, side: Side, factors: tuple[int, ...], same_r: bool) -> str:
    run = results.best_run(side.instance)
    if run is None or not same_r:
        return answer(run)
    counts = results.checker.subset_counts(run, factors)
    return f"{counts.translation_classes} ({counts.affine_classes})" if counts else "unknown"


def _at_least(timing: Timing) -> float:
    return timing.seconds or timing.limit or 0


def _facts(instance: Instance) -> CyclotomicFacts:
    return facts_of(Rhythm(instance.n, instance.rhythm))

"""The paper's Table 2: once as it is printed there, and once with every method and printed figure."""

from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import product

from harness.analysis.checked_runs import COUNTS_NOTE, CheckedRuns, Timing, answer, doubt_about, fastest_of, figure
from harness.analysis.faster import WIN_NOTE, outcome
from harness.analysis.ladders import printed_seconds
from harness.analysis.ratios import speedup_of
from harness.formats.table import Table, braces
from harness.spec.schema import Side, TableSpec
from vuza import Rhythm, cyclotomic_facts
from vuza.methods.csa.method import AnyCsa
from vuza.methods.fillout import FillOut, FillOutJit
from vuza.methods.registry import REGISTRY

_FIRST_COUNT = 4  # the column of the A's, in both tables


@dataclass(frozen=True)
class _Row:
    number: int
    n: int
    sides: dict[str, Side]
    factors: list[tuple[int, ...]]
    counts: list[str]

    def differing(self) -> Iterator[tuple[int, Side]]:
        """The sides whose count is known, and is not the printed one."""
        for i, (count, side) in enumerate(zip(self.counts, self.sides.values(), strict=True)):
            if side.printed and count[0].isdigit() and count != side.printed and count != side.printed.split()[0]:
                yield i, side


def beside_the_paper(results: CheckedRuns, spec: TableSpec) -> Table:
    """The paper's own columns, for one CSA and one Fill-Out. It fits 120 characters."""
    rows, chosen = _rows(results, spec), _one_of_each(results, spec)
    cells = [
        [str(row.number), str(row.n), *(",".join(map(str, factors)) for factors in row.factors), *row.counts]
        + [_short(results.timing(side.instance, method)) for side in row.sides.values() for method in chosen.values()]
        for row in rows
    ]
    header = ["#", "n", "R_A", "R_B", "A's", "B's", *(f"{name} {side}" for side in "AB" for name in chosen)]
    kinds = {run.method: f", with the {run.formulation} formulation" for run in results.runs if run.formulation}
    legend = "".join(f"{name} is {method}{kinds.get(method, '')}. " for name, method in chosen.items())
    notes = [
        f"{COUNTS_NOTE} {legend}Times are seconds, to list the A's given B, or the reverse.",
        *_remarks(spec, rows),
    ]
    notes += [*tallies, WIN_NOTE] if (tallies := _tallies(results, rows)) else []
    notes += _fastest(results, _searches(rows))
    best, searches = _time_cells(results, rows, list(chosen.values()), first=6, step=len(chosen))
    title = "Complete tilings, laid out as in the paper"
    return Table(title, header, cells, notes, _marks(rows), best=best, searches=searches)


def verdicts_on_the_paper(results: CheckedRuns, spec: TableSpec) -> list[str]:
    """Where the counts differ from the printed ones, which algorithm wins here, and which won there."""
    rows = _rows(results, spec)
    sides = [(count, side) for row in rows for count, side in zip(row.counts, row.sides.values(), strict=True)]
    known = sum(bool(side.printed) and count[0].isdigit() for count, side in sides)
    ours = [row.counts[i] for row in rows for i, _ in row.differing()]
    counts = f"{known - len(ours)} of the {known} counts are those of the paper."
    counts += f" {_remarks(spec, rows)[0]} We find {' and '.join(ours)}." if ours else ""
    verdicts = ([counts] if known else []) + _tallies(results, rows)
    printed = [(printed_seconds(side.csa), printed_seconds(side.fill_out)) for _, side in sides]
    if (ratios := [slow / fast for fast, slow in printed if fast and slow]) and len(verdicts) > 1:
        is_opposite = verdicts[1].startswith(tuple(f"{name} beats" for name in _methods(results, FillOut, FillOutJit)))
        verdicts.append(
            f"The paper, on Gurobi, found {'the opposite' if is_opposite else 'the same'} order: its CSA beats its "
            f"Fill-Out on {sum(ratio > 1 for ratio in ratios)} of the {len(ratios)} searches with two printed times."
            + (" The experiment named reversal shows where the order turns." if is_opposite else "")
        )
    return verdicts + _fastest(results, _searches(rows))


def formulations_note(results: CheckedRuns) -> list[str]:
    found = {run.method: run.formulation for run in results.runs if run.formulation}
    groups = {kind: [method for method in found if found[method] == kind] for kind in found.values()}
    return [f"The {kind} formulation is used by {', '.join(methods[:8])}." for kind, methods in groups.items()]


def _searches(rows: list[_Row]) -> list[str]:
    return list(dict.fromkeys(side.instance for row in rows for side in row.sides.values()))


def _one_of_each(results: CheckedRuns, spec: TableSpec) -> dict[str, str]:
    """The CSA that finishes most searches, and the first Fill-Out, by the names of their columns."""
    searches, fill_outs = _searches(_rows(results, spec)), _methods(results, FillOut, FillOutJit)
    finished = {m: sum(bool(results.timing(s, m).seconds) for s in searches) for m in _methods(results, AnyCsa)}
    chosen = {"CSA": max(finished, key=finished.__getitem__, default=None), "FP": next(iter(fill_outs), None)}
    return {name: method for name, method in chosen.items() if method}


def _tallies(results: CheckedRuns, rows: list[_Row]) -> list[str]:
    """The first Fill-Out against each CSA."""
    rivals = product(_methods(results, FillOut, FillOutJit)[:1], _methods(results, AnyCsa))
    return [tally for one, other in rivals if (tally := _tally(results, _searches(rows), one, other))]


def pairs(results: CheckedRuns, spec: TableSpec) -> Table:
    """Both directions of a tiling in each row, for every method, beside the printed figures."""
    header = ["row", "n", "R_A", "R_B", "A's", "B's", "printed A's", "printed B's", "check"]
    for name in "AB":
        header += [f"{method} {name}" for method in results.methods] + [f"printed CSA {name}", f"printed FP {name}"]
    rows, cells = _rows(results, spec), []
    for row in rows:
        sides = row.sides.values()
        line = [str(row.number), str(row.n), *map(braces, row.factors), *row.counts]
        line += [*(side.printed or "" for side in sides), results.verdict(*(side.instance for side in sides))]
        for side in sides:
            line += [str(results.timing(side.instance, method)) for method in results.methods]
            line += [side.csa or "", side.fill_out or ""]
        cells.append(line)
    notes = [
        f"{COUNTS_NOTE} Columns marked A list the A's given B, and those marked B the reverse.",
        f"{results.times_note} The check is against the spec's expected counts, not the printed ones.",
        *formulations_note(results),
        *_remarks(spec, rows),
    ]
    best, searches = _time_cells(results, rows, results.methods, first=9, step=len(results.methods) + 2)
    return Table("Complete tilings, for every method", header, cells, notes, _marks(rows), False, best, searches)


def _time_cells(
    results: CheckedRuns, rows: list[_Row], methods: list[str], first: int, step: int
) -> tuple[frozenset[tuple[int, int]], dict[tuple[int, int], tuple[str, str]]]:
    """The cell of the fastest method on each side, and the search of each cell. Side A starts at the column `first`."""
    best, searches = set[tuple[int, int]](), dict[tuple[int, int], tuple[str, str]]()
    for place, row in enumerate(rows):
        for start, side in zip((first, first + step), row.sides.values(), strict=True):
            timings = [results.timing(side.instance, method) for method in methods]
            best |= {(place, start + column) for column in fastest_of(timings)}
            searches |= {(place, start + j): (side.instance, m) for j, m in enumerate(methods) if timings[j].runs}
    return frozenset(best), searches


def _rows(results: CheckedRuns, spec: TableSpec) -> list[_Row]:
    rows = []
    for number, pair in enumerate(spec.rows, start=1):
        b, a = results.spec.by_id[pair.As.instance], results.spec.by_id[pair.Bs.instance]
        if results.best_run(a.id) or results.best_run(b.id):
            factors = [cyclotomic_facts(Rhythm(instance.n, instance.rhythm)).R for instance in (a, b)]
            counts = [
                _counts(results, side, own, pair.same_R) for side, own in zip((pair.As, pair.Bs), factors, strict=True)
            ]
            rows.append(_Row(number, a.n, {"A": pair.As, "B": pair.Bs}, factors, counts))
    return rows


def _counts(results: CheckedRuns, side: Side, factors: tuple[int, ...], same_r: bool) -> str:
    run = results.best_run(side.instance)
    if run is None or not same_r:
        return answer(run)
    counts = results.checker.subset_counts(run, factors)
    return f"{counts.translation_classes} ({counts.affine_classes}){doubt_about(run)}" if counts else "unknown"


def _marks(rows: list[_Row]) -> frozenset[tuple[int, int]]:
    return frozenset((place, _FIRST_COUNT + i) for place, row in enumerate(rows) for i, _ in row.differing())


def _remarks(spec: TableSpec, rows: list[_Row]) -> list[str]:
    notes = []
    if printed := [f"{side.printed} in row {row.number}" for row in rows for _, side in row.differing()]:
        notes.append(f"* The paper prints {' and '.join(printed)}.")
    if shared := [str(number) for number, pair in enumerate(spec.rows, start=1) if pair.same_R]:
        notes.append(
            f"Rows {', '.join(shared)} count only complements with exactly the row's R; times are for the full search."
        )
    return notes


def _methods(results: CheckedRuns, *kinds: type) -> list[str]:
    """The methods of these kinds, in the order of the kinds."""
    names = {run.method: run.algorithm for run in results.runs if run.algorithm != "fillout-textbook"}  # no baseline
    return [m for kind in kinds for m in results.methods if issubclass(REGISTRY.get(names.get(m, ""), object), kind)]


def _short(timing: Timing) -> str:
    if timing.wrong or timing.seconds is None:
        return "WRONG" if timing.wrong else f">{timing.limit:g}" if timing.limit else "–"
    text = f"{timing.seconds:.3f}" if timing.seconds < 1 else figure(timing.seconds)
    return f"{'<.001' if timing.seconds < 0.001 else text} {timing.mark}".rstrip()


def _tally(results: CheckedRuns, searches: list[str], one: str, other: str) -> str:
    """Who won, on the searches that both finished."""
    timings = [(results.timing(search, one), results.timing(search, other)) for search in searches]
    timed = [(a, b) for a, b in timings if a.seconds and b.seconds and a.competes and b.competes]
    if not timed:
        return ""
    speedup = speedup_of(timed)
    if speedup.mean < 1:
        one, other, speedup, timed = other, one, speedup.inverted(), [(b, a) for a, b in timed]
    outcomes = Counter(outcome(a, b) for a, b in timed)
    interval = f" ({speedup.intervals})" if speedup.intervals else ""
    return (
        f"{one} beats {other} on {outcomes['faster']} of the {len(timed)} searches that both finish, and loses "
        f"{outcomes['slower']}: {figure(speedup.mean)} times as fast, as a geometric mean{interval}."
    )


def _fastest(results: CheckedRuns, searches: list[str]) -> list[str]:
    totals = {}
    for method in results.methods:
        timings = [results.timing(search, method) for search in searches if results.best_run(search)]
        if timings and all(timing.seconds and timing.competes for timing in timings):
            totals[method] = sum(timing.seconds or 0 for timing in timings)
    ranking = ", ".join(f"{method} {figure(totals[method])}" for method in sorted(totals, key=totals.__getitem__))
    return [f"Seconds in all, where every search is finished: {ranking}."] if totals else []

"""The paper's Table 2: once as it is printed there, and once with every method and printed figure."""

from collections import Counter
from dataclasses import dataclass, replace

from harness.analysis.algorithms import algorithms_of
from harness.analysis.checked_runs import COUNTS_NOTE, CheckedRuns
from harness.analysis.faster import WIN_NOTE, outcome
from harness.analysis.printed import printed_seconds, printed_time
from harness.analysis.ratios import speedup_of
from harness.analysis.table2 import Row, counts_in, rows_of
from harness.formats.cells import Cell, Content, figure
from harness.formats.table import Table, braces
from harness.spec.schema import TableSpec
from vuza.methods.registry import BUILT_IN


@dataclass(frozen=True)
class _Match:
    """Fill-Out against a CSA, on the searches that both finish."""

    fill_out_wins: bool
    sentence: str


def beside_the_paper(results: CheckedRuns, spec: TableSpec) -> Table:
    """The paper's own columns, for one CSA, one Fill-Out and each plug-in. Without plug-ins it fits 120 characters."""
    rows = rows_of(results, spec.rows)
    chosen = _one_of_each(results, rows)
    plugins = [label for label, one in algorithms_of(results).items() if one.name not in BUILT_IN]
    cells: list[list[Content]] = []
    for row in rows:
        times = [results.cells(count.side.instance, [*chosen.values(), *plugins]) for count in row.counts]
        factors = [",".join(map(str, count.factors)) for count in row.counts]
        cells.append([row.number, row.n, *factors, *_marked_counts(row), *(_short(c) for own in times for c in own)])
    header = [
        "#",
        "n",
        "R_A",
        "R_B",
        "A's",
        "B's",
        *(f"{name} {side}" for side in "AB" for name in [*chosen, *plugins]),
    ]
    kinds = {run.method: f", with the {run.formulation} formulation" for run in results.runs if run.formulation}
    legend = "".join(f"{name} is {method}{kinds.get(method, '')}. " for name, method in chosen.items())
    notes = [
        f"{COUNTS_NOTE} {legend}Times are seconds, to list the A's given B, or the reverse.",
        *_remarks(spec, rows),
    ]
    if matches := _matches(results, rows):
        notes += [*(match.sentence for match in matches), WIN_NOTE]
    return Table("Complete tilings, laid out as in the paper", header, cells, notes + _fastest(results, rows))


def pairs(results: CheckedRuns, spec: TableSpec) -> Table:
    """Both directions of a tiling in each row, for every method, beside the printed figures."""
    header = ["row", "n", "R_A", "R_B", "A's", "B's", "printed A's", "printed B's", "check"]
    for name in "AB":
        header += [f"{method} {name}" for method in results.methods] + [f"printed CSA {name}", f"printed FP {name}"]
    rows, cells = rows_of(results, spec.rows), []
    for row in rows:
        sides = [count.side for count in row.counts]
        line: list[Content] = [row.number, row.n, *(braces(count.factors) for count in row.counts)]
        line += [*_marked_counts(row), *(count.printed for count in row.counts)]
        line.append(results.verdict_cell(*(side.instance for side in sides)))
        for side in sides:
            line += [*results.cells(side.instance, results.methods), *map(printed_time, (side.csa, side.fill_out))]
        cells.append(line)
    notes = [
        f"{COUNTS_NOTE} Columns marked A list the A's given B, and those marked B the reverse.",
        f"{results.times_note} The check is against the spec's expected counts, not the printed ones.",
        *formulations_note(results),
        *_remarks(spec, rows),
    ]
    return Table("Complete tilings, for every method", header, cells, notes, for_terminal=False)


def verdicts_on_the_paper(results: CheckedRuns, spec: TableSpec) -> list[str]:
    """Where the counts differ from the printed ones, which algorithm wins here, and which won there."""
    rows = rows_of(results, spec.rows)
    counts, matches, verdicts = counts_in(rows), _matches(results, rows), []
    if known := sum(count.is_compared for count in counts):
        ours = [str(count.found) for count in counts if count.differs]
        text = f"{known - len(ours)} of the {known} counts are those of the paper."
        verdicts.append(f"{text} {_differences(rows)} We find {' and '.join(ours)}." if ours else text)
    verdicts += [match.sentence for match in matches]
    printed = [(printed_seconds(count.side.csa), printed_seconds(count.side.fill_out)) for count in counts]
    if matches and (ratios := [slow / fast for fast, slow in printed if fast and slow]):
        wins = sum(ratio > 1 for ratio in ratios)
        is_opposite = matches[0].fill_out_wins == (2 * wins > len(ratios))
        verdicts.append(
            f"The paper, on Gurobi, found {'the opposite' if is_opposite else 'the same'} order: its CSA beats its "
            f"Fill-Out on {wins} of the {len(ratios)} searches with two printed times."
            + (" The experiment named reversal shows where the order turns." if is_opposite else "")
        )
    return verdicts + _fastest(results, rows)


def formulations_note(results: CheckedRuns) -> list[str]:
    found = {run.method: run.formulation for run in results.runs if run.formulation}
    groups = {kind: [method for method in found if found[method] == kind] for kind in found.values()}
    return [f"The {kind} formulation is used by {', '.join(methods[:8])}." for kind, methods in groups.items()]


def _searches(rows: list[Row]) -> list[str]:
    return list(dict.fromkeys(count.side.instance for count in counts_in(rows)))


def _marked_counts(row: Row) -> list[Cell]:
    return [replace(count.found, has_note=count.differs) for count in row.counts]


def _differences(rows: list[Row]) -> str:
    printed = [f"{count.printed} in row {count.row}" for count in counts_in(rows) if count.differs]
    return f"Our machine-read copy of the paper has {' and '.join(printed)}." if printed else ""


def _remarks(spec: TableSpec, rows: list[Row]) -> list[str]:
    notes = [f"* {text}"] if (text := _differences(rows)) else []
    if shared := [str(number) for number, pair in enumerate(spec.rows, start=1) if pair.same_R]:
        notes.append(
            f"Rows {', '.join(shared)} count only complements with exactly the row's R; times are for the full search."
        )
    return notes


def _labels(results: CheckedRuns, family: str) -> list[str]:
    return [label for label, one in algorithms_of(results).items() if one.family == family and not one.is_ablation]


def _one_of_each(results: CheckedRuns, rows: list[Row]) -> dict[str, str]:
    """The CSA that finishes most searches, and the first Fill-Out, by the names of their columns."""
    finished = {m: sum(bool(results.timing(s, m).cost) for s in _searches(rows)) for m in _labels(results, "CSA")}
    csa, fill_outs = max(finished, key=finished.__getitem__, default=None), _labels(results, "Fill-Out")
    return {name: method for name, method in {"CSA": csa, "FP": next(iter(fill_outs), None)}.items() if method}


def _short(cell: Cell) -> Cell:
    """A time without its spread."""
    if cell.is_wrong or cell.value is None:
        return Cell(remark="WRONG" if cell.is_wrong else "–", is_wrong=cell.is_wrong, search=cell.search)
    return cell if cell.bound else replace(cell, then="", figures={}, style=_to_the_millisecond)


def _to_the_millisecond(seconds: float) -> str:
    if seconds < 0.001:
        return "<.001"
    return f"{seconds:.3f}" if seconds < 1 else figure(seconds)


def _matches(results: CheckedRuns, rows: list[Row]) -> list[_Match]:
    """The first Fill-Out against each CSA."""
    rivals = [(one, other) for one in _labels(results, "Fill-Out")[:1] for other in _labels(results, "CSA")]
    return [match for one, other in rivals if (match := _match(results, _searches(rows), one, other))]


def _match(results: CheckedRuns, searches: list[str], fill_out: str, csa: str) -> _Match | None:
    timings = [(results.timing(search, fill_out), results.timing(search, csa)) for search in searches]
    timed = [(a, b) for a, b in timings if a.cost and b.cost and a.competes and b.competes]
    if not timed:
        return None
    speedup, winner, loser = speedup_of(timed), fill_out, csa
    if speedup.mean < 1:
        speedup, winner, loser, timed = speedup.inverted(), csa, fill_out, [(b, a) for a, b in timed]
    outcomes = Counter(outcome(a, b) for a, b in timed)
    interval = f" ({speedup.intervals})" if speedup.intervals else ""
    sentence = (
        f"{winner} beats {loser} on {outcomes['faster']} of the {len(timed)} searches that both finish, and loses "
        f"{outcomes['slower']}: {figure(speedup.mean)} times as fast, as a geometric mean{interval}."
    )
    return _Match(winner == fill_out, sentence)


def _fastest(results: CheckedRuns, rows: list[Row]) -> list[str]:
    totals = {}
    for method in results.methods:
        timings = [results.timing(search, method) for search in _searches(rows) if results.best_run(search)]
        if timings and all(timing.cost and timing.competes for timing in timings):
            totals[method] = sum(timing.cost or 0 for timing in timings)
    ranking = ", ".join(f"{method} {figure(totals[method])}" for method in sorted(totals, key=totals.__getitem__))
    return [f"Seconds in all, where every search is finished: {ranking}."] if totals else []

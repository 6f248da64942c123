"""What a set of runs shows, in a few sentences. A report and the terminal's output lead to these."""

from collections import Counter

from harness.analysis.checked_runs import CheckedRuns, fastest_of, figure
from harness.reporting.tables.ladders import turn_of
from harness.reporting.tables.pairs import verdicts_on_the_paper
from harness.spec.schema import TableSpec

_MOST_TAILS = 4


def findings_of(results: CheckedRuns) -> list[str]:
    if results.spec.has_census or not results.runs:
        return []
    tables = {table.kind: table for table in results.spec.tables or [TableSpec(kind="summary")]}
    if "pairs" in tables:
        return verdicts_on_the_paper(results, tables["pairs"])
    if "ladders" in tables:
        return [_answers(results), *turn_of(results, tables["ladders"])]
    return [_answers(results), *(_tail_effect(results) if "growth" in tables else _fastest(results))]


def _answers(results: CheckedRuns) -> str:
    answered = [one.id for one in results.instances if (run := results.best_run(one.id)) and run.status == "ok"]
    text = f"{len(answered)} of the {len(results.instances)} instances have a complete answer"
    if results.findings:
        return f"{text}, but {len(results.findings)} check(s) FAILED."
    matching = sum(results.verdict(name) == "match" for name in answered)
    agreeing = len({run.instance for run in results.runs if run.agreement == "agree"})
    support = [f"{matching} match the expected values"] if matching else []
    if agreeing:
        support.append(f"on {agreeing}, two methods or more agree")
    return f"{text}: {'; '.join(support) or 'no expected value or second method confirms that they are complete'}."


def _fastest(results: CheckedRuns) -> list[str]:
    methods, total = results.methods, len(results.instances)
    timings = [[results.timing(one.id, method) for method in methods] for one in results.instances]
    wins = Counter(methods[place] for own in timings for place in fastest_of(own))
    if not wins:
        return []
    ranking = ", ".join(f"{method} on {count}" for method, count in wins.most_common(3))
    finished = {method: sum(bool(own[place].seconds) for own in timings) for place, method in enumerate(methods)}
    short = ", ".join(f"{method} {count}" for method, count in list(finished.items())[:12] if count < total)
    least = f"The least time is that of {ranking} of the {total}."
    return [least, f"Not all are finished: {short}."] if short else [least]


def _tail_effect(results: CheckedRuns) -> list[str]:
    from harness.analysis.growth import tails  # it loads pandas

    ratios: dict[str, list[float]] = {}
    for tail in tails(results):
        if tail.proof is not None and (first := tail.seconds[: len(tail.seconds) // 2].sum()):
            ratios.setdefault(tail.method.partition("[")[0], []).append(tail.seconds.sum() / first - 1)
    spans = [f"{name} {'–'.join(dict.fromkeys(map(figure, (min(own), max(own)))))}" for name, own in ratios.items()]
    listed = ", ".join(spans[:_MOST_TAILS])
    text = f"In whole runs, the second half of the classes takes the solver this many times the first: {listed}."
    return [text] if spans else []

"""What a set of runs shows, in a few sentences. A report and the terminal's output lead to these."""

from collections import Counter

from harness.analysis.census import censuses
from harness.analysis.checked_runs import CheckedRuns, fastest_of
from harness.reporting.tables.ladders import turn_of
from harness.reporting.tables.pairs import verdicts_on_the_paper
from harness.reporting.tables.speedup import speedups_in_words
from harness.reporting.tables.versus import versus_in_words
from harness.reporting.tables.wins import wins_in_words
from vuza.algebra.cyclotomic import facts_of
from vuza.algebra.rhythm import Rhythm

_MOST_METHODS = 12


def findings_of(results: CheckedRuns) -> list[str]:
    if not results.runs:
        return []
    if results.spec.has_census:
        return [_census(results)]
    tables = {table.kind: table for table in reversed(results.spec.tables or [])}  # the first of each kind
    if "pairs" in tables:
        return verdicts_on_the_paper(results, tables["pairs"])
    if "ladders" in tables:
        return [*turn_of(results, tables["ladders"]), _answers(results)]
    if "growth" in tables:
        from harness.reporting.tables.tail import tail_in_words  # it loads pandas

        return [*tail_in_words(results), _answers(results)]
    if "wins" in tables:
        return [*wins_in_words(results.measured_by(tables["wins"].measure), tables["wins"]), _answers(results)]
    decided = [_decisions(results)] if "decisions" in tables else []
    speedups = [table for table in results.spec.tables or [] if table.kind == "speedup"]
    told = [table for table in speedups if table.against] or speedups[:1]
    ratios = [text for table in told for text in speedups_in_words(results.measured_by(table.measure), table)]
    if versus := tables.get("versus"):
        ratios += versus_in_words(results.measured_by(versus.measure), versus)
    return [*_losses(results), *decided, *ratios, _answers(results), *_fastest(results)]


def _losses(results: CheckedRuns) -> list[str]:
    if not (lossy := {run.instance for run in results.runs if run.referee == "lossy"}):
        return []
    return [
        f"The paper's model as printed loses complements on {_share(len(lossy), len(results.instances), 'instance')}."
    ]


def _census(results: CheckedRuns) -> str:
    every = censuses(results)
    complete = [census for census in every if census.complete]
    text = f"The census is complete for {_share(len(complete), len(every), 'period')}"
    return f"{text}, with {sum(len(census.families) for census in complete):,} families of Vuza rhythms."


def _decisions(results: CheckedRuns) -> str:
    total = len(results.instances)
    runs = [results.best_run(one.id) for one in results.instances]
    answers = Counter(run.aperiodic_complement if run else None for run in runs)
    failing = sum(not facts_of(Rhythm(one.n, one.rhythm)).t2 for one in results.instances)
    undecided = f", and that stays open for {answers[None]}" if answers[None] else ""
    found = f"An aperiodic complement is found for {_share(answers[True], total, 'rhythm')}{undecided}."
    return f"{found} (T2) fails for {_share(failing, total, 'rhythm')}."


def _share(part: int, whole: int, noun: str) -> str:
    """Some of a number of things, in words.

    >>> [_share(part, whole, "period") for part, whole in [(1, 1), (0, 1), (0, 3), (2, 3), (3, 3)]]
    ['the one period', 'no period', 'none of the 3 periods', '2 of the 3 periods', 'all 3 periods']
    """
    if whole == 1:
        return f"the one {noun}" if part else f"no {noun}"
    if part == whole:
        return f"both {noun}s" if whole == 2 else f"all {whole} {noun}s"
    return f"{part or 'none'} of the {whole} {noun}s"


def _answers(results: CheckedRuns) -> str:
    answered = [one.id for one in results.instances if (run := results.best_run(one.id)) and run.status == "ok"]
    text = f"There is a complete answer for {_share(len(answered), len(results.instances), 'instance')}"
    if results.findings:
        return f"{text}, but {len(results.findings)} check(s) FAILED."
    matching = sum(results.verdict(name) == "match" for name in answered)
    agreeing = len({run.instance for run in results.runs if run.agreement == "agree"})
    support = [f"it is the expected one for {matching}"] if matching else []
    if confirmed := len({run.instance for run in results.runs if run.referee == "confirmed"}):
        support.append(f"the referee confirms it for {confirmed}")
    elif agreeing:
        support.append(f"two methods or more agree on {agreeing}")
    for mark in "unconfirmed", "lossy":
        if count := sum(results.verdict(name) == mark for name in answered):
            support.append(f"it is {mark} for {count}")
    if not answered:
        return f"{text}."
    return f"{text}: {', and '.join(support) or 'no expected value or second method confirms that'}."


def _fastest(results: CheckedRuns) -> list[str]:
    methods, total = results.methods, len(results.instances)
    timings = [[results.timing(one.id, method) for method in methods] for one in results.instances]
    wins = Counter(methods[place] for own in timings for place in fastest_of(own))
    if not wins:
        return []
    (best, most), *others = wins.most_common(3)
    ranking = "".join(f", and {method} on {count}" for method, count in others)
    doubted = sum(own[place].is_unconfirmed for own in timings for place in fastest_of(own))
    caveat = f"; {doubted} of the winning answers are unconfirmed" if doubted else ""
    fastest = f"{best} is the fastest on {_share(most, total, 'instance')}{ranking}{caveat}."
    finished = {method: sum(bool(own[place].cost) for own in timings) for place, method in enumerate(methods)}
    short = [f"{method} finishes {count}" for method, count in finished.items() if count < total][:_MOST_METHODS]
    return [fastest, f"Not every method finishes all: {', '.join(short)}."] if short else [fastest]

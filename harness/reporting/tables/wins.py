"""Where each method wins: by the period, the size of the rhythm and the number of its classes."""

from collections import Counter
from collections.abc import Callable, Iterator

from harness.analysis.algorithms import algorithms_of
from harness.analysis.checked_runs import CheckedRuns
from harness.analysis.faster import WIN_NOTE, outcome
from harness.analysis.measures import TIME
from harness.formats.cells import Content, tally
from harness.formats.table import Table
from harness.spec.schema import Instance, TableSpec

_MOST_NAMED = 2


def wins_table(results: CheckedRuns, spec: TableSpec) -> Table:
    """One method against each other one, over all the instances and over thirds of them by each measure."""
    ours = spec.method or results.methods[0]
    others, rows = [method for method in results.methods if method != ours], []
    for name, instances in _bands(results):
        row: list[Content] = [name, len(instances)]
        for other in others:
            found = Counter(outcome(results.timing(i.id, ours), results.timing(i.id, other)) for i in instances)
            row.append(tally(wins=found["faster"], level=found["level"], losses=found["slower"], open=found["open"]))
        rows.append(row)
    note = f"Each cell says how often {ours} wins / is level / loses / a time limit leaves it open. {WIN_NOTE}"
    return Table(f"Where {ours} wins", ["instances", "how many", *(f"against {m}" for m in others)], rows, [note])


def wins_in_words(results: CheckedRuns, spec: TableSpec) -> list[str]:
    """A sentence for each of the first few rivals."""
    algorithms, ours, sentences = algorithms_of(results), spec.method or results.methods[0], list[str]()
    for other in [method for method in algorithms if method != ours and ours in algorithms][:_MOST_NAMED]:
        found = Counter(outcome(results.timing(i.id, ours), results.timing(i.id, other)) for i in results.instances)
        subject = "It" if sentences else algorithms[ours].at_the_start
        by = "" if results.measure is TIME else f" in {results.measure.noun}"
        sentences.append(
            f"{subject} beats {algorithms[other]}{by} on {found['faster']} of the {len(results.instances)} instances, "
            f"and loses on {found['slower']}; {found['level']} are level, and {found['open']} are left open."
        )
    return sentences


def _bands(results: CheckedRuns) -> Iterator[tuple[str, list[Instance]]]:
    yield "all", results.instances
    measures: dict[str, Callable[[Instance], int]] = {
        "n": lambda instance: instance.n,
        "|A|": lambda instance: len(instance.rhythm),
        "classes": lambda instance: results.classes(instance.id),
    }
    for name, measure in measures.items():
        values, below = sorted(filter(None, map(measure, results.instances))), 0
        for top in sorted({values[(len(values) * k - 1) // 3] for k in (1, 2, 3) if values}):
            band = [instance for instance in results.instances if below < measure(instance) <= top]
            yield f"{name} from {min(map(measure, band))} to {top}", band
            below = top

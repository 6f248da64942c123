"""The commands that put a question about one rhythm to a solver."""

import json
from collections.abc import Callable, Iterator
from typing import Any

import click

import vuza
from harness.cli.listing import Printed, write_classes
from harness.cli.options import (
    SECONDS,
    THREADS,
    format_option,
    json_option,
    limit_option,
    plugin_option,
    rhythm_arguments,
    up_to_option,
)
from harness.cli.watch import Query
from vuza.algebra.classes import Block, UpTo
from vuza.api import DEFAULT_METHOD, finished_blocks
from vuza.logger import notes
from vuza.methods.interface import Task
from vuza.methods.registry import create
from vuza.notation.printing import Style


def _solver_options(command: Callable[..., Any]) -> Callable[..., Any]:
    for option in (
        plugin_option,
        click.option("--timeout", type=SECONDS, metavar="S", help="Give up, with exit code 1, after this long."),
        click.option("--threads", type=THREADS, metavar="T", help="The threads to use.  [default: 1]"),
        click.option("--option", "settings", multiple=True, metavar="KEY=VALUE", help="An option of the method."),
        click.option("--method", default=DEFAULT_METHOD, show_default=True, metavar="M", help="See `vuza methods`."),
    ):
        command = option(command)
    return command


def _ask(
    task: Task, rhythm: vuza.Rhythm, work: Callable[[Query, dict[str, Any]], None], method: str,
    settings: tuple[str, ...], threads: int | None, timeout: float | None, **_: Any,
) -> None:  # fmt: skip
    """Run `work` with the method's name and options as keywords for the API."""
    options: dict[str, Any] = {"threads": threads} if threads else {}
    for setting in settings:
        key, equals, value = setting.partition("=")
        if not equals:
            raise vuza.InputError(f"--option takes KEY=VALUE, such as formulation=paper, not {setting!r}")
        options[key] = value
    solver = create(method, **options)
    solver.check_size(rhythm, task)
    query = Query(timeout)
    query.run(lambda: work(query, {"method": method} | options), prepare=lambda: solver.prepare(task))


@click.command()
@rhythm_arguments
@up_to_option
@limit_option
@format_option
@click.option("--no-verify", is_flag=True, help="Skip the verifier.")
@_solver_options
def complements(
    n: int, text: str, up_to: UpTo, limit: int | None, style: Style, no_verify: bool, **solver: Any
) -> None:
    """List the aperiodic complements of a rhythm.

    Each line is the normal form of one class.

    \b
    Examples:
      vuza complements 72 0,8,16,18,26,34
      vuza complements 900 '{0,18} + {0,100,200}' --limit 10 --format intervals
      vuza complements 72 '1+x^8+x^16+x^18+x^26+x^34' --up-to affine --method csa
    """
    rhythm = vuza.as_rhythm(text, n)

    def work(query: Query, options: dict[str, Any]) -> None:
        def stream(finish: Callable[[Block], Printed]) -> Iterator[Printed]:
            return finished_blocks(rhythm, finish, up_to, not no_verify, **options)

        if not write_classes(query, n, stream, style, limit):
            notes.info("no aperiodic complement")

    _ask("enumerate", rhythm, work, **solver)


@click.command()
@rhythm_arguments
@up_to_option
@click.option("--all", "everything", is_flag=True, help="Count all complements as sets, periodic ones included.")
@json_option
@_solver_options
def count(n: int, text: str, up_to: UpTo, everything: bool, as_json: bool, **solver: Any) -> None:
    """Count the classes of aperiodic complements.

    \b
    Examples:
      vuza count 900 '{0,18} + {0,100,200}'
      vuza count 72 'intervals:(8 8 2 8 8 38)' --up-to affine --json
    """
    rhythm = vuza.as_rhythm(text, n)
    by_split = solver["method"].lower() == DEFAULT_METHOD
    if everything and (up_to != "translation" or not by_split):
        raise vuza.InputError("--all counts sets, and only with split: it takes neither --up-to nor --method")

    def work(query: Query, options: dict[str, Any]) -> None:
        total = vuza.count_all(rhythm) if everything else vuza.count(rhythm, up_to=up_to, **options)
        answer = {"n": n, "onsets": rhythm.onsets, "up_to": None if everything else up_to, "count": total}
        answer["complements" if everything else f"{up_to}_classes"] = total
        query.write(f"{json.dumps(answer) if as_json else total}\n")

    _ask("count", rhythm, work, **solver)


@click.command()
@rhythm_arguments
@format_option
@json_option
@_solver_options
def decide(n: int, text: str, style: Style, as_json: bool, **solver: Any) -> None:
    """Say whether there is an aperiodic complement.

    The answer comes with a verified witness, or with the reason why there is none.

    \b
    Examples:
      vuza decide 72 0,8,16,18,26,34
      vuza decide 2310 0,5,6,10,12,18,24,26,30,31,36 --method csa-highs --json
    """
    rhythm = vuza.as_rhythm(text, n)

    def work(query: Query, options: dict[str, Any]) -> None:
        decision = vuza.decide(rhythm, **options)
        witness = decision.witness
        if as_json or style == "json":
            answer = {"n": n, "onsets": rhythm.onsets, "aperiodic_complement": bool(decision)}
            line = json.dumps(answer | {"witness": witness and witness.onsets, "reason": decision.reason or None})
        else:
            line = f"yes: {vuza.format_rhythm(witness, style)}" if witness else f"no: {decision.reason}"
        query.write(line + "\n")

    _ask("decide", rhythm, work, **solver)

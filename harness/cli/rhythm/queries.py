"""The commands that put a question about a rhythm to a solver."""

import json
from collections.abc import Callable, Iterator
from contextlib import ExitStack
from itertools import islice
from typing import TYPE_CHECKING, Any

import click

import vuza
from harness.cli.common.draws import chance_for, random_option, seed_option
from harness.cli.common.listing import Printed, write_classes
from harness.cli.common.options import (
    THREADS,
    each_option,
    format_option,
    json_option,
    limit_option,
    plugin_option,
    rhythm_arguments,
    settings_option,
    timeout_option,
    up_to_option,
    was_given,
)
from harness.cli.common.rhythms import Asked, for_each
from harness.cli.common.second_core import second_core
from harness.cli.common.watch import Query
from harness.formats.json_counts import with_text
from vuza.algebra.classes import Block, UpTo
from vuza.algebra.description import remark_on_integers
from vuza.api.solving import DEFAULT_METHOD, finished_blocks
from vuza.logger import notes
from vuza.methods.csa.method import PAPER_CAVEAT
from vuza.methods.interface import Task
from vuza.methods.registry import BUILT_IN, create
from vuza.notation.printing import Style

if TYPE_CHECKING:  # it loads the harness, which a small query does not wait for
    from harness.cli.rhythm.refereeing import Judge

Answer = Callable[[Query, Asked, dict[str, Any], "Judge | None"], None]
"""Writes the answer for one rhythm. It is given the keywords for the API, and for a plug-in a judge."""


def _solver_options(command: Callable[..., Any]) -> Callable[..., Any]:
    for option in (
        plugin_option,
        timeout_option,
        click.option("--threads", type=THREADS, metavar="T", help="The threads to use.  [default: 1]"),
        settings_option,
        click.option(
            "--method",
            default=DEFAULT_METHOD,
            show_default=True,
            metavar="M",
            help="The method that searches; `vuza methods` lists them.",
        ),
        each_option,
        click.option("--periodic", is_flag=True, help="Include the complements that repeat within the cycle."),
    ):
        command = option(command)
    return command


def _ask(task: Task, answer: Answer, flags: dict[str, Any]) -> None:
    """Put a question about each rhythm to a solver. `flags` are N, RHYTHM and the solver's options."""
    options: dict[str, Any] = {"threads": flags["threads"]} if flags["threads"] else {}
    options |= flags["settings"]
    n, text, name = flags["n"], flags["text"], flags["method"].strip().lower()
    query, judge = Query(flags["timeout"]), None
    with ExitStack() as stack:
        if name not in BUILT_IN:
            from harness.cli.rhythm.refereeing import judge_of
            from harness.solvers.guests import printing_to_standard_error

            query.output = stack.enter_context(printing_to_standard_error())
        solver = create(flags["method"], **options)
        options |= {"method": name} | ({"periodic": True} if flags["periodic"] else {})
        if name not in BUILT_IN:
            periodic = flags["periodic"] or getattr(solver, "periodic", None) is True  # it may be the plug-in's option
            judge = stack.enter_context(judge_of(query, name, periodic, flags["timeout"]))

        def answer_one(asked: Asked) -> None:
            answer(query, asked, options, judge)

        if flags["each"]:
            query.run(lambda: for_each(n, text, answer_one), lambda: solver.prepare(task))
        else:
            rhythm = vuza.as_rhythm(text, n)
            solver.check_size(rhythm, task)
            query.run(lambda: answer_one(Asked(rhythm)), lambda: solver.prepare(task))


@click.command()
@rhythm_arguments
@up_to_option
@limit_option
@random_option
@seed_option
@format_option
@click.option("--no-verify", is_flag=True, help="Do not check each complement before it is printed.")
@_solver_options
def complements(
    up_to: UpTo, limit: int | None, draws: int | None, seed: int | None, style: Style, no_verify: bool, **flags: Any
) -> None:
    """List the aperiodic complements of a rhythm.

    A complement is a set of starting beats from which copies of the rhythm strike each of the N beats exactly once. It
    is aperiodic if it does not repeat within the cycle. Complements that differ only by a shift form a class, and each
    line is the least member of one class.

    \b
    Examples:
      vuza complements 72 0,8,16,18,26,34
      vuza complements 900 '{0,18} + {0,100,200}' --limit 10 --format intervals
      vuza complements 72 '1+x^8+x^16+x^18+x^26+x^34' --up-to affine --method csa
      vuza complements 12 0,1,5 --periodic
      vuza complements 900 '{0,18} + {0,100,200}' --random 3 --seed 1
    """
    if draws and (flags["method"].lower() != DEFAULT_METHOD or flags["settings"]):
        raise vuza.InputError("--random draws by the counts of split, so it takes no --method or --option")
    chance = chance_for(draws, seed)

    def answer(query: Query, asked: Asked, options: dict[str, Any], judge: "Judge | None") -> None:
        rhythm = asked.rhythm

        def stream(finish: Callable[[Block], Printed]) -> Iterator[Printed]:
            if chance:
                from vuza.sampling.classes import complement_draws

                return map(finish, islice(complement_draws(rhythm, up_to, flags["periodic"], chance), draws))
            if judge:
                blocks = finished_blocks(rhythm, lambda block: block, up_to, not no_verify, **options)
                return map(finish, judge.checked_listing(rhythm, up_to, blocks))
            return finished_blocks(rhythm, finish, up_to, not no_verify, **options)

        if flags["each"] and style != "json":
            query.write(f"# complements of {f'{asked.name}: ' if asked.name else ''}{vuza.format_rhythm(rhythm)}\n")
        named = style == "json" and asked.name is not None
        if named:
            query.write(f'{{"name": {json.dumps(asked.name)}, "complements": ')
        written = write_classes(query, rhythm.n, stream, style, limit)
        if named:
            query.write("}\n")
        if not written:
            notes.info("no %scomplement in Z_%d", "" if flags["periodic"] else "aperiodic ", rhythm.n)

    with second_core(wanted=flags["method"].lower() == DEFAULT_METHOD and not draws):
        _ask("enumerate", answer, flags)


@click.command()
@rhythm_arguments
@up_to_option
@click.option("--all", "everything", is_flag=True, help="Count all complements as sets, periodic ones included.")
@json_option
@_solver_options
def count(up_to: UpTo, everything: bool, as_json: bool, **flags: Any) -> None:
    """Count the aperiodic complements of a rhythm.

    Complements that differ only by a shift count once. With --up-to affine, so do those that differ by a multiplication
    with a number coprime to N.

    \b
    Examples:
      vuza count 900 '{0,18} + {0,100,200}'
      vuza count 72 'intervals:(8 8 2 8 8 38)' --up-to affine --json
      vuza construct 180 | vuza count 180 - --each
    """
    if everything and (was_given("up_to") or flags["periodic"]):
        raise vuza.InputError(
            "--all counts sets, not classes; for classes with the periodic ones, use --periodic instead"
        )
    if everything and flags["method"].lower() != DEFAULT_METHOD:
        raise vuza.InputError("--all counts only with split, so it takes no --method")

    def answer(query: Query, asked: Asked, options: dict[str, Any], judge: "Judge | None") -> None:
        rhythm = asked.rhythm
        total = vuza.count_all(rhythm) if everything else vuza.count(rhythm, up_to=up_to, **options)
        found: dict[str, Any] = {"n": rhythm.n, "onsets": rhythm.onsets, "up_to": None if everything else up_to}
        found |= with_text(count=total, **{"complements" if everything else f"{up_to}_classes": total})
        found |= {"periodic": True} if flags["periodic"] else {}
        found |= {"referee": judge.on_count(rhythm, up_to, total)} if judge else {}
        query.write(asked.json_line(found) if as_json else asked.line(total))

    _ask("count", answer, flags)


@click.command()
@rhythm_arguments
@format_option
@json_option
@_solver_options
def decide(style: Style, as_json: bool, **flags: Any) -> None:
    """Say whether a rhythm has an aperiodic complement.

    A yes comes with a verified complement, and a no with the reason why there is none.

    \b
    Examples:
      vuza decide 72 0,8,16,18,26,34
      vuza decide 2310 0,5,6,10,12,18,24,26,30,31,36 --method csa-highs --json
    """

    def answer(query: Query, asked: Asked, options: dict[str, Any], judge: "Judge | None") -> None:
        rhythm = asked.rhythm
        decision = vuza.decide(rhythm, **options)
        witness = decision.witness
        refereed = {"referee": "confirmed" if witness else judge.on_a_no(rhythm)} if judge else {}
        if as_json or style == "json":
            verdict = "complement" if flags["periodic"] else "aperiodic_complement"
            found = {"n": rhythm.n, "onsets": rhythm.onsets, verdict: bool(decision)} | refereed
            line = asked.json_line(found | {"witness": witness and witness.onsets, "reason": decision.reason or None})
        elif witness:
            line = asked.line(f"yes: {vuza.format_rhythm(witness, style)}")
        elif vuza.cyclotomic_facts(rhythm).tiles and PAPER_CAVEAT not in decision.reason:
            hint = "it tiles, though only periodically: --periodic finds a complement"
            line = asked.line(f"no: {decision.reason} (in Z_{rhythm.n}); {hint}")
        else:
            line = asked.line(f"no: {decision.reason} (in Z_{rhythm.n})")
        query.write(line)
        if not witness and (remark := remark_on_integers(rhythm, vuza.cyclotomic_facts(rhythm))):
            notes.info("%s", remark)

    _ask("decide", answer, flags)

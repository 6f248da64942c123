"""The command that takes the census of a period."""

import json
from contextlib import closing
from itertools import islice
from pathlib import Path
from random import Random
from typing import Any

import click

from harness.cli.common.draws import chance_for, random_option, seed_option
from harness.cli.common.listing import Stream, write_classes
from harness.cli.common.options import (
    FILE,
    THREADS,
    format_option,
    json_option,
    limit_option,
    timeout_option,
    up_to_option,
    was_given,
)
from harness.cli.common.output import print_tables
from harness.cli.common.progress import Progress
from harness.cli.common.second_core import second_core
from harness.cli.common.watch import Query
from harness.formats.json_counts import family_json, with_text
from vuza import Census, InputError
from vuza.algebra.classes import UpTo
from vuza.disk import replace_file
from vuza.logger import notes
from vuza.notation.printing import Style

_OF_A_FAMILY = {"limit": "--limit", "draws": "--random", "seed": "--seed", "up_to": "--up-to", "style": "--format"}


@click.command()
@click.argument("n", type=int)
@click.option(
    "--by-R",
    "--by-r",
    "by_r",
    is_flag=True,
    help="Divide each family by R, the set of its members' cyclotomic factors.",
)
@click.option("--affine", is_flag=True, help="Count the affine classes of every family, however large.")
@click.option("--family", "family_id", metavar="ID", help="List the members of this family instead.")
@click.option("--certificate", type=FILE, metavar="FILE", help="Write the proof for vuza-check: JSON, or .gz.")
@limit_option
@random_option
@seed_option
@up_to_option
@format_option
@json_option
@timeout_option
@click.option("--threads", type=THREADS, default=1, metavar="T", help="Work in T processes at a time.  [default: 1]")
@second_core()
def census(
    n: int,
    by_r: bool,
    affine: bool,
    family_id: str | None,
    certificate: Path | None,
    limit: int | None,
    draws: int | None,
    seed: int | None,
    up_to: UpTo,
    style: Style,
    as_json: bool,
    timeout: float | None,
    threads: int,
) -> int:
    """Find all the Vuza canons of N beats, for N up to 5000.

    In a Vuza canon, neither the rhythm nor its complement repeats within the cycle. The rhythms are counted by
    families: a family is all those that have the same aperiodic complements. The options --limit, --random, --seed,
    --up-to and --format go with --family.

    \b
    Examples:
      vuza census 144
      vuza census 180 --by-R
      vuza census 900 --family 2.3-1 --limit 10
      vuza census 1764 --family 2.7.9.49-1 --random 3 --seed 1
      vuza census 504 --affine --certificate 504.json.gz
    """
    from vuza.census.attempt import CensusAttempt
    from vuza.census.period import checked_period

    checked_period(n)
    if family_id is not None:
        for name, flag in ("by_r", "--by-R"), ("affine", "--affine"), ("certificate", "--certificate"):
            if was_given(name):
                raise InputError(f"{flag} describes the whole census and --family lists one family: choose one")
        stream, query = _members(n, family_id, up_to, draws, chance_for(draws, seed)), Query(timeout)
        query.run(lambda: write_classes(query, n, stream, "json" if as_json else style, limit))
        return 0
    for name, flag in _OF_A_FAMILY.items():
        if was_given(name):
            raise InputError(f"{flag} goes with --family ID; for the census as data, use --json")
    attempt = CensusAttempt(n, affine, by_r, certify=certificate is not None)
    with closing(Progress()) as progress:
        try:
            code = 0 if attempt.run(timeout, threads, progress.show) else 1
        except KeyboardInterrupt:
            code = 130
    found = attempt.census
    if certificate and found.complete:
        replace_file(certificate, attempt.certificate(gzipped=certificate.suffix.lower() == ".gz"))
    elif certificate:
        notes.error("%s is not written, as some splits are open", certificate)
    _print(found, as_json, complete=not code)
    if code:
        cause = "interrupted" if code == 130 else f"stopped at the time limit of {timeout:g} s"
        notes.error("%s: the answer is INCOMPLETE", cause)
    return code


def _members(n: int, family_id: str, up_to: UpTo, draws: int | None, chance: Random | None) -> Stream:
    from vuza.census.period import lister_of
    from vuza.sampling.classes import member_draws

    if chance:
        return lambda finish: map(finish, islice(member_draws(n, family_id, up_to, chance), draws))
    return lambda finish: map(finish, lister_of(n, family_id).blocks(up_to))


def _print(found: Census, as_json: bool, complete: bool) -> None:
    from harness.reporting.tables.census import factor_rows, factor_table, family_table, unsplit

    if not as_json:
        print_tables([family_table(found)] + ([] if found.by_R is None else [factor_table(found)]))
        return
    answer: dict[str, Any] = {
        "n": found.n,
        "complete": complete,
        **with_text(rhythms=found.rhythms, canons=found.canons),
        "families": list(map(family_json, found.families)),
        "open_splits": [{"S_A": first, "S_B": second} for first, second in found.open_splits],
        "rests_on": found.rests_on,
    }
    if found.by_R is not None:
        answer["rows"] = [
            {
                "R_A": a.R,
                "R_B": b.R,
                **with_text(As=[a.translation_classes, a.affine_classes], Bs=[b.translation_classes, b.affine_classes]),
                "families": ids,
            }
            for ids, a, b in factor_rows(found)
        ]
        answer["unsplit"] = unsplit(found)
    click.echo(json.dumps(answer))

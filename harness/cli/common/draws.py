"""The options `--random` and `--seed`."""

from random import Random

import click

from harness.cli.common.options import was_given
from vuza import InputError
from vuza.logger import notes

random_option = click.option(
    "--random",
    "draws",
    type=click.IntRange(1, 10**15),
    metavar="K",
    help="Draw K classes, uniformly and independently.",
)
seed_option = click.option("--seed", type=int, metavar="S", help="The same seed gives the same draws.")


def chance_for(draws: int | None, seed: int | None) -> Random | None:
    """The random generator for `--random`, or None without that option.

    A fresh seed is announced, so that the draws can be had again.
    """
    if draws is None:
        if seed is not None:
            raise InputError("--seed goes with --random K; a solver's seed is --option seed=S")
        return None
    from vuza.sampling.classes import seed_or_fresh

    if was_given("limit"):
        raise InputError("--random K already says how many classes to print, so it does not go with --limit")
    chosen = seed_or_fresh(seed)
    if seed is None:
        notes.info("--seed %d gives these draws again", chosen)
    return Random(chosen)

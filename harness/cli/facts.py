"""The commands that list constructions and methods."""

import dataclasses
import json

import click

import vuza
from harness.cli.common.options import SEED, format_option, json_option, plugin_option
from vuza.logger import notes
from vuza.methods.registry import REGISTRY
from vuza.notation.printing import Style


@click.command()
@click.argument("n", type=int)
@click.option("--tile", "powers", metavar="S,S", help="Make the Coven-Meyerowitz tile with these prime powers as S_A.")
@format_option
def construct(n: int, powers: str | None, style: Style) -> None:
    """Construct the standard Vuza rhythms of N beats, or a standard tile.

    \b
    Examples:
      vuza construct 180
      vuza construct 72 --tile 2,8,9
    """
    if powers is None:
        rhythms = vuza.vuza_rhythms(n)
    else:
        rhythms = [vuza.coven_meyerowitz_tile(_prime_powers("--tile", powers), n)]
    for rhythm in rhythms:
        click.echo(vuza.format_rhythm(rhythm, style))
    if not rhythms:
        notes.info("Z_%d holds no Vuza canon", n)


@click.command()
@click.argument("n", type=int)
@click.option("--powers", metavar="S,S", help="The prime powers of S_A.  [default: the highest of each prime]")
@click.option("--count", type=click.IntRange(1), default=1, show_default=True, metavar="K", help="How many sets.")
@click.option("--seed", type=SEED, default=0, show_default=True, metavar="S", help="The seed of the draw.")
@click.option("--near-misses", is_flag=True, help="Let each set lack just one of the factors that (T2) asks for.")
@format_option
def candidates(n: int, powers: str | None, count: int, seed: int, near_misses: bool, style: Style) -> None:
    """Draw sets that satisfy (T1) and fail (T2), one a line.

    No such set is known to tile. One that did would refute the conjecture of Coven and Meyerowitz.

    \b
    Examples:
      vuza candidates 900 --count 20 | vuza decide 900 - --each
      vuza candidates 6300 --powers 4,9,25 --near-misses
    """
    chosen = None if powers is None else _prime_powers("--powers", powers)
    for rhythm in vuza.candidates(n, powers=chosen, count=count, seed=seed, near_misses=near_misses):
        click.echo(vuza.format_rhythm(rhythm, style))


def _prime_powers(flag: str, text: str) -> list[int]:
    words = text.strip("{}[]() ").replace(",", " ").split()
    if not all(word.isdecimal() for word in words):
        raise vuza.InputError(f"{flag} takes prime powers, such as 2,8,9, not {text!r}")
    return list(map(int, words))


@click.command()
@json_option
@plugin_option
def methods(as_json: bool) -> None:
    """List the methods, their versions and licences.

    \b
    Example:
      vuza methods
    """
    found = {}
    for name, kind in REGISTRY.items():
        method = kind()
        state = method.availability()
        found[name] = {"available": not state.problem, **dataclasses.asdict(state)}
        found[name] |= {"options": dataclasses.asdict(method), "description": (kind.__doc__ or "").split("\n")[0]}
    if as_json:
        click.echo(json.dumps(found))
        return
    indent = max(map(len, found)) + 2
    for name, entry in found.items():
        status = "available" if entry["available"] else f"UNAVAILABLE: {entry['problem']}"
        details = "; ".join(
            filter(None, [status, entry["version"], entry["licence"] and f"licence: {entry['licence']}"])
        )
        options = " ".join(f"{key}={value}" for key, value in entry["options"].items())
        click.echo(f"{name:<{indent}}{entry['description']}\n{'':{indent}}{details}\n{'':{indent}}options: {options}")

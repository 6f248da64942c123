"""The command that draws a Vuza canon at random."""

import json
from pathlib import Path
from typing import Any

import click

import vuza
from harness.cli.common.draws import seed_option
from harness.cli.common.options import FILE, format_option, json_option, timeout_option, was_given
from harness.cli.common.watch import Query
from harness.cli.rhythm.render import rendering_options, save_canon
from vuza.notation.printing import Style
from vuza.render.canon import kind_of


@click.command()
@click.argument("n", type=int)
@click.option("--voices", type=click.IntRange(1), metavar="K", help="Draw among the canons for K voices.")
@seed_option
@json_option
@format_option
@timeout_option
@click.option("--out", type=FILE, help="Also write it as .png, .svg, .pdf or .mid.")
@rendering_options
def canon(
    n: int,
    voices: int | None,
    seed: int | None,
    as_json: bool,
    style: Style,
    timeout: float | None,
    out: Path | None,
    **rendering: Any,
) -> None:
    """Pick a Vuza canon of N beats at random.

    All are equally likely. Each voice plays the motif, starting from one of the entries. From N = 1800 on, this
    must first work out the census, or with --voices a part of it.

    \b
    Examples:
      vuza canon 72 --voices 6 --format grid
      vuza canon 120 --out canon.mid --cycles 4 --in-turn
    """
    if out:
        kind_of(out)
    elif given := [name for name in rendering if was_given(name)]:
        raise vuza.InputError(f"--{given[0].replace('_', '-')} goes with --out FILE")
    drawn = Query(timeout).run(lambda: vuza.random_canon(n, voices=voices, seed=seed))
    if as_json or style == "json":
        rhythms = {"inner": drawn.inner.onsets, "outer": drawn.outer.onsets}
        click.echo(json.dumps({"n": n, **rhythms, "families": drawn.families, "seed": drawn.seed}))
    else:
        lines = {
            "canon": f"{len(drawn.outer)} voices in a cycle of {n} beats",
            "motif": vuza.format_rhythm(drawn.inner, style),
            "entries": vuza.format_rhythm(drawn.outer, style),
            "families": " and ".join(drawn.families),
            "seed": drawn.seed,
        }
        click.echo("\n".join(f"{name:<10}{value}" for name, value in lines.items()))
    if out:
        save_canon(drawn, out, **rendering)

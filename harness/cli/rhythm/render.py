"""The command that draws and plays a canon."""

from collections.abc import Callable
from pathlib import Path
from typing import Any

import click

import vuza
from harness.cli.common.options import FILE, SECONDS, rhythm_arguments
from harness.cli.common.watch import Query
from vuza.api.arguments import as_pair
from vuza.render.canon import VIEWS, kind_of


def rendering_options(command: Callable[..., Any]) -> Callable[..., Any]:
    """Add the options that `save_canon` takes to a command."""
    tempo = click.FloatRange(10, 1000)
    for option in (
        click.option("--in-turn", is_flag=True, help="MIDI: each voice is silent until its entry."),
        click.option(
            "--cycles",
            type=click.IntRange(1),
            metavar="K",
            help="MIDI: each voice plays K cycles.  [default: 1, or 2 with --in-turn]",
        ),
        click.option(
            "--meter",
            "--time-signature",
            metavar="7/8",
            help="MIDI: the time signature; by default one that fits the cycle.",
        ),
        click.option("--tempo", type=tempo, default=100, show_default=True, help="MIDI: quarter notes a minute."),
        click.option(
            "--view", type=click.Choice(VIEWS), default="both", show_default=True, help="Picture: what it shows."
        ),
    ):
        command = option(command)
    return command


def save_canon(canon: vuza.Canon, out: Path, cycles: int | None, in_turn: bool, **rendering: Any) -> None:
    """Write the picture or the MIDI file that the options ask for.

    Voices that enter in turn play two cycles by default. All have entered by the end of the first, so the second is the
    whole canon, with every beat struck.
    """
    canon.save(out, cycles=cycles or (2 if in_turn else 1), in_turn=in_turn, **rendering)


@click.command()
@rhythm_arguments
@click.argument("complement", metavar="[COMPLEMENT]", required=False)
@click.option("--out", required=True, type=FILE, help="The file to write: .png, .svg, .pdf or .mid.")
@rendering_options
@click.option("--timeout", type=SECONDS, metavar="S", help="Give up the search for a complement after this long.")
def render(n: int, text: str, complement: str | None, out: Path, timeout: float | None, **rendering: Any) -> None:
    """Draw a canon, or write it as MIDI.

    Every voice plays RHYTHM as its motif, and COMPLEMENT holds the entries of the voices. Without a COMPLEMENT the
    command finds one, aperiodic if there is any.

    \b
    Examples:
      vuza render 72 '{0,8,16} + {0,18}' --out canon.png
      vuza render 12 0,1,2 0,3,6,9 --out canon.mid --cycles 4 --in-turn
    """
    kind_of(out)
    inner, outer = as_pair(text, n, complement)
    canon = Query(timeout).run(lambda: vuza.canon_of(inner, complement=outer))
    save_canon(canon, out, **rendering)

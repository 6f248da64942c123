"""The command that draws and plays a canon."""

from collections.abc import Callable
from pathlib import Path
from typing import Any

import click

import vuza
from harness.cli.options import FILE, SECONDS, rhythm_arguments
from harness.cli.watch import Query
from vuza.api.arguments import as_pair
from vuza.render.canon import VIEWS, kind_of


def rendering_options(command: Callable[..., Any]) -> Callable[..., Any]:
    """The keywords of `Canon.save`."""
    tempo = click.FloatRange(10, 1000)
    for option in (
        click.option("--in-turn", is_flag=True, help="MIDI: each voice is silent until its entry."),
        click.option(
            "--cycles", type=click.IntRange(1), default=1, metavar="K", help="MIDI: each voice plays K cycles."
        ),
        click.option("--meter", "--time-signature", metavar="7/8", help="MIDI: by default one that fits the cycle."),
        click.option("--tempo", type=tempo, default=100, show_default=True, help="MIDI: quarter notes a minute."),
        click.option("--view", type=click.Choice(VIEWS), default="both", show_default=True, help="Of a picture."),
    ):
        command = option(command)
    return command


@click.command()
@rhythm_arguments
@click.argument("complement", metavar="[COMPLEMENT]", required=False)
@click.option("--out", required=True, type=FILE, help=".png, .svg, .pdf or .mid")
@rendering_options
@click.option("--timeout", type=SECONDS, metavar="S", help="Give up the search for a complement after this long.")
def render(n: int, text: str, complement: str | None, out: Path, timeout: float | None, **rendering: Any) -> None:
    """Draw a canon, or write it as MIDI.

    Without a COMPLEMENT it finds one, aperiodic if there is any.

    \b
    Examples:
      vuza render 72 '{0,8,16} + {0,18}' --out canon.png
      vuza render 12 0,1,2 0,3,6,9 --out canon.mid --cycles 4 --in-turn
    """
    kind_of(out)
    inner, outer = as_pair(text, n, complement)
    canon = Query(timeout).run(lambda: vuza.canon_of(inner, complement=outer))
    canon.save(out, **rendering)

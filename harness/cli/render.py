"""The command that draws and plays a canon."""

from pathlib import Path

import click

import vuza
from harness.cli.options import SECONDS, rhythm_arguments
from harness.cli.watch import Query
from vuza.api import as_pair
from vuza.render.canon import VIEWS, kind_of


@click.command()
@rhythm_arguments
@click.argument("complement", metavar="[COMPLEMENT]", required=False)
@click.option("--out", required=True, type=click.Path(path_type=Path, dir_okay=False), help=".png, .svg, .pdf or .mid")
@click.option("--view", type=click.Choice(VIEWS), default="both", show_default=True)
@click.option("--tempo", type=click.IntRange(10, 1000), default=100, show_default=True, help="Quarter notes a minute.")
@click.option("--timeout", type=SECONDS, metavar="S", help="Give up the search for a complement after this long.")
def render(n: int, text: str, complement: str | None, out: Path, view: str, tempo: int, timeout: float | None) -> None:
    """Draw a canon, or write it as MIDI.

    Without a COMPLEMENT it finds one, aperiodic if there is any.

    \b
    Examples:
      vuza render 72 '{0,8,16} + {0,18}' --out canon.png
      vuza render 12 0,1,2 0,3,6,9 --out canon.mid
    """
    kind_of(out)
    inner, outer = as_pair(text, n, complement)
    canon = Query(timeout).run(lambda: vuza.canon_of(inner, complement=outer))
    canon.save(out, view=view, tempo=tempo)

"""The command that draws and plays a canon."""

import textwrap
from pathlib import Path

import click

import vuza
from harness.cli.options import SECONDS, rhythm_arguments
from harness.cli.watch import Query
from vuza.algebra.canon import tiling_fault
from vuza.api import DEFAULT_METHOD
from vuza.logger import notes
from vuza.methods.registry import create
from vuza.methods.split.method import ALL_PERIODIC, any_complement

_PICTURES, _SOUNDS = ("png", "svg", "pdf"), ("mid", "midi")


@click.command()
@rhythm_arguments
@click.argument("complement", metavar="[COMPLEMENT]", required=False)
@click.option("--out", required=True, type=click.Path(path_type=Path, dir_okay=False), help=".png, .svg, .pdf or .mid")
@click.option("--view", type=click.Choice(["both", "score", "wheel"]), default="both", show_default=True)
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
    from harness.disk import replace_file

    kind = out.suffix[1:].lower()
    if kind not in _PICTURES + _SOUNDS:
        raise vuza.InputError(f"{out}: the name must end in .png, .svg, .pdf or .mid")
    if not out.parent.is_dir():
        raise vuza.InputError(f"{out}: there is no folder {out.parent}")
    inner = vuza.as_rhythm(text, n)
    outer = _found(inner, timeout) if complement is None else vuza.as_rhythm(complement, n)
    if fault := tiling_fault(inner, outer):
        raise vuza.InputError(f"the two rhythms do not tile: {fault[1]}")
    if kind in _SOUNDS:
        from vuza.render.midi import midi

        replace_file(out, midi(inner, outer, tempo))
    else:
        from vuza.render.picture import picture

        replace_file(out, picture(inner, outer, view, kind))


def _found(inner: vuza.Rhythm, timeout: float | None) -> vuza.Rhythm:
    def search() -> vuza.Rhythm:
        decision = vuza.decide(inner)
        outer = decision.witness or (any_complement(inner) if decision.reason == ALL_PERIODIC else None)
        if outer is None:
            raise vuza.InputError(f"there is no canon to render: {decision.reason}")
        return outer

    outer = Query(timeout).run(search, prepare=lambda: create(DEFAULT_METHOD).prepare("decide"))
    kind = "aperiodic complement" if outer.aperiodic else "complement (all of them are periodic)"
    notes.info("using the %s %s", kind, textwrap.shorten(vuza.format_rhythm(outer), 400, placeholder=" ..."))
    return outer

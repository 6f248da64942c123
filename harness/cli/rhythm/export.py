"""The command that writes a model for another solver."""

from pathlib import Path

import click

import vuza
from harness.cli.common.options import FILE, plugin_option, rhythm_arguments, settings_option
from vuza.disk import replace_file


@click.command()
@rhythm_arguments
@click.option("--out", required=True, type=FILE, help="The file to write: .lp, .mps or .cnf.")
@click.option("--method", metavar="NAME", help="Write the model of this subclass of vuza.CSA.")
@plugin_option
@settings_option
def export(n: int, text: str, out: Path, method: str | None, settings: dict[str, str]) -> None:
    """Write the search for a complement as a model for another solver.

    The model is the paper's integer program, called the Master Problem, or a SAT encoding.
    In an .lp or .mps file, the variable b7 says that 7 is in the complement. In a DIMACS .cnf file that is variable 8.

    \b
    Examples:
      vuza export 72 0,8,16,18,26,34 --out master.lp --option formulation=paper
      vuza export 72 0,8,16,18,26,34 --out tiling.cnf
    """
    from vuza.methods.export import KINDS, model_text

    kind = out.suffix.lower().removeprefix(".")
    if kind not in KINDS:
        raise vuza.InputError(f"{out}: the name must end in .lp, .mps or .cnf")
    replace_file(out, model_text(vuza.as_rhythm(text, n), kind, settings, method).encode())

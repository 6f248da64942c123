"""The commands that track regressions."""

from collections.abc import Callable
from pathlib import Path
from typing import Any

import click

from harness.cli.options import FOLDER
from harness.cli.output import print_tables
from harness.tracking.thresholds import Thresholds
from vuza.logger import notes


def _threshold_options(command: Callable[..., Any]) -> Callable[..., Any]:
    ratio = click.option(
        "--ratio",
        type=click.FloatRange(1),
        default=Thresholds.ratio,
        show_default=True,
        metavar="R",
        help="A slowdown must exceed this ratio of the medians.",
    )
    alpha = click.option(
        "--alpha",
        type=click.FloatRange(1e-9, 0.5),
        default=Thresholds.alpha,
        show_default=True,
        metavar="P",
        help="It must also be significant at this level.",
    )
    return ratio(alpha(command))


@click.command()
@click.argument("base", metavar="BASE_DIR", type=FOLDER)
@click.argument("new", metavar="NEW_DIR", type=FOLDER)
@click.option("--require-all", is_flag=True, help="Also exit 1 if a run of BASE_DIR is missing from NEW_DIR.")
@_threshold_options
def compare(base: Path, new: Path, require_all: bool, ratio: float, alpha: float) -> int:
    """Compare two results folders.

    Exits 1 on a changed count, a run that no longer finishes, or a significant slowdown.

    \b
    Example:
      vuza compare results/before results/after --ratio 1.2
    """
    return _compare(base, new, ratio, alpha, require_all)


@click.command()
@click.argument("ref", metavar="BASE")
@click.option("--spec", default="smoke", show_default=True, metavar="SPEC", help="What to measure.")
@click.option("--repeat", type=click.IntRange(1), default=7, show_default=True, metavar="K", help="The rounds.")
@click.option("--out", type=FOLDER, default="results/regress", show_default=True, metavar="DIR")
@click.option("--only", metavar="ID,ID", help="Measure only these instances.")
@click.option("--method", metavar="M,M", help="Replace the spec's methods.")
@_threshold_options
def regress(ref: str, spec: str, repeat: int, out: Path, ratio: float, alpha: float, **choices: str | None) -> int:
    """Compare the working tree with a git commit.

    The two are measured in alternation, on this machine.

    \b
    Example:
      vuza regress main --spec table2 --method split,fillout-jit
    """
    from harness.tracking.regress import measure_both

    options = [f"--{name}={value}" for name, value in choices.items() if value]
    return _compare(*measure_both(ref, spec, repeat, out, options), ratio, alpha)


@click.command()
@click.argument("folder", metavar="DIR", type=FOLDER)
def trend(folder: Path) -> None:
    """Plot the benchmarks that `make bench` saved.

    \b
    Example:
      vuza trend results/bench
    """
    from harness.tracking.trend import draw_trend

    notes.info("the trend is in %s", draw_trend(folder))


def _compare(base: Path, new: Path, ratio: float, alpha: float, require_all: bool = False) -> int:
    from harness.store.folder import read_folder
    from harness.tracking import compare

    result = compare.compare(read_folder(base), read_folder(new), Thresholds(ratio, alpha), require_all)
    print_tables([result.table])
    for warning in result.warnings:
        notes.warning("warning: %s", warning)
    for regression in result.regressions:
        notes.error("REGRESSION: %s", regression)
    return int(bool(result.regressions))

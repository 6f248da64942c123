"""The commands that track regressions."""

import json
from collections.abc import Callable
from dataclasses import asdict
from pathlib import Path
from typing import Any

import click

import harness
from harness.analysis.thresholds import Thresholds
from harness.cli.common.options import FOLDER, SECONDS, CommaList, json_option
from harness.cli.common.output import print_tables, print_text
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
        help="A slowdown must also be significant at this level.",
    )
    return ratio(alpha(command))


def _subject_options(command: Callable[..., Any]) -> Callable[..., Any]:
    """What is measured, for the commands that measure commits."""
    options = [
        click.option("--repo", type=FOLDER, metavar="DIR", help="The git repository to track.  [default: vuza's own]"),
        click.option(
            "--plugin",
            "plugins",
            multiple=True,
            metavar="FILE",
            help="A file that registers your method. With --repo it is a path in there, taken from each commit.",
        ),
        click.option("--spec", default="smoke", show_default=True, metavar="SPEC", help="The experiment to run."),
        click.option("--only", type=CommaList(), metavar="ID,ID", help="Measure only these instances."),
        click.option("--method", "methods", type=CommaList(), metavar="M,M", help="Replace the spec's methods."),
        click.option("--timeout", type=SECONDS, metavar="S", help="The time limit of each run: 600, 10m, 2h."),
        click.option(
            "--repeat",
            type=click.IntRange(1),
            default=7,
            show_default=True,
            metavar="K",
            help="Measure each commit K times.",
        ),
    ]
    for option in reversed(options):
        command = option(command)
    return command


def _out_option(default: str) -> Callable[..., Any]:
    return click.option(
        "--out", type=FOLDER, default=default, show_default=True, metavar="DIR", help="The folder for the results."
    )


@click.command()
@click.argument("base", metavar="BASE_DIR", type=FOLDER)
@click.argument("new", metavar="NEW_DIR", type=FOLDER)
@click.option("--require-all", is_flag=True, help="Also exit 1 if a run of BASE_DIR is missing from NEW_DIR.")
@_threshold_options
@json_option
def compare(base: Path, new: Path, as_json: bool, **settings: Any) -> int:
    """Compare two results folders.

    The exit code is 1 if a new run is wrong, fails, no longer finishes or is slower. It is 2 if nothing could be
    judged.

    \b
    Example:
      vuza compare results/before results/after --ratio 1.2
    """
    return _print_comparison(harness.compare(base, new, **settings), as_json)


@click.command()
@click.argument("ref", metavar="BASE")
@_subject_options
@_out_option("results/regress")
@_threshold_options
@json_option
def regress(ref: str, as_json: bool, **settings: Any) -> int:
    """Compare the working tree with a git commit.

    The two are measured in alternation, on this machine. The exit code is that of `vuza compare`.

    \b
    Examples:
      vuza regress main --spec table2 --method split,fillout-jit
      vuza regress HEAD~1 --repo . --plugin my_method.py --spec mine.yaml
    """
    return _print_comparison(harness.regress(ref, **settings), as_json)


@click.command()
@click.argument("span", metavar="A..B")
@_subject_options
@click.option("--commits", type=click.IntRange(2), metavar="K", help="Measure only K commits, spread over the range.")
@_out_option("results/history")
@_threshold_options
@json_option
def history(span: str, as_json: bool, **settings: Any) -> int:
    """Measure a range of commits, and find where something changed.

    A step is a commit at which a time, an answer or a counter changes. Stored measurements are reused. The exit code
    is 1 if the newest commit gives a wrong answer or fails.

    \b
    Examples:
      vuza history main~40..main --commits 10 --method fillout,split
      vuza history v1..HEAD --repo . --plugin my_method.py --spec mine.yaml
    """
    found = harness.history(span, **settings)
    if as_json:
        facts = {name: getattr(found, name) for name in ("commits", "cannot_run", "faults", "warnings")}
        _print_json({"steps": [asdict(step) for step in found.steps], **facts})
    else:
        print_tables([found.table])
    for warning in found.warnings:
        notes.warning("warning: %s", warning)
    for fault in found.faults:
        notes.error("WRONG: %s", fault)
    notes.info("history.csv, steps.csv, history.png and history.html are in %s", found.path)
    return int(bool(found.faults))


@click.command()
@click.argument("good")
@click.argument("bad")
@_subject_options
@_threshold_options
@json_option
def bisect(good: str, bad: str, as_json: bool, **settings: Any) -> int:
    """Name the first commit that is slower or wrong.

    GOOD is an older commit without the fault, and BAD a newer one with it. The exit code is 1 if no single commit can
    be named: the two do not differ, or the change can only be narrowed down to a range.

    \b
    Example:
      vuza bisect v1 HEAD --repo . --plugin my_method.py --spec mine.yaml
    """
    found = harness.bisect(good, bad, **settings)
    if as_json:
        _print_json(asdict(found))
    else:
        skipped = [f"  passed over {commit[:7]}: {reason}" for commit, reason in found.skipped.items()]
        print_text("\n".join([found.conclusion, *(f"  {text}" for text in found.regressions), *skipped, ""]))
    return int(found.culprit is None)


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


def _print_comparison(found: "harness.Comparison", as_json: bool) -> int:
    if as_json:
        names = ["instance", "method", "base", "new", "ratio", "p", "verdict", "counters"]
        rows = [dict(zip(names, row, strict=True)) for row in found.table.rows]
        _print_json({"regressions": found.regressions, "warnings": found.warnings, "fixes": found.fixes, "rows": rows})
    else:
        print_tables([found.table])
    for warning in found.warnings:
        notes.warning("warning: %s", warning)
    for regression in found.regressions:
        notes.error("REGRESSION: %s", regression)
    return int(bool(found.regressions))


def _print_json(facts: dict[str, Any]) -> None:
    print_text(json.dumps(facts) + "\n")

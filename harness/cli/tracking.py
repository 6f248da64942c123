"""The commands that track regressions."""

import json
from collections.abc import Callable
from dataclasses import asdict
from functools import reduce
from pathlib import Path
from typing import Any, TypeAlias

import click

import harness
from harness.analysis.thresholds import Thresholds
from harness.cli.common.options import FOLDER, SECONDS, CommaList, json_option
from harness.cli.common.output import print_tables, print_text
from harness.formats.table import Table
from vuza.errors import InputError
from vuza.logger import notes

Found: TypeAlias = "harness.Comparison | harness.History | harness.Bisection"


class _Commenting(click.Command):
    """A command with --markdown. An earlier comment is removed first, so that no failure leaves it to be posted."""

    def parse_args(self, ctx: click.Context, args: list[str]) -> list[str]:
        lenient = click.Context(self, ctx.parent, resilient_parsing=True, ignore_unknown_options=True)
        given = self.make_parser(lenient).parse_args(list(args))[0]
        if isinstance(file := given.get("markdown"), str) and Path(file).is_file() and given.get("help") is not True:
            _remove_comment(Path(file))
        return super().parse_args(ctx, args)


def _remove_comment(file: Path) -> None:
    if not file.is_symlink():
        file.unlink()
    elif not file.is_relative_to("/dev"):
        file.write_text("")


_accept_option = click.option(
    "--accept",
    multiple=True,
    metavar="METHOD[:INSTANCE]",
    help="Show this rise in cost, but let it pass. Patterns are allowed. No wrong answer passes.",
)


def _together(*options: Callable[..., Any]) -> Callable[..., Any]:
    return lambda command: reduce(lambda inner, option: option(inner), reversed(options), command)


_verdict_options = _together(
    click.option(
        "--measure",
        default="time",
        show_default=True,
        metavar="M,M",
        help="What is compared: time, cpu, instructions or memory.",
    ),
    click.option(
        "--ratio",
        type=click.FloatRange(1),
        metavar="R",
        help="A cost must rise by more than this factor.  [default: 1.3; for instructions 1.01]",
    ),
    click.option(
        "--alpha",
        type=click.FloatRange(1e-9, 0.5),
        default=Thresholds.alpha,
        show_default=True,
        metavar="P",
        help="The chance of a false alarm about times, for the whole spec.",
    ),
    click.option("--strict", is_flag=True, help='Exit 2 on "cannot tell" also if the estimate is within the limit.'),
    click.option(
        "--markdown",
        type=click.Path(dir_okay=False, writable=True, path_type=Path),
        metavar="FILE",
        help="Also write the outcome as a comment for a pull request.",
    ),
    json_option,
)
_subject_options = _together(
    click.option("--repo", type=FOLDER, metavar="DIR", help="The git repository to track.  [default: vuza's own]"),
    click.option(
        "--plugin",
        "plugins",
        multiple=True,
        metavar="FILE",
        help="Your method's Python or YAML file. With --repo it is a path in there, taken from each commit.",
    ),
    click.option("--spec", default="smoke", show_default=True, metavar="SPEC", help="The experiment to run."),
    click.option("--only", type=CommaList(), metavar="ID,ID", help="Measure only these instances."),
    click.option("--method", "methods", type=CommaList(), metavar="M,M", help="Replace the spec's methods."),
    click.option("--timeout", type=SECONDS, metavar="S", help="The time limit of each run: 600, 10m, 2h."),
    click.option(
        "--repeat",
        type=click.IntRange(1),
        metavar="K",
        help="Measure each commit K times.  [default: 7; in a history 3 to 7; for memory 3, for instructions 1]",
    ),
    click.option(
        "--max-repeat",
        type=click.IntRange(1),
        metavar="K",
        help="While a verdict is not clear, measure on, up to K times.  [default: 8 times --repeat]",
    ),
)


def _out_option(default: str) -> Callable[..., Any]:
    return click.option(
        "--out", type=FOLDER, default=default, show_default=True, metavar="DIR", help="The folder for the results."
    )


@click.command(cls=_Commenting)
@click.argument("base", metavar="BASE_DIR", type=FOLDER)
@click.argument("new", metavar="NEW_DIR", type=FOLDER)
@click.option("--require-all", is_flag=True, help="Also exit 1 if a run of BASE_DIR is missing from NEW_DIR.")
@_accept_option
@_verdict_options
def compare(base: Path, new: Path, as_json: bool, strict: bool, markdown: Path | None, **settings: Any) -> int:
    """Compare two results folders.

    The exit code is 1 if a new run is wrong, fails, no longer finishes or costs more. It is 2 if something was
    not measured, or seems worse without being certain; with --strict, also if anything else stays open.

    \b
    Example:
      vuza compare results/before results/after --ratio 1.2
    """
    return _compared(harness.compare(base, new, **settings), as_json, strict, markdown)


@click.command(cls=_Commenting)
@click.argument("ref", metavar="BASE")
@_subject_options
@_out_option("results/regress")
@_accept_option
@_verdict_options
def regress(ref: str, as_json: bool, strict: bool, markdown: Path | None, **settings: Any) -> int:
    """Compare the working tree with a git commit.

    The methods that the change can reach are measured in alternation, on this machine. A line `Accept-cost: METHOD` in
    the message of a commit after BASE acts as --accept. The exit code is that of `vuza compare`.

    \b
    Examples:
      vuza regress main --spec table2 --method split,fillout-jit
      vuza regress HEAD~1 --repo . --plugin my_method.py --spec mine.yaml
    """
    return _compared(harness.regress(ref, **settings), as_json, strict, markdown)


@click.command(cls=_Commenting)
@click.argument("span", metavar="A..B")
@_subject_options
@click.option("--commits", type=click.IntRange(2), metavar="K", help="Measure only K commits, spread over the range.")
@_out_option("results/history")
@_verdict_options
def history(span: str, as_json: bool, strict: bool, markdown: Path | None, **settings: Any) -> int:
    """Measure a range of commits, and find where something changed.

    A step is a commit at which a cost, an answer or a counter changes. Stored measurements are reused. The exit code
    is 1 if the newest commit gives a wrong answer or fails, and 2 if it cannot run or a large rise stays uncertain.

    \b
    Examples:
      vuza history main~40..main --commits 10 --method fillout,split
      vuza history v1..HEAD --repo . --plugin my_method.py --spec mine.yaml
    """
    found = harness.history(span, **settings)
    _show(found, as_json, "steps commits cannot_run faults finding", found.table)
    for fault in found.faults:
        notes.error("WRONG: %s", fault)
    notes.info("history.csv, steps.csv, history.png and history.html are in %s", found.path)
    return _concluded(found, bool(found.faults), strict, markdown)


@click.command(cls=_Commenting)
@click.argument("good")
@click.argument("bad")
@_subject_options
@click.option("--out", type=FOLDER, metavar="DIR", help="The folder for the runs.  [default: in the cache of builds]")
@_verdict_options
def bisect(good: str, bad: str, as_json: bool, strict: bool, markdown: Path | None, **settings: Any) -> int:
    """Name the first commit that is slower or wrong.

    GOOD is an older commit without the fault, and BAD a newer one with it. The exit code is 1 if no single commit can
    be named: the two do not differ, or the change can only be narrowed down to a range.

    \b
    Example:
      vuza bisect v1 HEAD --repo . --plugin my_method.py --spec mine.yaml
    """
    found = harness.bisect(good, bad, **settings)
    intervals = {one.sentence: f" (interval {one.interval})" for one in found.judged if one.interval}
    lines = [text + intervals.get(text, "") for text in found.regressions]
    lines += [*found.undecided, *(f"passed over {commit[:7]}: {why}" for commit, why in found.skipped.items())]
    if not as_json:
        print_text("\n  ".join([found.conclusion, *lines]) + "\n" + ("\n" if found.where else ""))
    _show(found, as_json, "culprit conclusion suspects regressions skipped where rows")
    is_doubtful = bool(found.undecided if strict else found.blocking)
    return _concluded(found, found.culprit is None and not is_doubtful, strict, markdown)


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


def _compared(found: "harness.Comparison", as_json: bool, strict: bool, markdown: Path | None) -> int:
    _show(found, as_json, "regressions fixes rows finding accepted where", found.table)
    for regression in found.regressions:
        notes.error("REGRESSION: %s", regression)
    return _concluded(found, bool(found.regressions), strict, markdown)


def _show(found: Found, as_json: bool, json_keys: str, *tables: Table) -> None:
    """Print the tables, or as JSON the attributes of these names and those that all results have."""
    from harness.tracking.wording import where_table

    if as_json:
        keys = f"{json_keys} warnings undecided blocking".split()
        print_text(json.dumps({key: getattr(found, key) for key in keys}, default=asdict) + "\n")
    else:
        print_tables([*tables, *([where_table(found.where)] if found.where else [])])
    for warning in found.warnings:
        notes.warning("warning: %s", warning)


def _concluded(found: Found, fails: bool, strict: bool, markdown: Path | None) -> int:
    """Write the comment, if one is asked for, and return the exit code."""
    from harness.tracking.markdown import markdown_of

    if markdown is not None:
        try:
            markdown.parent.mkdir(parents=True, exist_ok=True)
            markdown.write_text(markdown_of(found), encoding="utf-8")
        except OSError as error:
            raise InputError(f"{markdown} cannot be written: {error.strerror}") from None
    if fails or not (doubts := found.undecided if strict else found.blocking):
        return int(fails)
    for text in doubts:
        notes.error("CANNOT TELL: %s", text)
    return 2

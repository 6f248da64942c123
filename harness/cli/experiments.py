"""The commands that make and read results folders."""

import json
import textwrap
from pathlib import Path
from typing import Any

import click

import harness
from harness.cli.common.options import FOLDER, MEGABYTES, SECONDS, SEED, THREADS, CommaList, plugin_paths_option
from harness.cli.common.output import print_tables, print_text
from vuza.disk import replace_file
from vuza.errors import InputError
from vuza.logger import notes

_FILE = click.Path(dir_okay=False, path_type=Path)


def _read_slurm_options(context: click.Context, parameter: click.Parameter, given: tuple[str, ...]) -> dict[str, Any]:
    options: dict[str, list[str]] = {}
    for key, equals, value in (option.partition("=") for option in given):
        if not equals:
            raise InputError(f"--slurm-option takes KEY=VALUE, such as partition=short, not {key!r}")
        options.setdefault(key, []).append(value)
    return options


@click.command()
@click.argument("source", metavar="SPEC")
@click.option("--out", type=FOLDER, metavar="DIR", help="The results folder.  [default: results/NAME]")
@click.option("--only", type=CommaList(), metavar="ID,ID", help="Run only these instances; * matches any text.")
@click.option("--method", "methods", type=CommaList(), metavar="M,M", help="Replace the spec's methods.")
@click.option("--without", type=CommaList(), metavar="M,M", help="Leave these methods out.")
@click.option("--timeout", type=SECONDS, metavar="S", help="The time limit of each run: 600, 10m, 2h.")
@click.option("--memory", type=MEGABYTES, metavar="MB", help="The memory limit of each run: 500, 2GB.")
@click.option("--repeat", type=click.IntRange(1), metavar="K", help="Measure each run K times.")
@click.option("--threads", type=THREADS, metavar="T", help="The threads that a run may use.")
@click.option("--seed", type=SEED, metavar="N", help="The solvers' random seed.")
@click.option("--seeds", type=CommaList(), metavar="N,N", help="Run each method once with each of these seeds.")
@click.option(
    "--measure",
    default="time",
    metavar="M,M",
    help="With `instructions`, count them too, under Valgrind. Time, cpu and memory are always stored.",
)
@click.option("--jobs", type=click.IntRange(1, 1024), metavar="J", help="Make J runs at a time.  [default: 1]")
@click.option("--scheduler", metavar="ADDR", help="Send the runs to this Dask scheduler.")
@click.option("--slurm", type=click.IntRange(1, 1024), metavar="WORKERS", help="Make the runs in this many SLURM jobs.")
@click.option(
    "--slurm-option",
    "slurm_options",
    multiple=True,
    metavar="KEY=VALUE",
    callback=_read_slurm_options,
    help="Change what each job asks for: partition=short, time=30:00, mem=4G, or any other option of sbatch.",
)
@click.option("--fresh", is_flag=True, help="Set the stored runs of the chosen searches aside, and measure again.")
@click.option("--no-report", is_flag=True, help="Store the runs, but make no tables, plots or report.")
@click.option("--dry-run", is_flag=True, help="Say what would run, and how long it could take. Write nothing.")
@plugin_paths_option
def run(source: str, no_report: bool, **settings: Any) -> int:
    """Run an experiment, or what is still missing of it.

    SPEC is a YAML file, or a shipped spec: smoke, table1, table2, master-problem, reversal, fairness, anchored,
    tail-effect, tail-seeds, tail-highs, candidates, survey, survey-pool, standard, hard, census, census-1799.

    \b
    Examples:
      vuza run smoke
      vuza run table2 --only r01-A,r01-B --method fillout,csa-highs --repeat 5
      vuza run my.yaml --timeout 10m --memory 2GB --out results/mine
      vuza run standard --slurm 20 --slurm-option partition=short
    """
    results = harness.run(source, report=not no_report, **settings)
    if not isinstance(results, harness.Results):  # a dry run
        print_tables([results])
        return 0
    if no_report:
        _print_warnings(results)
    else:
        _print_report(results)
    return _verdict(results.requested_faults)


@click.command()
@click.argument("folder", metavar="DIR", type=FOLDER)
@click.option("--without", type=CommaList(), metavar="M,M", help="Leave these methods out. Their runs stay stored.")
def report(folder: Path, without: list[str] | None) -> int:
    """Rebuild the tables, plots and report.html of a results folder.

    \b
    Example:
      vuza report results/table2 --without csa-gurobi
    """
    results = harness.report(folder, without=without)
    _print_report(results)
    return _verdict(results.faults)


@click.command()
@click.argument("folders", metavar="DIR DIR...", type=FOLDER, nargs=-1, required=True)
@click.option("--out", type=FOLDER, metavar="DIR", required=True, help="The folder for the joined results.")
@click.option("--no-report", is_flag=True, help="Store the runs, but make no tables, plots or report.")
def merge(folders: tuple[Path, ...], out: Path, no_report: bool) -> int:
    """Join the results folders of the parts of one experiment.

    The parts stay as they are. A row that several of them hold counts once, and the exit code is 1 if two rows
    contradict each other.

    \b
    Example:
      vuza merge results/shard-* --out results/all
    """
    results = harness.merge(folders, out, report=not no_report)
    if no_report:
        _print_warnings(results)
    else:
        _print_report(results)
    return _verdict(results.faults)


@click.command()
@click.argument("folders", metavar="[DIR]...", type=click.Path(exists=True, file_okay=False, path_type=Path), nargs=-1)
@click.option("--without", type=CommaList(), metavar="M,M", help="Leave these methods out.")
@click.option("--json", "as_json", is_flag=True, help="Print the verdicts as JSON.")
@click.option("--markdown", type=_FILE, metavar="FILE", help="Also write them as a table in Markdown.")
@click.option("--page", type=_FILE, metavar="FILE", help="Also write a page that leads from each to its plot or table.")
def claims(
    folders: tuple[Path, ...], without: list[str] | None, as_json: bool, markdown: Path | None, page: Path | None
) -> int:
    """Judge the paper's eight claims by stored runs.

    It reads the results folders of the paper's experiments in and under each DIR, by default results/ without
    results/reference/. It runs nothing; `make reproduce` makes all the runs that it needs.

    \b
    Example:
      vuza claims results/reference --page claims.html
    """
    from harness.claims.evidence import evidence_in, folders_under
    from harness.claims.report import Verdicts

    found = folders_under(folders) if folders else folders_under([Path("results")], [Path("results/reference")])
    verdicts = Verdicts(evidence_in(found, without or []))
    if markdown:
        replace_file(markdown, verdicts.markdown().encode())
    if page:
        replace_file(page, verdicts.page(page))
        notes.info("each verdict leads to its plot or table in %s", page)
    print_text(json.dumps({"claims": verdicts.rows}, indent=1) + "\n" if as_json else verdicts.text(120))
    return _verdict(verdicts.faults)


def _verdict(faults: list[str]) -> int:
    for fault in faults:
        notes.error("WRONG: %s", fault)
    return int(bool(faults))


def _print_warnings(results: "harness.Results") -> None:
    for warning in results.warnings:
        notes.info("%s", warning)


def _print_report(results: "harness.Results") -> None:
    """The findings come last, where the eye rests. The paper's table stands alone, as they say what others would."""
    tables = {stem: table for stem, table in results.tables.items() if table.rows and table.for_terminal}
    shown = [table for stem, table in tables.items() if stem.endswith(".short")] or list(tables.values())
    _print_warnings(results)
    notes.info("results, tables, plots and report.html are in %s", results.path)
    print_tables(table.without_empty_columns().without_notes_in(results.findings) for table in shown)
    if results.findings:
        lines = [textwrap.fill(text, 120, initial_indent="- ", subsequent_indent="  ") for text in results.findings]
        print_text("\n" + "\n".join(lines) + "\n")

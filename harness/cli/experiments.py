"""The commands that make and read results folders."""

from contextlib import closing, nullcontext
from pathlib import Path
from typing import Any

import click

from harness.cli.options import FOLDER, MEGABYTES, SECONDS, SEED, THREADS, CommaList, plugin_paths_option
from harness.cli.output import print_tables
from vuza.logger import notes
from vuza.methods.csa.method import GUROBI_TERMS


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
@click.option("--jobs", type=click.IntRange(1, 1024), metavar="J", help="Make J runs at a time.  [default: 1]")
@click.option("--scheduler", metavar="ADDR", help="Send the runs to this Dask scheduler.")
@click.option("--fresh", is_flag=True, help="Set the folder's results aside and measure everything again.")
@click.option("--no-report", is_flag=True, help="Store the runs, but make no tables, plots or report.")
@click.option("--dry-run", is_flag=True, help="Say what would run, and how long it could take. Write nothing.")
@plugin_paths_option
def run(
    source: str,
    out: Path | None,
    only: list[str] | None,
    methods: list[str] | None,
    without: list[str] | None,
    jobs: int | None,
    scheduler: str | None,
    fresh: bool,
    no_report: bool,
    dry_run: bool,
    plugins: Any,
    **settings: Any,
) -> int:
    """Run an experiment, or what is still missing of it.

    SPEC is a YAML file, or a shipped spec: smoke, table1, table2, tail-effect, tail-highs, survey, standard, hard,
    census, census-1799.

    \b
    Examples:
      vuza run smoke
      vuza run table2 --only r01-A,r01-B --method fillout,csa-highs --repeat 5
      vuza run my.yaml --timeout 10m --memory 2GB --out results/mine
    """
    from harness.execution.cluster import ClusterExecutor
    from harness.execution.local import LocalExecutor
    from harness.execution.plugins import activated, read_plugin
    from harness.plan import Plan
    from harness.runner import carry_out
    from harness.spec.load import check_run_count, load_spec
    from harness.spec.overrides import select, with_methods, without_methods
    from harness.store.solutions import file_stem
    from harness.store.writer import Writer

    plugins = click.get_current_context().with_resource(activated([read_plugin(path) for path in plugins]))
    spec = load_spec(source).model_copy(update={key: value for key, value in settings.items() if value is not None})
    spec = with_methods(spec, methods) if methods else spec
    spec = without_methods(spec, without) if without else spec
    instances = select(spec, only)
    check_run_count(spec)
    folder = out or Path("results", file_stem(spec.name))
    if dry_run:
        from harness.reporting.forecast import availability_here, forecast

        with closing(ClusterExecutor(scheduler, jobs)) if scheduler else nullcontext() as cluster:
            plan = Plan(spec, instances, plugins, cluster.describe if cluster else availability_here)
            print_tables([forecast(plan, folder, fresh, cluster.parallel if cluster else jobs or 1)])
        return 0
    with closing(Writer(folder)) as writer:
        try:
            executor = ClusterExecutor(scheduler, jobs) if scheduler else LocalExecutor(jobs or 1)
            with closing(executor):
                plan = Plan(spec, instances, plugins, executor.describe)
                findings = carry_out(plan, writer, executor, fresh)
        except (KeyboardInterrupt, OSError):
            notes.info("finished runs are kept in %s; the same command, without --fresh, runs the rest", folder)
            raise
        if not no_report:
            _report(folder)
        elif any(planned.availability.size_limited for planned in plan.runs):
            notes.info("%s", GUROBI_TERMS)
    return _verdict([finding.text for finding in findings])


@click.command()
@click.argument("folder", metavar="DIR", type=FOLDER)
def report(folder: Path) -> int:
    """Rebuild a folder's tables, plots and report.html.

    \b
    Example:
      vuza report results/table2
    """
    return _verdict(_report(folder))


def _verdict(faults: list[str]) -> int:
    for fault in faults:
        notes.error("WRONG: %s", fault)
    return int(bool(faults))


def _report(folder: Path) -> list[str]:
    """Build and print. Returns what is wrong with the stored runs."""
    from harness.store.folder import read_folder

    stored = read_folder(folder)

    from harness.reporting.build import build
    from harness.reporting.checked_runs import CheckedRuns

    results = CheckedRuns(stored)
    tables = build(results)
    print_tables(table for table in tables if table.for_terminal)
    for table in tables:
        if not table.for_terminal:
            notes.info("too wide for a terminal, and so only in the files: %s", table.title)
    for warning in results.warnings():
        notes.info("%s", warning)
    notes.info("results, tables, plots and report.html are in %s", folder)
    return [finding.text for finding in results.findings]

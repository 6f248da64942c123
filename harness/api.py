"""Running experiments and opening their results. The commands `run`, `report` and `merge` are thin shells over this."""

import os
from collections.abc import Iterable, Mapping
from contextlib import closing
from dataclasses import replace
from itertools import islice
from pathlib import Path

from harness.analysis.measures import INSTRUCTIONS, measures_named
from harness.executors.places import Place
from harness.executors.slurm.executor import check_slurm
from harness.experiment import Experiment, prepared
from harness.formats.digits import any_number_of_digits
from harness.formats.table import Table
from harness.measuring.instruments.valgrind import require_valgrind
from harness.measuring.referee import Referee
from harness.plan import availability_here
from harness.progress import notes_shown
from harness.reporting.forecast import forecast
from harness.results import Results, checked_runs_of
from harness.resuming import resumed
from harness.runner import Fresh, carry_out
from harness.solvers.plugins import Plugin, build_all, read_plugin
from harness.solvers.program.program import Program
from harness.spec.load import SpecSource
from harness.spec.overrides import Overrides
from harness.spec.schema import MAX_RUNS
from harness.store.folder import read_folder
from harness.store.joining import Joined
from harness.store.solutions import file_stem
from harness.store.spec_file import write_spec_file
from harness.store.writer import Writer, earlier_results
from vuza.errors import InputError
from vuza.logger import notes

PathLike = str | os.PathLike[str]


def run(
    spec: SpecSource,
    out: PathLike | None = None,
    *,
    only: str | Iterable[str] | None = None,
    methods: str | Iterable[str] | None = None,
    without: str | Iterable[str] | None = None,
    timeout: float | str | None = None,
    memory: float | str | None = None,
    repeat: int | None = None,
    threads: int | None = None,
    seed: int | None = None,
    seeds: Iterable[int] | None = None,
    measure: str | Iterable[str] = "time",
    jobs: int | None = None,
    scheduler: str | None = None,
    slurm: int | None = None,
    slurm_options: Mapping[str, object] | None = None,
    plugins: PathLike | Iterable[PathLike] = (),
    fresh: bool = False,
    report: bool = True,
    dry_run: bool = False,
) -> Results | Table:
    """Run an experiment, or what its results folder still lacks of it.

    Each run is stored as soon as it ends, so after an interrupt the same call runs only the rest. A wrong answer or a
    crash of a method raises nothing: it is stored, and listed in the results' `faults`.

    Parameters
    ----------
    spec : str, path or dict
        The name of a shipped spec such as "table2", a YAML file, or a dict with the keys of such a file.
    out : str or path, optional
        The results folder. The default is results/NAME, with the spec's name.
    only : list of str, optional
        The ids of the instances to run. In an id, * matches any text.
    methods, without : list of str, optional
        Methods to run in place of the spec's, and methods to leave out.
    timeout : float or str, optional
        The time limit of each run: seconds, or text such as "10m".
    memory : float or str, optional
        The memory limit of each run: megabytes, or text such as "2GB".
    repeat : int, optional
        How often each run is measured.
    threads : int, optional
        The threads that one run may use.
    seed : int, optional
        The random seed of the solvers. If the spec has `seeds`, only this one runs.
    seeds : list of int, optional
        Run each method once with each of these seeds.
    measure : str or list of str, default "time"
        With "instructions", a further run under Valgrind counts them. Time, CPU time and memory are always stored.
    jobs : int, optional
        How many runs are made at a time. The default is one, or on a cluster as many as it has workers.
    scheduler : str, optional
        The address of a Dask scheduler that is to make the runs.
    slurm : int, optional
        Make the runs on SLURM, in this many jobs of one worker each.
    slurm_options : dict, optional
        Changes to what each job asks for, such as {"partition": "short", "time": "30:00"}.
    plugins : list of paths, optional
        Methods of your own: Python files that register them, or YAML files that each describe a program.
    fresh : bool, default False
        Set the folder's results aside, and measure again. Searches that `only`, `methods` or a seed leave out are kept.
    report : bool, default True
        Whether to write the tables, the plots and report.html.
    dry_run : bool, default False
        Run and write nothing, and return a table of what would run and how long it could take.

    Returns
    -------
    Results
        All that the folder now holds. With `dry_run`, a table in its place.

    Raises
    ------
    vuza.InputError
        If the spec, a setting, a plug-in or the folder cannot be used. Nothing has run by then.
    vuza.UnavailableError
        If the cluster cannot be reached, its workers keep failing, or instructions are asked for without Valgrind.

    Examples
    --------
    >>> import harness
    >>> spec = {"methods": ["fillout", "split"], "instances": [{"n": 72, "rhythm": "{0,8,16} + {0,18}"}]}
    >>> results = harness.run(spec, out="results/mine", report=False)
    >>> results.runs.affine_classes.tolist(), results.faults
    ([2, 2], [])
    """
    overrides = Overrides.of(
        only=only,
        methods=methods,
        without=without,
        timeout=timeout,
        memory=memory,
        repeat=repeat,
        threads=threads,
        seed=seed,
        seeds=list(islice(seeds, MAX_RUNS + 1))
        if isinstance(seeds, Iterable) and not isinstance(seeds, str)
        else seeds,
    )
    plugin_files = as_paths(plugins)
    place = Place(jobs, scheduler, slurm, slurm_options or {})
    which_afresh: Fresh = ("the plan" if overrides.chooses_searches else "all") if fresh else None
    counted = INSTRUCTIONS in measures_named(measure)
    if counted and not (dry_run or scheduler or slurm):
        require_valgrind()
    with (
        any_number_of_digits(),
        notes_shown(),
        prepared(spec, overrides, _ready_plugins(plugin_files, dry_run)) as experiment,
    ):
        experiment = replace(experiment, counted=counted)
        folder = Path("results", file_stem(experiment.spec.name)) if out is None else Path(out)
        if dry_run:
            return _forecast(experiment, place, folder, which_afresh)
        if place.slurm_request(experiment.spec, experiment.run_count):
            check_slurm()  # with the options, before the folder is made
        with closing(Writer(folder)) as writer:
            faults = _make_runs(experiment, place, writer, which_afresh)
            write_spec_file(stored := read_folder(folder), plugin_files)
            results = Results(stored, faults)
            return _with_report(results) if report else results


def load(folder: PathLike) -> Results:
    """Open a results folder of any released format. Nothing in it is changed.

    Parameters
    ----------
    folder : str or path
        A folder that `harness.run` or `vuza run` has written.

    Returns
    -------
    Results

    Raises
    ------
    vuza.InputError
        If this is no results folder, or a file of it is damaged.

    Examples
    --------
    >>> import harness
    >>> _ = harness.run("smoke", out="results/mine", only="r01-A", methods="fillout", report=False)
    >>> harness.load("results/mine")
    <Results in results/mine: 1 ok; 0 faults>
    """
    with any_number_of_digits():
        return Results(read_folder(Path(folder)))


def report(folder: PathLike, *, without: str | Iterable[str] | None = None) -> Results:
    """Write the tables, the plots and report.html of a results folder again, from its stored runs.

    Parameters
    ----------
    folder : str or path
        A folder that `harness.run` or `vuza run` has written.
    without : str or list of str, optional
        Methods to leave out of every table, note, plot and page, by name or label. Their runs stay stored.

    Returns
    -------
    Results

    Raises
    ------
    vuza.InputError
        If this is no results folder, or a file of it is damaged.

    Examples
    --------
    >>> import harness
    >>> _ = harness.run("smoke", out="results/mine", only="r01-A", methods="fillout", report=False)
    >>> (harness.report("results/mine").path / "report.html").exists()
    True
    """
    with any_number_of_digits():
        results = load(folder)
        if names := Overrides.of(without=without).without:
            every = checked_runs_of(results)
            if not (rest := every.without(every.labels_of(names))).methods:
                raise InputError("--without leaves no method to report")
            results = Results(rest.stored)
        return _with_report(results)


def merge(folders: Iterable[PathLike], out: PathLike, *, report: bool = True) -> Results:
    """Join results folders that are shards of one experiment, such as those of a job array.

    A row that several folders hold counts once. A second measurement of the same run becomes a further repeat, and is
    a fault if its answer differs. The folders themselves are not changed.

    Parameters
    ----------
    folders : list of paths
        The shards. They may differ in their instances, methods, seeds and repeats.
    out : str or path
        The folder to write. Results that it holds already are set aside in its subfolder `previous`.
    report : bool, default True
        Whether to write the tables, the plots and report.html.

    Returns
    -------
    Results
        Its `warnings` say so if the shards come from different machines.

    Raises
    ------
    vuza.InputError
        If a folder holds no results or is `out` itself, or if two differ in their limits, options or code.

    Examples
    --------
    >>> import harness
    >>> for name in "r01-A", "r01-B":
    ...     _ = harness.run("smoke", out=name, only=name, methods="fillout", report=False)
    >>> harness.merge(["r01-A", "r01-B"], out="both", report=False).runs.instance.tolist()
    ['r01-A', 'r01-B']
    """
    paths, target = as_paths(folders), Path(out)
    if not paths:
        raise InputError("there is no folder to merge")
    for path in paths:
        if target.resolve().is_relative_to(path.resolve()):
            raise InputError(f"the merged folder must lie outside {path}, which is to stay as it is")
    with any_number_of_digits(), notes_shown():
        joined = Joined([read_folder(path) for path in paths])
        if joined.identical:
            notes.info("%d rows are in more than one folder, and count once", joined.identical)
        if joined.renumbered:
            notes.info("%d runs were measured in more than one folder, and are further repeats", joined.renumbered)
        with closing(Writer(target)) as writer:
            writer.start_afresh()
            joined.write(writer)
            write_spec_file(stored := read_folder(target))
            results = Results(stored)
            return _with_report(results) if report else results


def as_paths(given: PathLike | Iterable[PathLike]) -> list[Path]:
    """The given paths as a list. One path may stand for a list of one."""
    return [Path(given)] if isinstance(given, str | os.PathLike) else [Path(path) for path in given]


def _ready_plugins(files: list[Path], dry_run: bool) -> list[Plugin]:
    """A dry run changes nothing, so it takes a program as it was last built."""
    plugins = [read_plugin(file) for file in files]
    if not dry_run:
        return build_all(plugins)
    for plugin in plugins:
        if isinstance(plugin, Program) and plugin.definition.build:
            notes.info(
                "a dry run does not build %s; if its build changes it, its stored runs are made again", plugin.name
            )
    return [plugin.identified() if isinstance(plugin, Program) else plugin for plugin in plugins]


def _forecast(experiment: Experiment, place: Place, folder: Path, fresh: Fresh) -> Table:
    """The table of a dry run.

    A running cluster is asked about its methods and workers. No process or job is started for a forecast.
    """
    with closing(place.executor(None, folder)) as executor:
        plan = experiment.plan(executor.describe if place.scheduler else availability_here)
        kept = resumed(plan, None if fresh else earlier_results(folder), executor, knows_conditions=not place.slurm)
        table = forecast(plan, folder, kept, bool(fresh), executor.parallel)
    if request := place.slurm_request(experiment.spec, experiment.run_count):
        table.notes.append(f"SLURM would be asked for {request}.")
    return table


def _make_runs(experiment: Experiment, place: Place, writer: Writer, fresh: Fresh) -> list[str]:
    """Bring the folder up to date. Returns what is wrong with the experiment's runs."""
    request = place.slurm_request(experiment.spec, experiment.run_count)
    try:
        with closing(place.executor(request, writer.path)) as executor:
            referee = Referee(executor, experiment.spec.timeout)
            findings = carry_out(experiment.plan(executor.describe), writer, executor, referee, fresh)
    except (KeyboardInterrupt, OSError):
        notes.info("finished runs are kept in %s; the same command, without --fresh, runs the rest", writer.path)
        raise
    return [finding.text for finding in findings]


def _with_report(results: Results) -> Results:
    from harness.reporting.build import build

    results.tables = build(checked_runs_of(results))
    return results

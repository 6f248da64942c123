"""Joining results folders into one: the shards of an experiment, or the rounds in which a commit was measured."""

import json
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

from harness.spec.schema import Spec
from harness.spec.union import union_of
from harness.store.certificates import join_certificates
from harness.store.details import Details
from harness.store.expectations import Checker
from harness.store.folder import FORMAT_VERSION, LOGS, SOLUTIONS, Stored
from harness.store.inputs import Inputs, read_inputs, write_inputs
from harness.store.rows import Run, Slot
from harness.store.writer import Writer
from vuza.errors import InputError


@dataclass(frozen=True)
class _Taken:
    """A run of a source, and the repeat that it becomes."""

    source: Stored
    run: Run
    repeat: int


class Joined:
    """The runs of the sources together. Making this checks that they belong together; `write` stores them.

    A row that an earlier source has too counts once. Another measurement of the same run becomes a further repeat, so
    that nothing is lost and the usual check finds rows that contradict each other.
    """

    def __init__(self, sources: Sequence[Stored]) -> None:
        self._sources = sources
        self._spec = union_of({source.path: source.spec for source in sources})
        _refuse_other_code(sources)
        self._inputs = _joined_inputs(sources)
        self._taken = _with_free_repeats(_once_each(sources))
        self.identical = sum(len(source.runs) for source in sources) - len(self._taken)
        self.renumbered = sum(taken.repeat != taken.run.repeat for taken in self._taken)

    def write(self, writer: Writer) -> Stored:
        for source in self._sources:
            if source.path == writer.path:
                writer.keep_if_altered(source)
        manifest = _manifest(self._sources, self._spec)
        writer.write_manifest(manifest)
        write_inputs(writer.path, self._inputs)
        (writer.path / SOLUTIONS).mkdir(exist_ok=True)
        runs = [_copied(taken, writer) for taken in self._taken]
        for source in self._sources:
            for ruling in source.details.rulings:
                writer.copy_solutions(source.path / SOLUTIONS / Path(ruling.solutions).name)
        runs.sort(key=self._place_in_the_plan)
        details = self._details().of(runs)
        runs, _ = Checker(self._spec, writer.path, details.rulings).check_all(runs)
        writer.rewrite(runs, details, self._spec.has_census)
        join_certificates(writer.path, runs)
        return Stored(writer.path, manifest, self._spec, runs, details)

    def _place_in_the_plan(self, run: Run) -> tuple[int, int, int]:
        return run.repeat, (run.seed or 0) if self._spec.seeds else 0, self._spec.places.get(run.instance, 0)

    def _details(self) -> Details:
        details, solves = Details(), defaultdict(list)
        for source in self._sources:
            details.extend(replace(source.details, solves=[]))
            for solve in source.details.solves:
                solves[id(source), solve.instance, solve.method, solve.seed, solve.repeat].append(solve)
        for taken in self._taken:
            details.solves += [replace(s, repeat=taken.repeat) for s in solves[id(taken.source), *taken.run.slot]]
        return details


def _refuse_other_code(sources: Sequence[Stored]) -> None:
    """Refuse shards whose keys differ for the same run.

    A run's key covers the code, the options and the versions that it ran with.
    """
    first = sources[0]
    keys: dict[tuple[Any, ...], tuple[str, Path]] = {}
    for source in sources:
        if source.last_session.get("code") != first.last_session.get("code"):
            raise InputError(f"{first.path} and {source.path} were measured with different code of vuza")
        for name, facts in source.manifest.get("methods", {}).items():
            own = facts["program"]["hash"] if "program" in facts else facts.get("plugin_code")
            code, owner = keys.setdefault((name,), (own, source.path))
            if code != own:
                raise InputError(f"{owner} and {source.path} ran {name} with different plug-in code")
        for run in [run for run in source.runs if run.status != "unavailable"]:
            key, owner = keys.setdefault(run.slot[:3], (run.key, source.path))
            if key != run.key and owner != source.path:
                raise InputError(f"{owner} and {source.path} ran {run.method} with different options or versions")


def _joined_inputs(sources: Sequence[Stored]) -> dict[str, Inputs]:
    """Refuse shards in which a solver has read different files of its own folder."""
    joined: dict[str, Inputs] = {}
    for source in sources:
        for method, inputs in read_inputs(source.path).items():
            earlier = joined.setdefault(method, inputs)
            known = earlier.own_files
            if others := [name for name, content in inputs.own_files.items() if known.get(name, content) != content]:
                raise InputError(f"{source.path} ran {method} with different plug-in code: its {others[0]} is another")
            joined[method] = earlier.joined_with(inputs)
    return joined


def _once_each(sources: Sequence[Stored]) -> list[_Taken]:
    taken: list[_Taken] = []
    known: set[Run] = set()
    for source in sources:
        measurements = list(map(_measurement, source.runs))
        pairs = zip(source.runs, measurements, strict=True)
        taken += [_Taken(source, run, run.repeat) for run, measurement in pairs if measurement not in known]
        known.update(measurements)
    return taken


def _measurement(run: Run) -> Run:
    """The row without what its folder has added. A timed run is known by its times, even under another number."""
    repeat = 0 if run.wall_s else run.repeat
    unjudged = replace(run, check="unchecked", agreement="", referee="", missing=None)
    return replace(unjudged, repeat=repeat, log="", message="", started="", load=None)


def _with_free_repeats(runs: list[_Taken]) -> list[_Taken]:
    placed: dict[Slot, _Taken] = {}
    crowded_out = [taken for taken in runs if placed.setdefault(taken.run.slot, taken) is not taken]
    tried: dict[Slot, int] = {}  # the repeat at which the last search from this slot ended
    for taken in crowded_out:
        repeat = tried.get(taken.run.slot, taken.repeat)
        while (*taken.run.slot[:3], repeat) in placed:
            repeat += 1
        tried[taken.run.slot] = repeat
        placed[(*taken.run.slot[:3], repeat)] = replace(taken, repeat=repeat)
    return list(placed.values())


def _copied(taken: _Taken, writer: Writer) -> Run:
    """The run under its new number, with its solutions and its log in the writer's folder."""
    run, source = replace(taken.run, repeat=taken.repeat), taken.source.path
    if source == writer.path:
        return run
    if run.solutions:
        writer.copy_solutions(source / SOLUTIONS / Path(run.solutions).name)
    if run.log and (log := source / LOGS / Path(run.log).name).is_file():
        name = writer.add_log(run.slot, run.key, log.read_bytes())
        run = replace(run, log=name, message=run.message.replace(run.log, name))
    return run


def _manifest(sources: Sequence[Stored], spec: Spec) -> dict[str, Any]:
    every = (session for source in sources for session in source.manifest.get("sessions", []))
    sessions = sorted({json.dumps(session): session for session in every}.values(), key=lambda s: s.get("started", ""))
    methods = {name: facts for source in sources for name, facts in source.manifest.get("methods", {}).items()}
    return {
        "format_version": FORMAT_VERSION,
        "threads": spec.threads,
        "seed": spec.seed,
        "methods": methods,
        "sessions": sessions,
        "spec": spec.model_dump(mode="json", exclude_none=True),
    }

"""The stored runs that may speak for or against the paper."""

import os
from collections.abc import Collection, Iterable, Iterator
from dataclasses import dataclass, replace
from pathlib import Path

from harness.analysis.checked_runs import CheckedRuns
from harness.spec.load import load_spec, shipped_specs
from harness.spec.schema import Spec
from harness.store.folder import MANIFEST, RUNS, Stored, read_folder, read_spec
from harness.store.writer import PREVIOUS
from vuza.errors import InputError
from vuza.logger import notes
from vuza.methods.registry import REGISTRY, suggestion

EXPERIMENTS = ("table2", "table1", "master-problem", "reversal", "tail-effect", "tail-seeds", "tail-highs")


@dataclass(frozen=True)
class Evidence:
    folders: list[CheckedRuns]
    specs: dict[str, Spec]
    """The shipped experiments, which hold the paper's rhythms and printed figures."""

    def of(self, *experiments: str) -> list[CheckedRuns]:
        """The folders of these experiments that have any run."""
        return [one for name in experiments for one in self.folders if one.spec.name == name and one.runs]


def folders_under(roots: Iterable[Path], apart_from: Collection[Path] = ()) -> Iterator[Stored]:
    """The folders of the paper's experiments. Results that were set aside, or are of a tracked commit, are not."""
    seen = {path.resolve() for path in apart_from}
    for root in roots:
        for place, below, files in os.walk(root):
            below[:] = sorted(name for name in below if name != PREVIOUS and not name.startswith("."))
            if (real := Path(place).resolve()) in seen:
                below.clear()
            elif MANIFEST in files and RUNS in files and _is_an_experiment(Path(place)):
                stored = read_folder(Path(place))
                if "tracked" not in stored.last_session:
                    yield stored
            seen.add(real)


def evidence_in(folders: Iterable[Stored], without: Collection[str] = ()) -> Evidence:
    """Runs under Gurobi's bundled licence are left out: its size limit cuts them short, and its terms hide them."""
    specs = {name: load_spec(shipped_specs()[name], check_methods=False) for name in EXPERIMENTS}
    every = [CheckedRuns(_on_the_papers_rhythms(stored, specs[stored.spec.name])) for stored in folders]
    known = {*REGISTRY, *(word.lower() for one in every for run in one.runs for word in (run.method, run.algorithm))}
    for name in without:
        if name.lower() not in known:
            raise InputError(f"--without: these results have no method {name!r}{suggestion(name, sorted(known))}")
    unwanted = {name.lower() for name in without}

    def left_out(results: CheckedRuns) -> set[str]:
        named = {run.method for run in results.runs if unwanted & {run.method.lower(), run.algorithm}}
        return named | results.on_bundled_gurobi

    return Evidence([one.without(left_out(one)) for one in every], specs)


def _is_an_experiment(folder: Path) -> bool:
    try:
        return read_spec(folder).name in EXPERIMENTS
    except InputError as error:
        notes.warning("warning: passed over, as %s", error)
        return False


def _on_the_papers_rhythms(stored: Stored, shipped: Spec) -> Stored:
    """Any spec may bear a shipped name, so only the runs that ask the shipped spec's own questions are kept."""
    same = {
        one.id: own
        for one in shipped.instances
        if (own := stored.spec.by_id.get(one.id)) and (own.n, own.rhythm) == (one.n, one.rhythm)
    }
    runs = [
        run for run in stored.runs if run.instance in same and (run.task, run.up_to) == (shipped.task, shipped.up_to)
    ]
    runs = [run for run in runs if not run.is_starved]
    spec = stored.spec.with_changes(instances=[same.get(one.id, one) for one in shipped.instances])
    return replace(stored, spec=spec, runs=runs, details=stored.details.of(runs))

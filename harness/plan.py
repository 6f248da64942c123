"""From a spec to the runs that it asks for, and which of them a folder holds already."""

import hashlib
import json
from collections import defaultdict
from collections.abc import Callable
from dataclasses import asdict, dataclass, fields, replace
from functools import cache
from math import inf
from typing import Any

from harness.formats.csv_text import cell_text
from harness.measuring.job import Job, Setup
from harness.measuring.launcher import generation_of
from harness.measuring.provenance import versions
from harness.privacy import Mask, without_home
from harness.solvers.catalogue import LACKING
from harness.solvers.checkout import Checkout
from harness.solvers.fingerprints import source_fingerprint
from harness.solvers.interface import Outcome
from harness.solvers.plugins import Plugin, code_behind, python_code
from harness.spec.images import affine_image
from harness.spec.schema import Instance, MethodEntry, Spec
from harness.spec.status import CUT_SHORT
from harness.store.folder import LOGS
from harness.store.rows import Refereed, Run, Slot
from harness.store.truths import is_refereed
from vuza.methods.interface import Availability
from vuza.methods.registry import create

_COLUMNS = frozenset(field.name for field in fields(Run))


@dataclass(frozen=True)
class Planned:
    """A run that the spec asks for: one instance, method, seed and repeat."""

    instance: str
    method: str
    seed: int
    repeat: int
    job: Job
    availability: Availability
    key: str

    @property
    def slot(self) -> Slot:
        return self.instance, self.method, self.seed, self.repeat

    def row(self, outcome: Outcome, solutions: str, log: str, parallel: int) -> Run:
        job, solves = self.job, outcome.solves
        measured = {name: value for name, value in vars(outcome).items() if name in _COLUMNS}
        if log and outcome.status in ("error", *CUT_SHORT):
            measured["message"] = f"{outcome.message} (what it printed is in {LOGS}/{log})".strip()
        run = Run(
            self.instance,
            job.n,
            " ".join(map(str, job.rhythm)),
            self.method,
            self.repeat,
            **measured,
            iterations=len(solves) if outcome.formulation or solves else None,
            cuts=sum(solve.cuts_added for solve in solves) if solves else None,
            lower_bound=outcome.status != "ok",
            task=job.setup.task,
            up_to=job.up_to,
            timeout_s=job.timeout,
            memory_mb=job.memory,
            algorithm=job.setup.method,
            options=without_home(job.setup.options),
            solutions=solutions,
            log=log,
            jobs=parallel,
            key=self.key,
            seed=self.seed,
            referee=self._before_the_referee(outcome),
        )
        if run.is_starved and run.status == "timeout":
            cause = f"it was starved of the processor: it waited for {run.waited_s:.1f} s of {run.wall_s:.1f} s"
            return replace(run, message="; ".join(filter(None, [cause, run.message])))
        return run

    def _before_the_referee(self, outcome: Outcome) -> Refereed:
        if outcome.is_false:
            return "wrong"
        setup = self.job.setup
        return "unconfirmed" if outcome.status == "ok" and is_refereed(setup.method, setup.task) else ""

    def settled_by(self, run: Run) -> bool:
        """Whether a stored row makes this run unnecessary. A row that a second try could improve does not."""
        if run.is_starved and (run.task != "census" or run.status != "ok"):  # a census is kept for its findings
            return False
        if run.status == "timeout":
            return run.timeout_s == _stored(self.job.timeout)
        if run.status == "memout":
            return run.memory_mb == _stored(self.job.memory)
        if run.status == "license_limit":
            return self.availability.size_limited
        if run.status == "ok" and self.job.counted and run.instructions is None:
            return False
        if run.status == "ok" and run.digest and self.job.wants_affine:
            return run.affine_classes is not None
        return run.status not in ("error", "unavailable", "output_limit")


class Plan:
    """The runs of one command. Repeats are interleaved: every run once, then every run again."""

    def __init__(
        self,
        spec: Spec,
        instances: list[Instance],
        plugins: tuple[Plugin, ...],
        describe: Callable[[Setup], Availability],
        counted: bool = False,
        checkout: Checkout | None = None,
        has_chosen_methods: bool = False,
    ) -> None:
        is_subset = len(instances) < len(spec.instances)
        self.chosen = {"instances": [one.id for one in instances] if is_subset else None, "methods": has_chosen_methods}
        """What the command's flags have chosen. A comparison tells by it whether a search is missing on purpose."""
        self.spec, self.plugins, self._counted, self.checkout = spec, plugins, counted, checkout
        self._describe = cache(describe)
        # Asking for a method's version can start a server. No seed changes the version, so only the first is asked.
        self._asked: dict[tuple[str, str], Setup] = {}
        self._options: dict[tuple[str, int], dict[str, Any]] = {}
        first = [
            self._planned(instance, entry, seed)
            for seed in spec.seeds or [spec.seed]
            for instance in instances
            for entry in spec.methods
        ]
        self.runs = [replace(planned, repeat=repeat) for repeat in range(1, spec.repeat + 1) for planned in first]

    def reuse(self, stored: list[Run]) -> tuple[list[Run], list[Run]]:
        """The rows to carry over, under the spec's present names, and those that belong to another setting."""
        by_key, labels = {(run.key, run.repeat): run for run in stored}, self._new_labels(stored)
        kept = {}
        for planned in self.runs:
            run = by_key.get((planned.key, planned.repeat))
            if run and self._within_limits(run) and planned.settled_by(run):
                run = replace(run, instance=planned.instance, method=planned.method)
                kept[run.slot] = run
        planned_keys = {(planned.key, planned.repeat) for planned in self.runs}
        planned_slots = {planned.slot for planned in self.runs}
        outdated = []
        for run in stored:
            run = replace(run, method=labels.get(run.method, run.method))
            if not self._within_limits(run):
                outdated.append(run)
            elif run.slot not in planned_slots and self._current(run):
                kept[run.slot] = run
            elif (run.key, run.repeat) not in planned_keys:
                outdated.append(run)
        return list(kept.values()), outdated

    def setup_of(self, method: str) -> Setup:
        """A method's setup without its options, which is enough to find its files."""
        return Setup(method, "{}", self.spec.task, source_fingerprint(), self.plugins)

    def searches_beyond(self, kept: list[Run]) -> list[list[Planned]]:
        """The runs that these rows leave to be made, in groups. The searches of a group are identical, and run once."""
        done, groups = {run.slot for run in kept}, defaultdict(list)
        for planned in self.runs:
            if planned.slot not in done:
                groups[planned.key, planned.repeat].append(planned)
        return list(groups.values())

    def _new_labels(self, stored: list[Run]) -> dict[str, str]:
        """The present label of each method that the spec has renamed."""
        present, titles = {planned.key: planned.method for planned in self.runs}, {e.title for e in self.spec.methods}
        return {run.method: present[run.key] for run in stored if run.method not in titles and run.key in present}

    def not_asked_for(self, stored: list[Run]) -> list[Run]:
        """The rows of searches that this command does not make."""
        searches, keys = {planned.slot[:3] for planned in self.runs}, {planned.key for planned in self.runs}
        return [run for run in stored if run.slot[:3] not in searches and run.key not in keys]

    def _within_limits(self, run: Run) -> bool:
        """Whether no limit is lower now than it was for this run. A run that a higher one admits may not finish now."""
        limits = [(run.timeout_s, self.spec.timeout), (run.memory_mb, self.spec.memory)]
        return all((then or inf) <= (_stored(now) or inf) for then, now in limits)

    def _current(self, run: Run) -> bool:
        """Whether a row that this command does not ask for was made under the same conditions."""
        instance = self.spec.by_id.get(run.instance)
        if instance is None:
            return False
        seed = run.seed if self.spec.seeds and run.seed is not None else self.spec.seed
        if entry := next((entry for entry in self.spec.methods if entry.title == run.method), None):
            return run.key == self._planned(instance, entry, seed).key
        spellings = run.options, Mask().reveal(run.options)
        return any(run.key == _key(self._job(instance, run.algorithm, one, seed), run.version) for one in spellings)

    def _planned(self, instance: Instance, entry: MethodEntry, seed: int) -> Planned:
        options = self._all_options(entry, seed)
        job = self._job(instance, entry.name, json.dumps(options, sort_keys=True, default=str), seed)
        availability = self._describe(self._asked.setdefault((entry.title, job.setup.task), job.setup))
        return Planned(instance.id, entry.title, options["seed"], 1, job, availability, _key(job, availability.version))

    def _all_options(self, entry: MethodEntry, seed: int) -> dict[str, Any]:
        if (entry.title, seed) not in self._options:
            method = create(entry.name, **{"threads": self.spec.threads, "seed": seed} | entry.options)
            lacking = {field.name for field in fields(method) if LACKING in field.metadata}
            self._options[entry.title, seed] = {
                name: value for name, value in asdict(method).items() if name not in lacking
            }
        return self._options[entry.title, seed]

    def _job(self, instance: Instance, method: str, options: str, seed: int) -> Job:
        spec = self.spec
        setup = Setup(
            method, options, instance.task or spec.task, source_fingerprint(), self.plugins, None, self.checkout
        )
        rhythm = affine_image(instance.n, instance.rhythm, seed) if spec.affine_images else tuple(instance.rhythm)
        wants_affine = instance.expect.affine_classes is not None
        up_to = instance.up_to or spec.up_to
        return Job(setup, instance.n, rhythm, up_to, spec.timeout, spec.memory, wants_affine, self._counted)


def availability_here(setup: Setup) -> Availability:
    """Whether a method can run, as a worker would report it. The method is not prepared, as that may fill a cache."""
    return create(setup.method, **json.loads(setup.options)).availability()


def jobs_for(searches: list[list[Planned]], repeats: int | None = None) -> list[Job]:
    """One job for each group of identical searches. `repeats` is their number in the end, if that is known."""
    return [
        replace(
            group[0].job,
            generation=generation_of(group[0].repeat, repeats),
            wants_affine=any(one.job.wants_affine for one in group),
        )
        for group in searches
    ]


@cache
def _runtime() -> list[str]:
    return [versions()[name] for name in ("python", "numpy")]


def _key(job: Job, version: str) -> str:
    """A hash of all that a result depends on. Names, order, expectations and limits are no part of it."""
    setup = job.setup
    identity = [job.n, job.rhythm, setup.task, job.up_to, setup.method, setup.options]
    identity += [code_behind(setup.checkout), python_code(setup.plugins, setup.method), version, _runtime()]
    return hashlib.sha256(json.dumps(identity).encode()).hexdigest()[:16]


def _stored(limit: float | None) -> float | None:
    """A limit as it comes back from runs.csv."""
    return None if limit is None else float(cell_text(limit))

"""The working tree against an earlier commit. Only the methods that the change can reach are timed.

The others are the same code on both sides. When in doubt, a method is not.
"""

import ast
import os
from collections.abc import Iterable, Iterator, Sequence
from contextlib import closing
from dataclasses import replace
from fnmatch import fnmatch
from functools import cache
from importlib.util import resolve_name
from pathlib import Path

from harness.analysis.measures import MEMORY, Measure
from harness.analysis.searches import Measured, searches_in
from harness.analysis.thresholds import Budget
from harness.analysis.verdicts import SAME_CODE, Judged, Verdict, judge, verdict_on_outcome
from harness.measuring.inputs.contents import is_bystander
from harness.revisions.repository import WORKING_TREE, Commit, Repository
from harness.revisions.revision import CannotRun, Revision
from harness.revisions.subject import Subject
from harness.solvers.fingerprints import bare_code, content_of
from harness.solvers.interface import Sighting
from harness.solvers.other_vuza import PACKAGES
from harness.solvers.plugins import program_called, python_code
from harness.store.folder import Stored
from harness.store.writer import Writer
from harness.tracking.blame import with_blame
from harness.tracking.compare import Comparison, Sides, comparison_of
from harness.tracking.duel import Duel
from harness.tracking.rounds import Bench, Wanted, make_results_folder
from vuza.errors import InputError
from vuza.methods.registry import BUILT_IN

_TAKES_THE_CENSUS = "harness/solvers/census.py"
_OF_EVERY_RUN = ("vuza.algebra.rhythm", "vuza.jit")
_NAMES_EVERY_METHOD = ("vuza/methods/registry.py",)
_PROSE = ("*.md", "*.rst", "README*", "LICENSE*", "CHANGELOG*")


def against_the_working_tree(
    subject: Subject, base: Commit, budget: Budget, out: Path, accepted: Sequence[str]
) -> Comparison:
    """The timed runs stay in `out`/base and `out`/new, and those that only check an answer in `out`/checked."""
    subject.require_files_in(base, WORKING_TREE)
    make_results_folder(out)
    folders, checked = {base: out / "base", WORKING_TREE: out / "new"}, out / "checked"
    for folder in *folders.values(), checked:
        with closing(Writer(folder)) as writer:
            writer.start_afresh()
    with closing(Bench(subject, WORKING_TREE)) as bench:
        try:
            sides = _measured(bench, base, budget, folders, checked)
        except CannotRun as error:
            raise InputError(str(error)) from None
    return comparison_of(sides, budget, accepted=accepted)


def _measured(bench: Bench, base: Commit, budget: Budget, folders: dict[Commit, Path], checked: Path) -> Sides:
    names, labels = (str(base), "The working tree"), bench.revision(WORKING_TREE).labels
    same = _check_the_unreached(bench, base, budget, checked)
    answers = bench.stored_in(checked) if same else None
    bench.finish()
    untimed = _judged_by_their_answers(answers, same, budget) if answers else []
    if answers and same == labels and not (bench.subject.tracked_plugins and bench.revision(base).labels - same):
        return Sides(answers, answers, untimed, {}, names)
    duel = Duel(bench, budget, base, WORKING_TREE, is_thorough=True, left_out=same)
    stored = duel.measured_into(folders)
    absent = judge(stored[base], stored[WORKING_TREE], budget)[1]
    timed = with_blame(bench, base, WORKING_TREE, duel.judged(stored))
    return Sides(stored[base], stored[WORKING_TREE], timed + untimed, absent, names)


def _check_the_unreached(bench: Bench, base: Commit, budget: Budget, folder: Path) -> frozenset[str]:
    """Run each search of the methods that are the same code on both sides once, and return their labels.

    What a plug-in depends on shows only as it runs. So its first instance goes ahead, which often settles it.
    """
    new, instances = bench.revision(WORKING_TREE), bench.subject.instance_ids

    def check(ids: Sequence[str], labels: frozenset[str]) -> None:
        searches = frozenset((instance, label) for instance in ids for label in labels)
        if searches:
            bench.check_answers(WORKING_TREE, Wanted(searches, watched=True), folder)

    if not bench.subject.tracked_plugins:
        check(instances, same := unreached_in_vuza(bench.subject.repository, base, new, budget.measures))
        return same
    same = _unreached_in_plugins(bench.revision(base), new)
    for ids in instances[:1], instances[1:]:
        check(ids, same)
        same = _unreached_in_plugins(bench.revision(base), bench.revision(WORKING_TREE))
    return same


def _judged_by_their_answers(stored: Stored, labels: frozenset[str], budget: Budget) -> list[Judged]:
    def verdict_on(now: Measured) -> Verdict:
        found = verdict_on_outcome(now, now, []) or SAME_CODE
        if found.kind == "not judged":
            return replace(SAME_CODE, text=f"same code, which does not finish: {now.timing.failure}")
        return replace(found, detail=f"{now.fault}; the base is the same code") if found.is_regression else found

    return [
        Judged(search, budget.measures[0], now, now, verdict_on(now))
        for search, now in searches_in(stored, by_seed=bool(stored.spec.seeds)).items()
        if search.method in labels
    ]


def unreached_in_vuza(
    repository: Repository, base: Commit, new: Revision, measures: Sequence[Measure]
) -> frozenset[str]:
    """The labels of the methods that import no module whose code has changed.

    All modules that are loaded count in a run's memory, and a plug-in or a census may use any of them.
    """
    root = repository.root
    changed = {
        name
        for name in repository.changed_since(base, [*PACKAGES, _TAKES_THE_CENSUS])
        if not _is_prose(name) and _has_other_code(repository, base, name)
    }
    if not changed:
        return new.labels
    if MEMORY in measures or not all(name.endswith(".py") and (root / name).is_file() for name in changed):
        return frozenset()
    reached = set()
    for planned in new.plan.runs:
        setup = planned.job.setup
        modules = (*new.catalogue.methods[setup.method].modules, *_OF_EVERY_RUN)
        if setup.method not in BUILT_IN or setup.task == "census" or changed & _files_imported_by(root, modules):
            reached.add(planned.method)
    return new.labels - reached


def _has_other_code(repository: Repository, base: Commit, name: str) -> bool:
    file = repository.root / name
    if not (name.endswith(".py") and file.is_file() and repository.has_file(base, name)):
        return True
    return bare_code(os.fsencode(repository.text_of(base, name))) != bare_code(file.read_bytes())


@cache
def _files_imported_by(root: Path, modules: tuple[str, ...]) -> set[str]:
    """With the imports within functions. A package's `__init__` is followed only if a name is taken from it."""
    followed: set[Path] = set()
    waiting = [file for module in modules if (file := _file_of(root, module))]
    while waiting:
        if (file := waiting.pop()) not in followed:
            followed.add(file)
            waiting += _imports_of(root, file)
    names = {file.relative_to(root) for file in followed}
    above = {folder / "__init__.py" for name in names for folder in name.parents}
    return {name.as_posix() for name in names | above} | {*_NAMES_EVERY_METHOD}


def _imports_of(root: Path, file: Path) -> Iterator[Path]:
    package, names = ".".join(file.parent.relative_to(root).parts), []
    for node in ast.walk(ast.parse(file.read_bytes())):
        if isinstance(node, ast.Import):
            names += [alias.name for alias in node.names]
        elif isinstance(node, ast.ImportFrom):
            module = resolve_name("." * node.level + (node.module or ""), package)
            inner = [f"{module}.{alias.name}" for alias in node.names]
            names += [name if _file_of(root, name) else module for name in inner]
        elif isinstance(node, ast.Call) and ast.unparse(node.func).endswith(("import_module", "__import__")):
            yield from file.parent.rglob("*.py")
    yield from (found for name in names if (found := _file_of(root, name)))


def _file_of(root: Path, module: str) -> Path | None:
    path = root.joinpath(*module.split("."))
    files = [path / "__init__.py", path.with_suffix(".py")] if module.partition(".")[0] in PACKAGES else []
    return next(filter(Path.is_file, files), None)


def _unreached_in_plugins(base: Revision, new: Revision) -> frozenset[str]:
    """The labels of the methods that are defined alike, and that have so far used only what the base has too."""
    before, after = _definitions(base), _definitions(new)
    alike = {label for label in after if before.get(label) == after[label]}
    return frozenset(label for label in alike if label not in new.seen or _is_alike(new.seen[label], base, new))


def _definitions(revision: Revision) -> dict[str, object]:
    found: dict[str, object] = {}
    for planned in revision.plan.runs:
        setup = planned.job.setup
        program = program_called(setup.method, setup.plugins)
        code = (program.definition, program.version) if program else python_code(setup.plugins, setup.method)
        found.setdefault(planned.method, (setup.method, setup.options, code))
    return found


def _is_alike(seen: Sighting, base: Revision, new: Revision) -> bool:
    """If a search was too long to be traced, any file may matter that is not prose."""
    files, folders = [*map(new.own_files_at, seen.read)], [*map(new.own_files_at, seen.listed)]
    pairs = [(file, base.counterpart_of(file, new)) for own in files for file in own]
    listings = [(folder, base.counterpart_of(folder, new)) for own in folders for folder in own]
    if seen.is_partial:
        names = {name for side in (base, new) for name in _files_below(side.checkout.folder) if not _is_prose(name)}
        pairs += [(new.checkout.folder / name, base.checkout.folder / name) for name in names]
        pairs += [(copy, base.counterpart_of(copy, new)) for copy in new.outputs.values()]
    made = {file for path in seen.made for file in new.own_files_at(path)}
    return all(
        content_of(ours) == content_of(theirs) for ours, theirs in pairs if ours not in made and not _is_bytecode(ours)
    ) and all(_entries(ours, made) == _entries(theirs, made) for ours, theirs in listings)


def _files_below(folder: Path) -> Iterable[str]:
    for parent, inner, names in os.walk(folder):
        inner[:] = [name for name in inner if not is_bystander(os.path.join(parent, name))]
        yield from (os.path.relpath(os.path.join(parent, name), folder) for name in names)


def _entries(folder: Path, made: set[Path]) -> set[str]:
    files = [file for file in folder.glob("*") if file not in made and not is_bystander(str(file))]
    return {file.name for file in files}


def _is_bytecode(file: Path) -> bool:
    return "__pycache__" in file.parts


def _is_prose(name: str) -> bool:
    return not name.endswith(".py") and any(fnmatch(os.path.basename(name), pattern) for pattern in _PROSE)

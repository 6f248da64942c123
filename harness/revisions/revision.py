"""A commit that is ready to be measured: checked out, built, and with the runs that the spec asks of it."""

import glob
import hashlib
import json
import os
import platform
import shutil
import sys
from collections import defaultdict
from collections.abc import Callable, Container
from dataclasses import replace
from functools import cached_property
from pathlib import Path

from harness.experiment import joined_by_programs
from harness.git import GitError, commit_of, git
from harness.measuring.inputs.contents import may_be_an_input
from harness.plan import Plan, availability_here
from harness.privacy import Mask
from harness.revisions.build import build, keep_outputs, lend_kernels, mounts_for_runs, outputs_in, try_to_import_vuza
from harness.revisions.cache import KEY_LENGTH, Entry
from harness.revisions.checkout import check_out, copy_working_tree, retarget_links
from harness.revisions.repository import WORKING_TREE, Commit
from harness.revisions.subject import Subject
from harness.solvers.catalogue import Catalogue, Survey, standing_in
from harness.solvers.checkout import OUR_CHECKOUT, Checkout, Mount
from harness.solvers.fingerprints import content_of
from harness.solvers.interface import Sighting
from harness.solvers.local_modules import top_level_names
from harness.solvers.program.definition import read_definition
from harness.solvers.program.program import Program
from harness.spec.load import load_spec
from harness.spec.overrides import select, with_methods
from harness.store.inputs import Inputs, read_inputs, write_inputs
from vuza.errors import InputError, VuzaError
from vuza.methods.registry import BUILT_IN, REGISTRY

OUTSIDE = "outside the repository"
"""In a commit's inputs.json, this stands in place of a method's name. All else is known by the commit's hash."""

_LEAST_LOADING_SECONDS = 60
_LARGEST_FILE_SEARCHED = 1 << 20
_EDITABLE_INSTALLS = ("lib/*/site-packages/*.pth", "lib/*/site-packages/__editable__*")


class CannotRun(VuzaError):
    """A commit gives no runs at all."""

    def __init__(self, commit: Commit, reason: str) -> None:
        super().__init__(f"{commit} cannot run: {reason}")
        self.commit, self.reason = commit, reason


class Revision:
    """Making one checks the commit out and builds it, unless the cache has it. All methods raise CannotRun."""

    def __init__(
        self, subject: Subject, commit: Commit, survey: Callable[[Survey], Catalogue], is_newest: bool
    ) -> None:
        """Any but the newest commit may lack methods and options that the spec has."""
        if lack := subject.lack_in(commit):
            raise CannotRun(commit, lack)
        self._subject, self.commit, root = subject, commit, subject.repository.root
        self.seen: defaultdict[str, Sighting] = defaultdict(Sighting)
        """By method, what its runs have used of the checkout and of its build's outputs."""
        self.build_inputs: Inputs | None = None
        self.outputs: dict[Path, Path] = {}
        holds_vuza = not subject.tracked_plugins
        is_in_place = commit == WORKING_TREE and holds_vuza  # its kernels are compiled there already
        self._entry = None if is_in_place else Entry(_key_of(subject, commit), self._is_still_good)
        folder = self._entry.folder / "tree" if self._entry else root
        name, is_mounted = commit.hash or commit_of(root, ["."], untracked=True) or "", subject.is_mounted
        self.checkout = Checkout(folder, root, name, commit.subject, holds_vuza, is_mounted)
        try:
            self._build()
            self.catalogue = survey(self._survey())
            if self.catalogue.problem:
                raise InputError(self.catalogue.problem)
            self._refuse_an_installed_program()
            self.plan = self._plan(is_newest)
        except BaseException as error:
            self.close()
            if isinstance(error, GitError | InputError):
                prefix = "git cannot check it out: " if isinstance(error, GitError) else ""
                raise self._cannot_run(f"{prefix}{error}") from None
            raise

    @property
    def labels(self) -> frozenset[str]:
        return frozenset(planned.method for planned in self.plan.runs)

    def close(self, keep: bool = True) -> None:
        if self._entry is not None:
            if not keep:
                self._entry.discard()
            self._entry.close()
            self._entry = None

    def take(self, method: str, seen: Sighting, outputs_of_any: Container[Path]) -> Inputs:
        """Check what a run was seen to use, and return the record of that part which lies outside the repository."""
        for path in map(Path, filter(may_be_an_input, seen.read)):
            if path in outputs_of_any and not (self.checkout.is_mounted and path in self.outputs):
                raise self._cannot_run(
                    f"it runs {path}, which every commit's build writes; build inside the repository"
                )
            if self._is_an_installed_copy(path):
                raise self._cannot_run(
                    f"it loads {path}, which is an installed copy of the repository, and no commit's"
                )
        self._refuse_the_working_tree(seen)
        if seen.is_blind and not self.checkout.is_mounted and self._way_into_the_working_tree:
            raise self._cannot_run(
                f"{self._way_into_the_working_tree} names the working tree, and this system can neither show a commit "
                "its own files there nor tell which it opens; use relative paths, and no editable install"
            )
        self.seen[method].read |= seen.read - self._outside(seen.read)
        self.seen[method].listed |= seen.listed - self._outside(seen.listed)
        self.seen[method].made |= seen.made
        self.seen[method].is_partial |= seen.is_partial
        return self._recorded(seen)

    def own_files_at(self, path: str) -> list[Path]:
        """Where we find what the commit finds at this path, by any of its links. Empty if that is not its own."""
        checkout, found = self.checkout, []
        for one in {Path(os.path.normpath(path)), Path(os.path.realpath(path))}:
            if one.is_relative_to(checkout.folder):
                found.append(one)
            elif one in self.outputs:
                found.append(self.outputs[one])
            elif checkout.in_working_tree(one):
                found.append(checkout.folder / one.relative_to(checkout.working_tree))
        return found

    def counterpart_of(self, file: Path, other: "Revision") -> Path:
        """Where this commit has what is one of the other's own files."""
        if file.is_relative_to(other.checkout.folder):
            return self.checkout.folder / file.relative_to(other.checkout.folder)
        original = next(path for path, copy in other.outputs.items() if copy == file)
        return self.outputs.get(original, Path(os.devnull))

    def _outside(self, paths: set[str]) -> set[str]:
        return {path for path in paths if not self.own_files_at(path)}

    def _recorded(self, seen: Sighting) -> Inputs:
        outside = Sighting(self._outside(seen.read), seen.changed, self._outside(seen.listed), seen.made)
        return self._subject.contents.recorded(outside)

    def _is_still_good(self, folder: Path) -> bool:
        inputs = read_inputs(folder).get(OUTSIDE)
        return inputs is None or not self._subject.contents.first_change(inputs)

    def _build(self) -> None:
        entry, checkout, surroundings = self._entry, self.checkout, self._subject.surroundings
        is_new = entry is None or not entry.is_built
        if entry and is_new:
            checkout.folder.mkdir()
            if self.commit == WORKING_TREE:
                copy_working_tree(checkout.working_tree, checkout.folder)
            else:
                check_out(checkout.working_tree, self.commit.hash, checkout.folder)
            retarget_links(checkout.working_tree, checkout.folder)
            if checkout.holds_vuza:
                lend_kernels(OUR_CHECKOUT, checkout.folder)
        if checkout.holds_vuza and is_new and checkout.folder != OUR_CHECKOUT:
            try_to_import_vuza(checkout)
        if entry is None:
            return
        may_be_kept = not is_new or self._build_programs(entry.folder)
        if is_new and may_be_kept and self.commit != WORKING_TREE:
            entry.keep()
        self.build_inputs, self.outputs = read_inputs(entry.folder).get(OUTSIDE), outputs_in(entry.folder / "outputs")
        if not checkout.holds_vuza:
            copies = [Mount(copy, path) for path, copy in self.outputs.items()]
            self.checkout = replace(checkout, mounts=(*mounts_for_runs(checkout, surroundings), *copies))

    def _build_programs(self, entry: Path) -> bool:
        """Returns whether the build may be kept. That takes a trace, as nothing else tells when it is outdated."""
        checkout, surroundings = self.checkout, self._subject.surroundings
        names = [name for name in self._subject.tracked_plugins if name.lower().endswith((".yaml", ".yml"))]
        programs = [Program(str(checkout.place / name), read_definition(checkout.folder / name)) for name in names]
        if not any(program.definition.build for program in programs):
            return True
        seen = build(checkout, programs, surroundings)
        self.checkout = replace(checkout, mounts=mounts_for_runs(checkout, surroundings))
        self._refuse_the_working_tree(seen)
        keep_outputs(self._outside(seen.written), entry / "outputs")
        seen.read -= seen.written
        write_inputs(entry, {OUTSIDE: self._recorded(seen)})
        return bool(seen.read)

    def _survey(self) -> Survey:
        subject, place = self._subject, self.checkout.place
        files = (*(place / name for name in subject.tracked_plugins), *subject.fixed_plugins)
        roots = [place / name for name in subject.places_of_modules if (self.checkout.folder / name).is_dir()]
        wanted = frozenset(
            [*(entry.name for entry in subject.spec.methods), *map(str.lower, subject.overrides.methods or [])]
        )
        seconds = max(_LEAST_LOADING_SECONDS, subject.overrides.timeout or subject.spec.timeout)
        return Survey(self.checkout, files, tuple(roots), wanted, seconds)

    def _plan(self, is_newest: bool) -> Plan:
        subject, overrides, catalogue = self._subject, self._subject.overrides, self.catalogue
        with standing_in(catalogue, self.checkout.holds_vuza, {} if is_newest else subject.options_by_method):
            spec = load_spec(subject.source, is_needed=overrides.selects if is_newest else lambda _: False)
            own = sorted(REGISTRY.keys() - BUILT_IN)
            if overrides.methods and not is_newest:
                known = {word.lower() for word in (*REGISTRY, *(entry.title for entry in spec.methods))}
                overrides = overrides.model_copy(
                    update={"methods": [m for m in overrides.methods if m.lower() in known]}
                )
                spec = spec if overrides.methods else spec.with_changes(methods=[])
            elif not overrides.methods:
                spec = joined_by_programs(spec, catalogue.plugins)
                if own and subject.tracked_plugins and not any(entry.name in own for entry in subject.spec.methods):
                    spec = with_methods(spec, own)  # such a spec, as a shipped one, gives only its instances
            spec = overrides.applied_to(spec).with_changes(repeat=1)
            if not spec.methods:
                raise InputError("it has none of the methods that are to be measured")
            instances = select(spec, overrides.only)
            return Plan(spec, instances, catalogue.plugins, availability_here, checkout=self.checkout)

    def _refuse_the_working_tree(self, seen: Sighting) -> None:
        """Without a mount, a file of the working tree may be used only if the commit has the same."""
        checkout = self.checkout
        for path in [] if checkout.is_mounted else map(os.path.realpath, filter(may_be_an_input, seen.read)):
            if not checkout.in_working_tree(path) or not os.path.isfile(path) or "/.git/" in path:
                continue
            if content_of(path) != content_of(checkout.folder / Path(path).relative_to(checkout.working_tree)):
                raise self._cannot_run(
                    f"it reads {path}, which is the working tree's, and this system allows no mount namespace in "
                    "which to show it its own; name that file by a relative path"
                )

    @cached_property
    def _way_into_the_working_tree(self) -> Path | None:
        """A small file of the commit that holds the working tree's path, or an install by which a program finds it."""
        files = [self.checkout.folder / name for name in git(self.checkout.folder, "ls-files", "-z").split("\0")]
        if any(isinstance(plugin, Program) for plugin in self.catalogue.plugins):
            for environment in {Path(sys.prefix), *self._subject.surroundings.environments}:
                files += [file for pattern in _EDITABLE_INSTALLS for file in environment.glob(pattern)]
        path = os.fsencode(self.checkout.working_tree)
        small = (file for file in files if file.is_file() and file.stat().st_size < _LARGEST_FILE_SEARCHED)
        return next((file for file in small if path in file.read_bytes()), None)

    def _refuse_an_installed_program(self) -> None:
        """`run: solver` would start the same installed program for every commit."""
        checkout = self.checkout
        for program in [plugin for plugin in self.catalogue.plugins if isinstance(plugin, Program)]:
            found = program.located(first := program.definition.words[0])
            namesakes = [] if self.own_files_at(str(found)) else checkout.folder.rglob(glob.escape(Path(first).name))
            programs = [one for one in namesakes if shutil.which(one) and not one.is_symlink()]
            own = [checkout.place / one.relative_to(checkout.folder) for one in programs]
            if own and not (checkout.is_mounted and any(str(one.parent) in os.get_exec_path() for one in own)):
                relative = os.path.relpath(own[0], program.folder)
                raise InputError(f"`run` starts {found}, which is not the commit's; write ./{relative} for its own")

    def _is_an_installed_copy(self, path: Path) -> bool:
        _, found, inside = str(path).replace("/dist-packages/", "/site-packages/").rpartition("/site-packages/")
        if not found or self.own_files_at(str(path)) or not path.is_file():
            return False
        return inside.partition("/")[0].partition(".")[0] in self._own_modules

    @cached_property
    def _own_modules(self) -> set[str]:
        subject = self._subject
        names = top_level_names([self.checkout.folder / name for name in subject.places_of_modules])
        return names - {Path(name).stem for name in subject.tracked_plugins}  # it may be named for what it wraps

    def _cannot_run(self, reason: str) -> CannotRun:
        return CannotRun(self.commit, Mask().hide(reason.replace(f"{self.checkout.folder}{os.sep}", "")))


def _key_of(subject: Subject, commit: Commit) -> str | None:
    if commit == WORKING_TREE:
        return None
    facts = [str(subject.repository.root), commit.hash, subject.tracked_plugins, sys.version, platform.machine()]
    return hashlib.sha256(json.dumps([*facts, subject.is_mounted]).encode()).hexdigest()[:KEY_LENGTH]

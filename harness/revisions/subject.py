"""What is tracked: a repository, whether it holds vuza or a plug-in, and the spec that each commit runs."""

import hashlib
import json
import os
import sys
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path

from harness.experiment import prepared
from harness.measuring import provenance
from harness.measuring.inputs.contents import Contents
from harness.privacy import Mask
from harness.revisions.build import Surroundings
from harness.revisions.repository import Commit, Repository
from harness.solvers.checkout import OUR_CHECKOUT
from harness.solvers.fingerprints import code_fingerprint, measuring_fingerprint
from harness.solvers.plugins import PythonPlugin, build_all, read_plugin
from harness.spec.load import SpecSource, load_spec
from harness.spec.overrides import Overrides, select
from harness.spec.schema import Spec
from vuza.errors import InputError

_MARK_OF_VUZA = "harness/__main__.py"


@dataclass(frozen=True)
class Subject:
    repository: Repository
    tracked_plugins: tuple[str, ...]
    """Paths inside the repository. If there are any, the installed vuza runs them. If not, it is a clone of vuza."""
    fixed_plugins: tuple[Path, ...]
    """Files that every commit of vuza runs unchanged."""
    fixed_code: str
    """What identifies them."""
    source: SpecSource
    spec: Spec
    """The spec as it is written, without a check of its methods: each commit has its own."""
    overrides: Overrides

    @classmethod
    def of(cls, repo: Path | None, plugins: Sequence[Path], spec: SpecSource, overrides: Overrides) -> "Subject":
        """Check all that can be checked before anything is measured."""
        if repo is None and not (OUR_CHECKOUT / ".git").exists():
            raise InputError("this vuza is not a git checkout; name the repository to track with --repo")
        repository = Repository(OUR_CHECKOUT if repo is None else repo)
        tracked: tuple[str, ...] = ()
        fixed: tuple[Path, ...] = ()
        code = ""
        if repo is None:
            loaded = build_all(map(read_plugin, plugins))
            with prepared(spec, overrides, loaded):  # it checks the methods
                fixed = tuple(file.resolve() for file in plugins)
                code = repr([plugin.text if isinstance(plugin, PythonPlugin) else plugin for plugin in loaded])
        else:
            repository.refuse_shallow()
            tracked = tuple(_path_inside(repository, repo, file) for file in plugins)
        written = load_spec(spec, check_methods=False)
        select(written, overrides.only)
        return cls(repository, tracked, fixed, code, spec, written, overrides)

    @cached_property
    def surroundings(self) -> Surroundings:
        return Surroundings.of(self.repository.root)

    @property
    def is_mounted(self) -> bool:
        """Whether each commit finds its checkout at the repository's path."""
        return bool(self.tracked_plugins) and self.surroundings.can_mount

    @cached_property
    def contents(self) -> Contents:
        return Contents([self.repository.root], Mask())

    @cached_property
    def places_of_modules(self) -> list[Path]:
        """Where in the repository a plug-in's modules may lie: its top, `src`, and what is on Python's path."""
        root, prefix = self.repository.root, Path(sys.prefix).resolve()
        on_path = [path for entry in sys.path if entry and not (path := Path(entry).resolve()).is_relative_to(prefix)]
        inside = [path for path in on_path if path.is_relative_to(root)]
        own = [path.relative_to(root) for path in inside if "site-packages" not in path.parts]
        return list(dict.fromkeys([Path(), Path("src"), *own])) if self.tracked_plugins else []

    @cached_property
    def options_by_method(self) -> dict[str, set[str]]:
        """The options that the spec sets, in a grid or outside one."""
        found: dict[str, set[str]] = defaultdict(set)
        for entry in self.spec.methods:
            grid = entry.options.get("grid")
            found[entry.name].update(entry.options.keys() - {"grid"}, grid if isinstance(grid, dict) else ())
        return found

    @cached_property
    def instance_ids(self) -> list[str]:
        return [instance.id for instance in select(self.spec, self.overrides.only)]

    def lack_in(self, commit: Commit) -> str:
        """What the commit lacks of the files that it takes to run. Empty if it has them all."""
        for path in self.tracked_plugins:
            if not self.repository.has_file(commit, path):
                return f"it has no plug-in {path}"
        if not self.tracked_plugins and not self.repository.has_file(commit, _MARK_OF_VUZA):
            return "it holds no vuza; to track a method of your own, name its file with --plugin"
        return ""

    def require_files_in(self, *commits: Commit) -> None:
        for commit in commits:
            if lack := self.lack_in(commit):
                raise InputError(f"{commit} of {self.repository.root} cannot be measured: {lack}")

    def setting(self) -> str:
        """A hash of all that a commit's stored runs depend on, apart from the commit, the instance and its inputs."""
        spec = self.spec.model_dump_json(exclude={"name", "description", "repeat", "tables", "plots", "instances"})
        code = [code_fingerprint()] if self.tracked_plugins else [measuring_fingerprint(), self.fixed_code]
        overrides, versions = self.overrides.model_dump_json(exclude={"only"}), provenance.versions() | {"vuza": ""}
        facts = [spec, overrides, self.tracked_plugins, code, versions, provenance.machine()]
        return hashlib.sha256(json.dumps(facts).encode()).hexdigest()[:12]


def _path_inside(repository: Repository, repo: Path, file: Path) -> str:
    """The path of a plug-in within the repository.

    A relative path starts at `--repo`. One from the working directory is accepted too, if it leads there.
    """
    candidates = [Path(os.path.normpath(start.resolve() / file)) for start in (repo, Path.cwd())]
    inside = [path for path in [*candidates, file.resolve()] if path.is_relative_to(repository.root)]
    if not inside:
        raise InputError(f"the plug-in {file} lies outside {repository.root}; with --repo it is a path inside it")
    return next((path for path in inside if path.is_file()), inside[0]).relative_to(repository.root).as_posix()

"""A program and its files. The server of a Python method loads this too, so it must not load pydantic."""

import glob
import hashlib
import json
import os
import shutil
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import TYPE_CHECKING

from harness.solvers.fingerprints import content_of
from vuza.methods.interface import Availability

if TYPE_CHECKING:
    from harness.solvers.program.definition import Definition


@dataclass(frozen=True)
class Invocation:
    """All that it takes to start a program on one question."""

    words: list[str]
    stdin: str
    variables: dict[str, str]
    """What it gets beyond our environment."""
    folder: Path


@dataclass(frozen=True)
class Program:
    """A program as it travels to a worker: its description, and the hashes that its files must have there."""

    path: str
    """Of the YAML file."""
    definition: "Definition" = field(hash=False)
    hashes: tuple[tuple[str, str], ...] = ()
    """The name and the content of its executable and of its `files`, once it is built.

    What else it depends on is seen as it runs: see `harness.measuring.inputs`.
    """

    @property
    def name(self) -> str:
        return self.definition.name

    @property
    def folder(self) -> Path:
        return Path(self.path).parent

    @property
    def version(self) -> str:
        """A hash of the description, the executable and the `files`."""
        identity = json.dumps([self.definition.model_dump(), self.hashes], sort_keys=True)
        return hashlib.sha256(identity.encode()).hexdigest()[:16]

    @property
    def availability(self) -> Availability:
        return Availability(f"program {self.version}")

    def identified(self) -> "Program":
        """The program with its hashes as they are now."""
        names = {name for pattern in self.definition.files for name in self.files_matching(pattern)}
        names.add(self.definition.words[0])
        return replace(self, hashes=tuple((name, content_of(self.located(name))) for name in sorted(names)))

    def first_difference(self) -> str:
        """A few words on the first of the hashed files that is different here and now, or "" if none is."""
        if not self.folder.is_dir():
            return f"there is no folder {self.folder}"
        return next((f"{name} differs" for name, was in self.hashes if content_of(self.located(name)) != was), "")

    def located(self, name: str) -> Path:
        """The file of this name. The command's first word is looked for on the PATH, unless it has a slash."""
        is_on_the_path = name == self.definition.words[0] and "/" not in name
        found = shutil.which(name, path=self.definition.env.get("PATH")) if is_on_the_path else None
        return Path(found) if found else self.folder / name

    def files_matching(self, pattern: str) -> list[str]:
        """The files of one entry of `files`, which is a file, a folder or a pattern."""
        names = []
        for match in glob.glob(pattern, root_dir=self.folder, recursive=True) or [pattern]:
            if os.path.isdir(self.folder / match):
                inside = glob.glob(os.path.join(glob.escape(match), "**"), root_dir=self.folder, recursive=True)
                names += [name for name in inside if "__pycache__" not in name]
            else:
                names.append(match)
        return [name for name in names if os.path.isfile(self.folder / name)]

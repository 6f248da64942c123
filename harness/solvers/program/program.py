"""A program and its files. The server of a Python method loads this too, so it must not load pydantic."""

from dataclasses import dataclass, field
from pathlib import Path
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from harness.solvers.program.definition import Definition


@dataclass(frozen=True)
class Invocation:
    """All that it takes to start a program on one question."""

    words: list[str]
    stdin: str
    variables: dict[str, str]
    folder: Path


@dataclass(frozen=True)
class Program:
    """A program as it travels to a worker: its description, and the hashes that its files must have there."""

    path: str
    """Of the YAML file."""
    definition: "Definition" = field(hash=False)
    hashes: tuple[tuple[str, str], ...] = ()
    """The name and the hash of each of its files, once it is built."""

    @property
    def name(self) -> str:
        return self.definition.name

    @property
    def folder(self) -> Path:
        return Path(self.path).parent

"""The YAML file that describes a program."""

import keyword
import re
import shlex
from collections.abc import Iterator
from dataclasses import dataclass, field
from pathlib import Path
from typing import Annotated

from pydantic import AfterValidator, Field, ValidationError

from harness.solvers.program.placeholders import OF_EVERY_PROGRAM, names_in
from harness.spec.document import MAX_BYTES, Document, Location
from harness.spec.values import Many, Section, Whole, complaint
from vuza.methods.interface import Method
from vuza.methods.registry import BUILT_IN, suggestion
from vuza.notation.files import read_file

_SHELL_OPERATORS = {"|", "||", "&&", "&", ";", "<", ">", ">>", "2>", "2>&1", "2>/dev/null", ">/dev/null"}
_NO_OPTION = {*OF_EVERY_PROGRAM, *dir(Method), "name", "label", "grid", "method", "program"}
_NO_COUNTER = ("counted", "solver", "formulation", "caveat")


def _checked_name(name: str) -> str:
    if not re.fullmatch(r"[a-z0-9][a-z0-9_-]*", name):
        raise ValueError(f"{name!r} must consist of lower-case letters, digits, '-' and '_'")
    if name in BUILT_IN:
        raise ValueError(f"there is a method called {name!r} already")
    return name


def _checked_command(command: str) -> str:
    try:
        words, as_written = shlex.split(command), shlex.split(command, posix=False)
    except ValueError as error:
        raise ValueError(f"cannot be split into words: {str(error).lower()}") from None
    if not words:
        raise ValueError("must not be empty")
    if operators := [word for word in as_written if word in _SHELL_OPERATORS]:
        raise ValueError(f"has {operators[0]!r}, but is started without a shell; write sh -c '...', or use `stdin`")
    if re.match(r"[A-Za-z_]\w*=", words[0]):
        raise ValueError(f"is started without a shell; to set a variable, write env {words[0]} ...")
    return command


class Definition(Section):
    """The keys of the file. docs/own-method.md explains them."""

    name: Annotated[str, AfterValidator(_checked_name)]
    run: Annotated[str, AfterValidator(_checked_command)]
    build: Many[str] = Field(default_factory=list)
    stdin: str = ""
    options: dict[str, str] = Field(default_factory=dict)
    read: dict[str, str] = Field(default_factory=dict)
    exit_codes: Many[Annotated[Whole, Field(ge=0, le=255)]] = Field(default_factory=lambda: [0], min_length=1)
    files: Many[str] = Field(default_factory=list)

    @property
    def words(self) -> list[str]:
        return shlex.split(self.run)

    def is_told(self, placeholder: str) -> bool:
        return placeholder in names_in(f"{self.run} {self.stdin}", [placeholder])


@dataclass(frozen=True)
class Program:
    """A program as it travels to a worker: its description, and the hashes that its files must have there."""

    path: str
    """Of the YAML file."""
    definition: Definition = field(hash=False)
    hashes: tuple[tuple[str, str], ...] = ()
    """The name and the hash of each of its files, once it is built."""

    @property
    def name(self) -> str:
        return self.definition.name

    @property
    def folder(self) -> Path:
        return Path(self.path).parent


def read_program(path: str | Path) -> Program:
    """Read and check the file. Nothing is built or run."""
    text = read_file(str(path), MAX_BYTES)
    document = Document(text, str(path), kind="a program's file", needs="`name` and `run`")
    if isinstance(document.data, dict) and {"methods", "instances"} & document.data.keys():
        raise document.error((), "this is a spec; --plugin takes a program's file, with the keys `name` and `run`")
    try:
        definition = Definition.model_validate(document.data)
    except ValidationError as error:
        raise document.error(*complaint(error)) from None
    for location, cause in _faults(definition):
        raise document.error(location, cause)
    return Program(str(Path(path).resolve()), definition)


def _faults(definition: Definition) -> Iterator[tuple[Location, str]]:
    for option in definition.options:
        if not option.isidentifier() or keyword.iskeyword(option) or option.startswith("_"):
            yield ("options", option), "an option's name is a letter and then letters, digits or '_', and no keyword"
        if option in _NO_OPTION:
            yield ("options", option), "this name has a meaning for every method; choose another"
    known = [*OF_EVERY_PROGRAM, *definition.options]
    for key in ("run", "stdin"):
        for name in names_in(getattr(definition, key)):
            if name not in known:
                yield (key,), f"unknown placeholder {{{name}}}{suggestion(name, known)}"
    for place, command in enumerate(definition.build):
        if used := [name for name in names_in(command) if name in known]:
            yield ("build", place), f"a program is built once for all its runs, so {{{used[0]}}} has no value here"
    for key, pattern in definition.read.items():
        if cause := _fault_of_pattern(key, pattern):
            yield ("read", key), cause


def _fault_of_pattern(key: str, pattern: str) -> str:
    try:
        groups = re.compile(pattern).groups
    except re.error as error:
        return f"is not a regular expression: {error}"
    if key in _NO_COUNTER:
        return "this name is not free for a counter; choose another"
    for meant in ("complement", "count", "finished"):
        if key != meant and key.lower().removesuffix("s") in (meant, meant.removesuffix("ed")):
            return f"would be taken for a counter; did you mean {meant!r}?"
    if key == "finished":
        return "matches any line" if re.search(pattern, "") and re.search(pattern, "\x00") else ""
    return "" if groups == 1 else f"needs one group in parentheses, around the value, and has {groups}"

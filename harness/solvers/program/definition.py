"""The YAML file that describes a program: its keys, and reading and checking it."""

import keyword
import re
import shlex
from collections.abc import Iterator
from pathlib import Path
from typing import Annotated

from pydantic import AfterValidator, Field, ValidationError

from harness.privacy import assignments_in
from harness.solvers.program.lines import FORMS
from harness.solvers.program.placeholders import OF_EVERY_PROGRAM, names_in
from harness.spec.document import MAX_BYTES, Document, Location
from harness.spec.values import Many, Section, Whole, complaint
from vuza.methods.interface import Method
from vuza.methods.registry import BUILT_IN, suggestion
from vuza.notation.files import read_file

_QUOTED = re.compile(r"""\\.|'[^']*'|"(\\.|[^"\\])*\"""", re.DOTALL)
_SHELL_OPERATOR = re.compile(r"[<>|&;`]+|\$\(")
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
        words = shlex.split(command)
    except ValueError as error:
        raise ValueError(f"cannot be split into words: {str(error).lower()}") from None
    if not words:
        raise ValueError("must not be empty")
    if operator := _SHELL_OPERATOR.search(_QUOTED.sub(" ", command)):
        instead = ", or give the text as `stdin`" if operator[0].startswith("<") else ""
        raise ValueError(
            f"has {operator[0]!r}, but is started without a shell. For a shell, write sh -c '...'{instead}. "
            "For a plain argument, put it in quotes"
        )
    if variable := re.match(r"([A-Za-z_]\w*)=", words[0]):
        raise ValueError(f"is started without a shell; set {variable[1]} under the key `env`")
    return command


def _checked_variable(name: str) -> str:
    if not re.fullmatch(r"[A-Za-z_]\w*", name, re.ASCII):
        raise ValueError("a variable's name consists of letters, digits and '_'")
    return name


class Definition(Section):
    """The keys of the file. docs/own-method.md explains them."""

    name: Annotated[str, AfterValidator(_checked_name)]
    run: Annotated[str, AfterValidator(_checked_command)]
    build: Many[str] = Field(default_factory=list)
    stdin: str = ""
    env: dict[Annotated[str, AfterValidator(_checked_variable)], str] = Field(default_factory=dict)
    options: dict[str, str] = Field(default_factory=dict)
    read: dict[str, str] = Field(default_factory=dict)
    exit_codes: Many[Annotated[Whole, Field(ge=0, le=255)]] = Field(default_factory=lambda: [0], min_length=1)
    files: Many[str] = Field(default_factory=list)

    @property
    def words(self) -> list[str]:
        return shlex.split(self.run)

    @property
    def variables(self) -> dict[str, str]:
        """Those that `env` or a command sets. Any of them may be a key to a licence."""
        return assignments_in(" ".join([self.run, *self.build])) | self.env

    def is_told(self, placeholder: str) -> bool:
        return placeholder in names_in(" ".join([self.run, self.stdin, *self.env.values()]), [placeholder])


def read_definition(path: str | Path) -> Definition:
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
    return definition


def _faults(definition: Definition) -> Iterator[tuple[Location, str]]:
    for option in definition.options:
        if not option.isidentifier() or keyword.iskeyword(option) or option.startswith("_"):
            yield ("options", option), "an option's name is a letter and then letters, digits or '_', and no keyword"
        if option in _NO_OPTION:
            yield ("options", option), "this name has a meaning for every method; choose another"
    known = [*OF_EVERY_PROGRAM, *definition.options]
    texts: dict[Location, str] = {("run",): definition.run, ("stdin",): definition.stdin}
    for location, text in (texts | {("env", name): value for name, value in definition.env.items()}).items():
        for name in names_in(text):
            if name not in known:
                yield location, f"unknown placeholder {{{name}}}{suggestion(name, known)}"
    for place, command in enumerate(definition.build):
        if used := [name for name in names_in(command) if name in known]:
            yield ("build", place), f"a program is built once for all its runs, so {{{used[0]}}} has no value here"
    for key, pattern in definition.read.items():
        if cause := _fault_of_form(definition) if key == "as" else _fault_of_pattern(key, pattern):
            yield ("read", key), cause


def _fault_of_form(definition: Definition) -> str:
    if (form := definition.read["as"]) not in FORMS:
        return f"there is no form {form!r}{suggestion(form, FORMS)}"
    return "" if "complement" in definition.read else "needs the pattern `complement`, such as '^v (.*)'"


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

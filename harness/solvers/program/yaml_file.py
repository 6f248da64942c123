"""Reading and checking the file that describes a program."""

import keyword
import re
from collections.abc import Iterator
from pathlib import Path

from pydantic import ValidationError

from harness.solvers.program.definition import Definition
from harness.solvers.program.lines import FORMS
from harness.solvers.program.placeholders import OF_EVERY_PROGRAM, names_in
from harness.solvers.program.program import Program
from harness.spec.document import MAX_BYTES, Document, Location
from harness.spec.values import complaint
from vuza.methods.interface import Method
from vuza.methods.registry import suggestion
from vuza.notation.files import read_file

_NO_OPTION = {*OF_EVERY_PROGRAM, *dir(Method), "name", "label", "grid", "method", "program"}
_NO_COUNTER = ("counted", "solver", "formulation", "caveat")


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

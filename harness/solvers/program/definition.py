"""The keys of the YAML file that describes a program."""

import re
import shlex
from typing import Annotated

from pydantic import AfterValidator, Field

from harness.solvers.program.placeholders import names_in
from harness.spec.values import Many, Section, Whole
from vuza.methods.registry import BUILT_IN

_SHELL_OPERATORS = {"|", "||", "&&", "&", ";", "<", ">", ">>", "2>", "2>&1", "2>/dev/null", ">/dev/null"}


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

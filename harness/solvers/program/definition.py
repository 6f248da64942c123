"""The keys of the YAML file that describes a program."""

import re
import shlex
from typing import Annotated

from pydantic import AfterValidator, Field

from harness.privacy import assignments_in
from harness.solvers.program.placeholders import names_in
from harness.spec.values import Many, Section, Whole
from vuza.methods.registry import BUILT_IN

_QUOTED = re.compile(r"""\\.|'[^']*'|"(\\.|[^"\\])*\"""", re.DOTALL)
_SHELL_OPERATOR = re.compile(r"[<>|&;`]+|\$\(")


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

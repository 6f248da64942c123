"""The registry of methods."""

import dataclasses
import re
from collections.abc import Iterable
from typing import Any

from vuza.errors import InputError
from vuza.methods.csa.method import Csa, CsaCpSat, CsaGurobi, CsaHighs, CsaScip
from vuza.methods.fillout import FillOut, FillOutJit, FillOutTextbook
from vuza.methods.interface import Method
from vuza.methods.sat import Sat
from vuza.methods.split.method import Split

REGISTRY: dict[str, type[Method]] = {
    "csa": Csa,
    "csa-gurobi": CsaGurobi,
    "csa-cpsat": CsaCpSat,
    "csa-highs": CsaHighs,
    "fillout": FillOut,
    "fillout-jit": FillOutJit,
    "sat": Sat,
    "split": Split,
    "csa-scip": CsaScip,
    "fillout-textbook": FillOutTextbook,
}
BUILT_IN = frozenset(REGISTRY)
PLUGIN_MODULES = "vuza_plugin_"
"""How the names of the modules begin as which the harness runs the files of plug-ins."""


def register(name: str, method: type[Method]) -> None:
    """Make a method of your own known under a name, which the functions, commands and specs then accept.

    Parameters
    ----------
    name : str
        A new name, of lower-case letters, digits, "-" and "_". A class that is defined again, as in a notebook, takes
        the place of its earlier self.
    method : type
        A subclass of `Method`, with a default for each of its options.

    Returns
    -------
    None

    Raises
    ------
    InputError
        If the name is not valid or belongs to another method, or if the class is not such a subclass.

    Examples
    --------
    >>> import vuza
    >>> class Borrowed(vuza.Method):
    ...     def classes(self, rhythm, up_to, log):
    ...         yield from vuza.complement_blocks(rhythm, up_to=up_to)
    >>> vuza.register("borrowed", Borrowed)
    >>> vuza.count([0, 2], 4, method="borrowed")
    1
    """
    if not re.fullmatch(r"[a-z0-9][a-z0-9_-]*", name):
        raise InputError(f"method name {name!r} must consist of lower-case letters, digits, '-' and '_'")
    if not (isinstance(method, type) and issubclass(method, Method)):
        raise InputError(f"{method!r} is not a subclass of vuza.Method")
    if name in REGISTRY and name not in BUILT_IN and _is_defined_again(method, REGISTRY[name]):
        del REGISTRY[name]
    if REGISTRY.get(name) is None:
        try:
            method()
        except TypeError as error:
            raise InputError(f"{name} must define `classes` and give each option a default: {error}") from None
    if REGISTRY.setdefault(name, method) is not method:
        raise InputError(f"there is a method called {name!r} already")


def _is_defined_again(new: type, old: type) -> bool:
    is_namesake = new.__module__ == "__main__" or new.__qualname__ == old.__qualname__
    return is_namesake and new.__module__ == old.__module__ and not new.__module__.startswith(PLUGIN_MODULES)


def create(name: str, /, **options: Any) -> Method:
    """The method of this name, in any letter case, with its options checked and converted from text.

    The option `parameters.NAME` sets one of the `parameters`, which a command line cannot write as a whole.
    """
    kind, known = _kind(name), options_of(name)
    for option in [option for option in options if option.startswith("parameters.") and "parameters" in known]:
        options["parameters"] = {**options.get("parameters", {}), option.partition(".")[2]: options.pop(option)}
    for option in options:
        if option not in known:
            raise InputError(f"{name} has no option {option!r}{suggestion(option, known)}")
    if all(_needs_no_conversion(kind, option, value) for option, value in options.items()):
        try:
            return kind(**options)  # so Pydantic need not be loaded
        except ValueError as error:
            raise InputError(f"{name}: {error}") from None
    return _converted(name, kind, options)


def options_of(name: str) -> list[str]:
    return [field.name for field in dataclasses.fields(_kind(name))]


def _kind(name: str) -> type[Method]:
    kind = REGISTRY.get(name.strip().lower())
    if kind is None:
        raise InputError(f"unknown method {name!r}{suggestion(name, REGISTRY)}")
    return kind


def _needs_no_conversion(kind: type[Method], option: str, value: Any) -> bool:
    if option in ("threads", "seed"):
        return type(value) is int
    default = getattr(kind, option, dataclasses.MISSING)
    return type(value) is type(default) and isinstance(value, str | int | None) and value == default


def _converted(name: str, kind: type[Method], options: dict[str, Any]) -> Method:
    """Create the method, with its options converted to their types.

    A value that is not accepted as written is tried in lower case.
    """
    from pydantic import TypeAdapter, ValidationError

    try:
        return TypeAdapter(kind).validate_python(options)
    except ValidationError as error:
        fault = error.errors()[0]
    value = fault["input"]
    if len(fault["loc"]) == 1 and isinstance(value, str) and value != value.strip().lower():
        return _converted(name, kind, options | {str(fault["loc"][0]): value.strip().lower()})
    cause = fault["msg"].removeprefix("Value error, ")
    if fault["loc"]:
        cause = f"option {fault['loc'][0]} = {value!r}: {cause[0].lower()}{cause[1:]}"
    elif (lower := {key: v.strip().lower() if isinstance(v, str) else v for key, v in options.items()}) != options:
        return _converted(name, kind, lower)  # the method's own check does not say which value it means
    raise InputError(f"{name}: {cause}")


def suggestion(word: str, known: Iterable[str]) -> str:
    """The end of an error message about an unknown word: the near one, or the choice.

    >>> suggestion("timout", ["timeout", "repeat"])
    "; did you mean 'timeout'?"
    """
    import difflib

    choices = {choice.lower(): choice for choice in known}
    if near := difflib.get_close_matches(word.lower(), choices, n=1):
        return f"; did you mean {choices[near[0]]!r}?"
    return "; choose from " + ", ".join(list(choices.values())[:40])

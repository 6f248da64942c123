"""Checking the option `parameters`. Solvers convert a value of the wrong type in silence, so we compare types first."""

import json
from collections.abc import Collection, Mapping
from contextlib import suppress
from typing import Any

from vuza.errors import InputError

_KINDS = {bool: "true or false", int: "a whole number", float: "a number", str: "a text"}
_OUR_OPTIONS = {"threads": "use the option `threads`", "proof": "with it, 'infeasible' would be no proof"}
_SET_BY_US = {
    **dict.fromkeys(["num_workers", "num_search_workers", "threads"], "threads"),
    **dict.fromkeys(["objective_bound", "solve_relaxation", "poolgap", "poolgapabs"], "proof"),
}


def typed(solver: str, name: str, value: Any, kind: type | None, known: Collection[str] = ()) -> Any:
    """The value as the `kind` that the solver has for this name, which is None if it has no such parameter."""
    if kind is None:
        import difflib

        near = difflib.get_close_matches(name, known, n=1)
        raise InputError(f"{solver} has no parameter {name!r}" + (f"; did you mean {near[0]!r}?" if near else ""))
    if name.lower() in _SET_BY_US:
        raise InputError(f"the parameter {name!r} cannot be set: {_OUR_OPTIONS[_SET_BY_US[name.lower()]]}")
    if isinstance(value, str) and kind is not str:  # as it comes from a command line
        with suppress(ValueError):
            value = json.loads(value.lower())
    is_number = isinstance(value, int | float) and not isinstance(value, bool)
    if (kind is float and is_number) or (kind is int and is_number and value % 1 == 0):
        return kind(value)
    if kind in (bool, str) and isinstance(value, kind):
        return kind(value)
    raise InputError(f"{solver}'s parameter {name!r} takes {_KINDS[kind]}, not {value!r}")


def refused(solver: str, name: str, value: Any) -> InputError:
    return InputError(f"{solver} does not take the value {value!r} for its parameter {name!r}")


def cut_short(solver: str, status: str, parameters: Mapping[str, Any]) -> str:
    """The message for a solve that has ended with neither a solution nor a proof."""
    cause = "; a limit among the `parameters` may be the cause" if parameters else ""
    return f"{solver} stopped with status {status}, which proves nothing{cause}"

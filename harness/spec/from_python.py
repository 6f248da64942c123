"""A spec that a program gives as a dict. It is turned into text, so that it is read by the same rules as a file."""

import json
from collections.abc import Mapping
from os import PathLike, fspath
from typing import Any

import numpy as np

from harness.spec.document import MAX_DEPTH, MAX_VALUES
from vuza.algebra.rhythm import Rhythm
from vuza.errors import InputError


def spec_text(spec: Mapping[str, Any]) -> str:
    """The spec as JSON, which is YAML too.

    >>> spec_text({"seeds": range(2), "instances": [Rhythm(4, [0, 2])]})
    '{"seeds": [0, 1], "instances": [{"n": 4, "rhythm": [0, 2]}]}'
    """
    return json.dumps(_plain(spec, depth=0), ensure_ascii=False)


def _plain(value: Any, depth: int) -> Any:
    if depth > MAX_DEPTH:
        raise InputError(f"the spec: nesting is deeper than the limit of {MAX_DEPTH} levels")
    if isinstance(value, Rhythm):
        value = {"rhythm": value}
    if isinstance(value, Mapping):
        return {str(key): _plain(item, depth + 1) for key, item in _with_onsets(value).items()}
    if isinstance(value, np.ndarray | np.generic):
        value = value.tolist()
    if isinstance(value, set | frozenset):
        value = sorted(value, key=str)
    if isinstance(value, list | tuple | range):
        if value[MAX_VALUES:]:
            raise InputError(f"the spec: a list has more than the limit of {MAX_VALUES:,} values")
        return [_plain(item, depth + 1) for item in value]
    if isinstance(value, PathLike):
        return fspath(value)
    if value is None or isinstance(value, str | int | float):
        return value
    raise InputError(f"the spec: a {type(value).__name__} is no text, number, list or mapping: {value!r:.60}")


def _with_onsets(instance: Mapping[str, Any]) -> Mapping[str, Any]:
    """Write a `Rhythm` out as n and onsets. An instance whose rhythm is a `Rhythm` needs no `n`."""
    rhythm = instance.get("rhythm")
    if not isinstance(rhythm, Rhythm):
        return instance
    if str(instance.get("n", rhythm.n)) != str(rhythm.n):
        raise InputError(f"the spec: an instance has n = {instance['n']}, but its rhythm is one of Z_{rhythm.n}")
    return {"n": rhythm.n, **instance, "rhythm": rhythm.onsets}

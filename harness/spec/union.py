"""The one spec that the shards of an experiment have together."""

from collections.abc import Mapping
from pathlib import Path
from typing import Any, TypeVar

from harness.spec.schema import Spec
from vuza.errors import InputError

T = TypeVar("T")

_SETTINGS = ("task", "up_to", "timeout", "memory", "threads", "affine_images", "seed")


def union_of(specs: Mapping[Path, Spec]) -> Spec:
    """All the methods, instances and seeds, with the first spec's name, tables and plots.

    Shards may differ in which of these they have, and in their repeats. Any other difference is refused.
    """
    first = next(iter(specs.values()))
    for name in _SETTINGS:
        _agreed(f"the setting `{name}`", {folder: getattr(spec, name) for folder, spec in specs.items()})
    _agreed("whether there are `seeds`", {folder: bool(spec.seeds) for folder, spec in specs.items()})
    methods = _joined("method", {f: {entry.title: entry for entry in spec.methods} for f, spec in specs.items()})
    instances = _joined("instance", {folder: spec.by_id for folder, spec in specs.items()})
    seeds = sorted({seed for spec in specs.values() for seed in spec.seeds or []})
    repeat = max(spec.repeat for spec in specs.values())
    return first.with_changes(methods=methods, instances=instances, seeds=seeds or None, repeat=repeat)


def _joined(kind: str, named: Mapping[Path, Mapping[str, T]]) -> list[T]:
    versions: dict[str, dict[Path, T]] = {}
    for folder, own in named.items():
        for name, value in own.items():
            versions.setdefault(name, {})[folder] = value
    return [_agreed(f"the {kind} {name!r}", values) for name, values in versions.items()]


def _agreed(what: str, values: Mapping[Path, T]) -> T:
    (first, value), *rest = values.items()
    for folder, other in rest:
        if other != value:
            advice = ". To divide seeds among shards, run each with --seeds" if "`seed`" in what else ""
            raise InputError(f"{first} and {folder} differ in {what}: {_contrast(value, other)}{advice}")
    return value


def _contrast(one: Any, other: Any) -> str:
    if hasattr(one, "model_dump"):
        name = next(name for name, value in one if value != getattr(other, name))
        return f"its `{name}` is {getattr(one, name)!r:.100} against {getattr(other, name)!r:.100}"
    return f"{one} against {other}"

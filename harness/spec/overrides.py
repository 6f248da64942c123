"""Changing a spec by the settings of one call: other methods, fewer instances, other limits."""

import fnmatch

from harness.spec.schema import Instance, MethodEntry, Spec
from vuza.errors import InputError
from vuza.methods.registry import create, suggestion


def with_methods(spec: Spec, names: list[str]) -> Spec:
    """Replace the spec's methods. One that the spec has too keeps the options given there."""
    chosen: dict[str, MethodEntry] = {}
    for name in names:
        entries = [entry for entry in spec.methods if entry.title.lower() == name.lower()]
        entries = entries or [entry for entry in spec.methods if entry.name == name.lower()]
        if not entries:
            create(name)
        chosen |= {entry.title: entry for entry in entries or [MethodEntry(name=name)]}
    return spec.model_copy(update={"methods": list(chosen.values())})


def without_methods(spec: Spec, names: list[str]) -> Spec:
    """Leave these methods out, by name or label. A known method that the spec lacks is no error."""
    unwanted = {name.lower() for name in names}
    for name in unwanted - {entry.title.lower() for entry in spec.methods}:
        create(name)
    kept = [entry for entry in spec.methods if not unwanted & {entry.name, entry.title.lower()}]
    if not kept:
        raise InputError("--without leaves no method to run")
    return spec.model_copy(update={"methods": kept})


def select(spec: Spec, ids: list[str] | None) -> list[Instance]:
    """The instances of `--only`, in the spec's order. What is not an id may be a pattern such as `z840-*`."""
    chosen: set[str] = set()
    for name in ids or []:
        matching = [name] if name in spec.ids_by_name else fnmatch.filter(spec.ids_by_name, name)
        if not matching:
            raise InputError(f"--only: the spec has no instance {name!r}{suggestion(name, spec.by_id)}")
        chosen.update(spec.ids_by_name[match] for match in matching)
    return [instance for instance in spec.instances if ids is None or instance.id in chosen]

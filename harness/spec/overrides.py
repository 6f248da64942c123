"""Changing a spec by the settings of one call: other methods, fewer instances, other limits."""

import fnmatch
from collections.abc import Container
from typing import Annotated, Any

from pydantic import BeforeValidator, Field, ValidationError

from harness.formats.name_lists import split_names
from harness.spec.load import check_run_count, check_seeds
from harness.spec.schema import MAX_RUNS, Instance, MethodEntry, Spec
from harness.spec.values import Megabytes, Name, Positive, Seconds, Section, Seed, Seeds, complaint
from vuza.errors import InputError
from vuza.methods.registry import create, suggestion


def _names(value: Any) -> Any:
    return split_names(value) if isinstance(value, str) else value


Names = Annotated[list[Name], BeforeValidator(_names), Field(min_length=1)]


class Overrides(Section):
    """The settings of a call that replace or narrow those of its spec. None leaves the spec's as it is."""

    only: Names | None = None
    methods: Names | None = None
    without: Names | None = None
    timeout: Seconds | None = None
    memory: Megabytes | None = None
    repeat: Positive | None = None
    threads: Positive | None = None
    seed: Seed | None = None
    seeds: Seeds | None = None

    @property
    def chooses_searches(self) -> bool:
        return bool(self.only or self.methods or self.seeds) or self.seed is not None

    def selects(self, entry: MethodEntry) -> bool:
        """Whether this method of a spec is to run, or a combination of its grid."""
        names = {entry.name, entry.title.lower()}
        is_chosen = not self.methods or any(name.lower().partition("[")[0] in names for name in self.methods)
        return is_chosen and not any(name.lower() in names for name in self.without or [])

    @classmethod
    def of(cls, **settings: Any) -> "Overrides":
        if isinstance(settings.get("seeds"), list) and len(settings["seeds"]) > MAX_RUNS:
            raise InputError(f"seeds: there are more of them than the limit of {MAX_RUNS:,} runs")
        try:
            return cls(**settings)
        except ValidationError as error:
            location, cause = complaint(error)
            raise InputError(f"{location[0]}: {cause}") from None

    def applied_to(self, spec: Spec, left_out: Container[str] = ()) -> Spec:
        """The changed spec. It keeps all of its instances: `select` gives those of `only`.

        `left_out` has the names of the unknown methods that the spec was read without.
        """
        if self.seed is not None and self.seeds:
            raise InputError("give either `seed` or `seeds`")
        changes = self.model_dump(exclude={"only", "methods", "without"}, exclude_none=True)
        if spec.seeds and self.seed is not None:
            changes["seeds"] = [changes.pop("seed")]
        spec = spec.model_copy(update=changes)
        if self.methods:
            spec = with_methods(spec, self.methods)
        if without := [name for name in self.without or [] if name.lower() not in left_out]:
            spec = without_methods(spec, without)
        check_run_count(spec)
        check_seeds(spec)
        return spec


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
        matching = [name] if name in spec.by_id else fnmatch.filter(spec.by_id, name)
        if not matching:
            raise InputError(f"--only: the spec has no instance {name!r}{suggestion(name, spec.by_id)}")
        chosen.update(matching)
    return [instance for instance in spec.instances if ids is None or instance.id in chosen]

"""The `methods` of a spec: checking their options, expanding their grids, and giving each a label of its own."""

from collections.abc import Iterator
from itertools import product
from math import prod
from typing import Any

from harness.privacy import without_home
from harness.spec.scalars import with_types_of
from harness.spec.schema import MethodEntry, Spec
from vuza.errors import InputError
from vuza.methods.registry import create, options_of

MAX_COMBINATIONS = 1000


def checked_entries(spec: Spec, entry: MethodEntry) -> Iterator[MethodEntry]:
    """The methods that one entry of the spec stands for: itself, or every combination of its grid.

    The label of a combination names its values. Where a name occurs twice, the other options tell the entries apart.
    """
    fixed = dict(entry.options)
    has_grid = "grid" in fixed and "grid" not in options_of(entry.name)  # a plug-in may have an option of that name
    grid = _checked_grid(fixed.pop("grid"), fixed) if has_grid else {}
    is_ambiguous = entry.label is None and sum(e.name == entry.name and e.label is None for e in spec.methods) > 1
    for values in product(*grid.values()):
        written = fixed | dict(zip(grid, values, strict=True))
        common = {"threads": spec.threads, "seed": spec.seed}
        method = create(entry.name, **common | written)
        written = {key: with_types_of(value, getattr(method, key)) for key, value in written.items()}
        method = create(entry.name, **common | written)
        options = {key: getattr(method, key) for key in sorted(written)}
        shown = [f"{key}={options[key]}" for key in sorted(fixed) if is_ambiguous]
        shown += [f"{key}={_as_in_a_spec(options[key])}" for key in grid]
        label = f"{entry.title}[{without_home(' '.join(shown))}]" if shown else entry.label
        yield MethodEntry(name=entry.name, label=label, options=options)


def _checked_grid(grid: Any, fixed: dict[str, Any]) -> dict[str, list[Any]]:
    if not isinstance(grid, dict) or not grid:
        raise InputError("`grid` must map one option or more to their values, as in {disjoint: [false, true]}")
    for option, values in grid.items():
        if values is None or values == []:
            raise InputError(f"`grid` has no value for {option!r}, and so no combination")
        if option in fixed:
            raise InputError(f"the option {option!r} is set both in `grid` and outside it")
    listed = {option: values if isinstance(values, list) else [values] for option, values in grid.items()}
    if (size := prod(map(len, listed.values()))) > MAX_COMBINATIONS:
        raise InputError(f"`grid` has {size:,} combinations, above the limit of {MAX_COMBINATIONS:,}")
    return listed


def _as_in_a_spec(value: Any) -> str:
    return "null" if value is None else str(value).lower() if isinstance(value, bool) else str(value)

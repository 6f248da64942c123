"""From a path or a shipped name to a valid spec, or to an error that says where and why."""

import os
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from difflib import get_close_matches
from pathlib import Path
from typing import Any

from pydantic import ValidationError

from harness.spec.document import MAX_BYTES, Document, Location
from harness.spec.from_python import spec_text
from harness.spec.instances import instances_of
from harness.spec.methods import checked_entries
from harness.spec.schema import MAX_RUNS, Instance, MethodEntry, Output, Spec, TableSpec
from harness.spec.status import COUNTERS
from harness.spec.values import complaint
from vuza.errors import InputError
from vuza.methods.registry import REGISTRY, suggestion
from vuza.notation.files import read_file

SpecSource = str | os.PathLike[str] | Mapping[str, Any]

_MAX_ONSETS = 5_000_000
_TABLES_THAT_COMPARE = ("summary", "decisions", "speedup", "versus", "wins", "scores")
_PLOTS_THAT_COMPARE = ("scatter", "cactus", "scaling", "periods", "wins", "seeds", "profile")


def shipped_specs() -> dict[str, Path]:
    """The specs that come with vuza: inside the package once installed, beside it in a checkout."""
    package = Path(__file__).parents[1]
    folder = package / "experiments" if (package / "experiments").is_dir() else package.parent / "experiments"
    return {path.stem: path for path in sorted(folder.glob("*.yaml"))}


def find_spec(name: str) -> Path:
    """The file at this path, or else the shipped spec of this name."""
    shipped = shipped_specs()
    if not os.path.isfile(name) and name in shipped:
        return shipped[name]
    if not os.path.exists(name):
        raise InputError(f"{name}: no such file, and no shipped spec of that name{suggestion(name, shipped)}")
    return Path(name)


def load_spec(source: SpecSource, check_methods: bool = True, is_needed: Callable[[MethodEntry], bool] = bool) -> Spec:
    """Read and check a spec, given as a shipped name, a path or a dict.

    Unchecked methods stay as they are written. An unknown method is left out unless it `is_needed`.
    """
    if isinstance(source, Mapping):
        path, document = Path("experiment"), Document(spec_text(source), "the spec", has_lines=False)
    elif isinstance(source, str | os.PathLike):
        path = find_spec(os.fspath(source))
        document = Document(read_file(str(path), MAX_BYTES), str(path))
    else:
        raise InputError(f"a spec is given as a shipped name, a path or a dict, not as {source!r:.60}")
    if not isinstance(document.data, dict):
        raise document.error((), "a spec must be a mapping with the keys `methods` and `instances`")
    data = {"name": path.stem} | document.data
    if data.get("instances"):
        data["instances"] = _instances(document, data["instances"], path.parent)
    with _located(document, ()):
        spec = Spec.model_validate(data)
    if not check_methods:
        return spec
    left_out = [entry for entry in spec.methods if entry.name not in REGISTRY and not is_needed(entry)]
    spec = spec.model_copy(update={"methods": _labelled(document, spec, left_out)})
    with _located(document, ("instances",)):
        check_run_count(spec)
    with _located(document, ("seeds",) if spec.seeds else ("affine_images",)):
        if spec.seeds and "seed" in data:
            raise InputError("give either `seed` or `seeds`")
        check_seeds(spec)
    _check_references(document, spec, [entry.title for entry in left_out])
    for key, outputs in ("tables", spec.tables), ("plots", spec.plots):
        for place, output in enumerate(outputs or []):
            with _located(document, (key, place, "measure")):
                _check_measure(output)
    return spec


def check_run_count(spec: Spec) -> None:
    """Refuse a spec that asks for too many runs, before any of them is planned."""
    if spec.run_count > MAX_RUNS:
        factors = "instances * methods * seeds * repeat" if spec.seeds else "instances * methods * repeat"
        raise InputError(f"{factors} makes {spec.run_count:,} runs, above the limit of {MAX_RUNS:,}")


def check_seeds(spec: Spec) -> None:
    if spec.seeds and spec.has_census:
        raise InputError("a census makes no random choice, so it takes no `seeds`")
    if spec.affine_images and not spec.seeds:
        raise InputError("`affine_images` needs `seeds`, as each seed chooses one image")
    if spec.seeds and (own := [entry.title for entry in spec.methods if "seed" in entry.options]):
        raise InputError(f"with `seeds`, a method cannot set its own `seed`, as {own[0]} does")


@contextmanager
def _located(document: Document, location: Location) -> Iterator[None]:
    """Turn a complaint about the value at `location` into one with file, line and key."""
    try:
        yield
    except ValidationError as error:
        inside, cause = complaint(error)
        raise document.error((*location, *inside), cause) from None
    except InputError as error:
        raise document.error(location, str(error)) from None


def _instances(document: Document, entries: Any, folder: Path) -> list[Instance]:
    found: dict[str, Instance] = {}
    onsets = 0
    for index, entry in enumerate(entries if isinstance(entries, list) else [entries]):
        with _located(document, ("instances", index)):
            for instance in instances_of(entry, folder):
                if instance.id in found:
                    raise InputError(f"duplicate id {instance.id!r}; give each instance an id of its own")
                found[instance.id] = instance
                onsets += len(instance.rhythm)
                if len(found) > MAX_RUNS or onsets > _MAX_ONSETS:
                    raise InputError(f"above the limit of {MAX_RUNS:,} instances or {_MAX_ONSETS:,} onsets in all")
    return list(found.values())


def _labelled(document: Document, spec: Spec, left_out: list[MethodEntry]) -> list[MethodEntry]:
    labelled: dict[str, MethodEntry] = {}
    for index, written in enumerate(spec.methods):
        with _located(document, ("methods", index)):
            for entry in [] if written in left_out else checked_entries(spec, written):
                if entry.title in labelled:
                    raise InputError(f"duplicate method {entry.title!r}")
                labelled[entry.title] = entry
            check_run_count(spec.model_copy(update={"methods": list(labelled.values()), "repeat": 1}))
    return list(labelled.values())


def _check_measure(output: Output) -> None:
    """Any name may be that of a method's own counter, unless it looks like a slip."""
    name, known = output.measure, ["time", "cpu", "memory", *COUNTERS]
    if name is None:
        return
    if output.kind not in (_TABLES_THAT_COMPARE if isinstance(output, TableSpec) else _PLOTS_THAT_COMPARE):
        raise InputError(f"the kind `{output.kind}` takes no `measure`")
    if name == "instructions":
        raise InputError("instructions compare versions of one method, and never two methods")
    if name not in known and (close := get_close_matches(name.lower(), known, 1, cutoff=0.8)):
        raise InputError(f"there is no measure {name!r}; did you mean {close[0]!r}?")
    if output.kind == "scores" and name not in ("time", "cpu"):
        raise InputError("scores count an unsolved instance by the time limit, so their measure is time or cpu")


def _check_references(document: Document, spec: Spec, left_out: list[str]) -> None:
    ids, titles = list(spec.by_id), [entry.title for entry in spec.methods]
    references: list[tuple[Location, str, list[str]]] = []
    for i, table in enumerate(spec.tables or []):
        if table.kind == "pairs" and not table.rows:
            raise document.error(("tables", i), "a table of kind `pairs` needs `rows`")
        if table.method:
            references.append((("tables", i, "method"), table.method, titles))
        references += [(("tables", i, "best_of"), name, titles) for name in table.best_of or []]
        references += [(("tables", i, "against"), name, titles) for name in table.against or []]
        if table.method and table.method in (table.against or []):
            raise document.error(("tables", i, "against"), f"{table.method!r} cannot be its own rival")
        if table.kind == "ladders" and not table.ladders:
            raise document.error(("tables", i), "a table of kind `ladders` needs `ladders`")
        references += [(("tables", i, "ladders"), one, titles) for own in (table.ladders or {}).values() for one in own]
        for j, row in enumerate(table.rows):
            references += [(("tables", i, "rows", j), side.instance, ids) for side in (row.As, row.Bs)]
    for i, plot in enumerate(spec.plots or []):
        references += [(("plots", i), name, titles) for name in plot.x + plot.y]
        references += [(("plots", i, "instances"), name, ids) for name in plot.instances]
    for location, name, known in references:
        if name not in known and name.partition("[")[0] not in left_out:
            raise document.error(location, f"{name!r} is not in this spec{suggestion(name, known)}")

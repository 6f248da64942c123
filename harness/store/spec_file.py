"""spec.yaml: the spec of a results folder with all flags applied, in a form that `vuza run` takes as it is."""

import hashlib
import json
import shlex
from collections.abc import Collection, Iterator, Sequence
from pathlib import Path
from typing import Any

import yaml

from harness.formats.table import braces
from harness.privacy import Mask
from harness.spec.schema import PlotSpec, Spec, TableSpec
from harness.store.folder import SPEC_FILE, Stored
from vuza.disk import replace_file
from vuza.logger import notes
from vuza.methods.registry import BUILT_IN

_SEAL = "# vuza replaces this file unless you have edited it: "


def write_spec_file(stored: Stored, plugins: Sequence[Path] = ()) -> None:
    """A file of that name is replaced only if it is exactly as we wrote it. It may well be the user's own spec."""
    file = stored.path / SPEC_FILE
    if file.exists() and not _is_ours(file.read_bytes()):
        notes.info("%s is not as vuza wrote it, and is left as it is", file)
    elif stored.runs:
        body = "\n".join([*_how_to_run(stored, plugins), _text(stored)]).encode()
        replace_file(file, _seal_of(body) + b"\n" + body)


def _seal_of(body: bytes) -> bytes:
    return (_SEAL + hashlib.sha256(body).hexdigest()[:12]).encode()


def _is_ours(content: bytes) -> bool:
    first, _, body = content.partition(b"\n")
    return first == _seal_of(body)


def _how_to_run(stored: Stored, plugins: Sequence[Path]) -> Iterator[str]:
    guests = list(dict.fromkeys(entry.name for entry in stored.spec.methods if entry.name not in BUILT_IN))
    flags = [word for path in plugins if guests for word in ("--plugin", " ".join(Mask().hide(str(path)).splitlines()))]
    flags += ["--measure", "instructions"] if any(run.instructions for run in stored.runs) else []
    yield f"# vuza run {shlex.join([SPEC_FILE, *flags])}"
    yield f"# It needs the plug-ins for: {', '.join(guests)}." if guests else "# It needs no plug-in."
    if any("~" in json.dumps(entry.options) for entry in stored.spec.methods):
        yield "# In the options, ~ stands for a home folder. Write that out before you run this."


def _text(stored: Stored) -> str:
    """The instances are written as JSON, which is YAML too, as there may be very many."""
    spec, ids = stored.spec, {run.instance for run in stored.runs}
    titles = {entry.title for entry in spec.methods}
    changes: dict[str, Any] = {}
    if spec.tables is not None:
        changes["tables"] = [kept for table in spec.tables if (kept := _table_within(table, ids, titles))]
    if spec.plots is not None:
        changes["plots"] = [left for plot in spec.plots if (left := _plot_within(plot, ids, titles))]
    lines = [
        yaml.safe_dump(_settings(spec.with_changes(**changes)), sort_keys=False, allow_unicode=True) + "instances:"
    ]
    for instance in spec.instances:
        if instance.id in ids:
            keys = instance.model_dump(mode="json", exclude_defaults=True) | {"rhythm": braces(instance.rhythm)}
            lines.append(f"- {json.dumps(keys, ensure_ascii=False)}")
    return "\n".join(lines) + "\n"


def _settings(spec: Spec) -> dict[str, Any]:
    """Those of the spec itself are all spelt out, so that no later default changes them."""
    lists = spec.model_dump(mode="json", include={"methods", "tables", "plots"}, exclude_defaults=True)
    unwanted = {"instances", "methods", "tables", "plots", *(["seed"] if spec.seeds else [])}
    return spec.model_dump(mode="json", exclude=unwanted, exclude_none=True) | lists


def _table_within(table: TableSpec, ids: Collection[str], titles: Collection[str]) -> TableSpec | None:
    """The table without what the flags have left out. None if nothing remains of it."""

    def kept(methods: list[str] | None) -> list[str] | None:
        return [method for method in methods or [] if method in titles] or None

    rows = [row for row in table.rows if row.As.instance in ids and row.Bs.instance in ids]
    ladders = {name: own for name, methods in (table.ladders or {}).items() if (own := kept(methods))}
    needed = {"rows": rows, "ladders": ladders or None, "against": kept(table.against)}
    if (table.method and table.method not in titles) or any(getattr(table, k) and not v for k, v in needed.items()):
        return None
    return table.model_copy(update=needed | {"best_of": kept(table.best_of)})


def _plot_within(plot: PlotSpec, ids: Collection[str], titles: Collection[str]) -> PlotSpec | None:
    x, y = ([method for method in axis if method in titles] for axis in (plot.x, plot.y))
    if plot.kind == "wins":  # its methods are paired
        pairs = [pair for pair in zip(plot.x, plot.y, strict=False) if all(method in titles for method in pair)]
        x, y = [one for one, _ in pairs], [other for _, other in pairs]
    kept = {"x": x, "y": y, "instances": [name for name in plot.instances if name in ids]}
    return (
        None if any(getattr(plot, key) and not names for key, names in kept.items()) else plot.model_copy(update=kept)
    )

"""Restoring the ids and labels that a spreadsheet took for numbers or dates, or saved in another encoding."""

import re
from collections import defaultdict
from contextlib import suppress
from dataclasses import replace
from pathlib import Path

from harness.spec.schema import Instance, Spec
from harness.store.reading_rows import Read
from harness.store.rows import Run


def with_names_restored(read: Read[Run], spec: Spec, path: Path) -> Read[Run]:
    """A row also holds its rhythm and its method, which show what it was called."""
    by_rhythm: dict[tuple[int, str], list[Instance]] = defaultdict(list)
    for instance in spec.instances:
        by_rhythm[_rhythm_of(instance)].append(instance)
    rhythms = {instance.id: rhythm for rhythm, instances in by_rhythm.items() for instance in instances}
    titles, runs, repairs = {entry.title for entry in spec.methods}, [], list(read.repairs)
    for line, run in zip(read.lines, read.rows, strict=True):
        names = {}
        if spec.affine_images and run.instance not in rhythms:  # a row then holds an image of its rhythm
            names["instance"] = _meant(run.instance, [one.id for one in spec.instances if one.n == run.n])
        elif not spec.affine_images and rhythms.get(run.instance) != (run.n, run.rhythm):
            same = [one for one in by_rhythm[run.n, run.rhythm] if (one.task or spec.task) == run.task]
            names["instance"] = _meant(run.instance, [one.id for one in same])
        if run.method not in titles:
            labels = [entry.title for entry in spec.methods if entry.name == run.algorithm]
            names["method"] = _meant(run.method, [label for label in labels if _could_become(label, run.method)])
        for column, name in names.items():
            where = f"{path}, line {line}: the {column} {getattr(run, column)!r}"
            if name:
                repairs.append(f"{where} was altered, as by a spreadsheet. It is read as {name!r}")
                run = replace(run, instance=name) if column == "instance" else replace(run, method=name)
            elif column == "instance" and run.instance not in rhythms:
                repairs.append(f"{where} is not in the folder's spec, so the file was altered")
        runs.append(run)
    return Read(runs, read.lines, read.is_ours and not repairs, repairs)


def _rhythm_of(instance: Instance) -> tuple[int, str]:
    return instance.n, " ".join(map(str, instance.rhythm))


def _meant(altered: str, names: list[str]) -> str | None:
    likely = names if len(names) == 1 else [name for name in names if _could_become(name, altered)]
    return likely[0] if len(likely) == 1 else None


def _could_become(name: str, altered: str) -> bool:
    """Whether it is the same number, or the same text apart from what is not ASCII."""
    with suppress(ValueError):
        return float(name) == float(altered.replace(",", "."))
    return bool(re.fullmatch(".+".join(map(re.escape, re.split(r"[^\0-\x7f]+", name))), altered))

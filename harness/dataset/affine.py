"""Filling in the affine classes that the runs of a census leave empty."""

from contextlib import closing, suppress
from dataclasses import replace
from itertools import groupby
from pathlib import Path

from harness.store.folder import read_folder
from harness.store.writer import Writer
from vuza.census.affine import with_affine_classes
from vuza.census.period import Deadline
from vuza.counting.count import Known
from vuza.jit import always_compile
from vuza.logger import notes


def fill_in(folder: Path, deadline: Deadline, known: Known) -> int:
    """Count the missing affine classes, from the least period upwards.

    Each period is stored as it ends. Returns how many families are still without.
    """
    always_compile()
    with closing(Writer(folder)) as writer:
        stored = read_folder(folder)
        rows = stored.details.families
        with suppress(TimeoutError):
            for n, group in groupby(range(len(rows)), key=lambda i: rows[i].n):
                places = {rows[i].id: i for i in group}
                if all(rows[i].affine_classes is not None for i in places.values()):
                    continue
                try:
                    for family in with_affine_classes([rows[i].family for i in places.values()], deadline, known):
                        rows[places[family.id]] = replace(rows[places[family.id]], affine_classes=family.affine_classes)
                finally:
                    writer.rewrite(stored.runs, stored.details, census=True)
                notes.info("the %d families of Z_%d have their affine classes", len(places), n)
    return sum(row.affine_classes is None for row in rows)

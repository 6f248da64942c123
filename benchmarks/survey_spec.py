"""Draw the instances of the survey from the committed census.

python -m benchmarks.survey_spec > experiments/survey.yaml
"""

import hashlib
import textwrap
from bisect import bisect_left
from collections import defaultdict
from collections.abc import Iterator
from pathlib import Path

from harness.store.folder import read_folder
from harness.store.rows import FamilyRow

CENSUS = Path(__file__).parents[1] / "results/reference/census"

_SEED, _EACH = 2021, 6
_FIRST_PERIOD = 200  # Table 2 ends at 180
_PERIODS, _SIZES, _CLASSES = (320, 440, 600), (12, 30, 600), (9, 99, 999, 9999)  # the tops of the bands

_HEAD = f"""\
# Written by benchmarks/survey_spec.py.
name: survey
description: >-
  Does Fill-Out beat the CSA beyond Table 2? The rhythms are representatives of the census, put into cells by their
  period (from {_FIRST_PERIOD}, up to {_PERIODS}), their size (up to {_SIZES}) and the translation
  classes of their complements (up to {_CLASSES}). Each cell gives the {_EACH} with the least SHA-256 of
  "{_SEED}/n/family", or all that it has.
task: enumerate
up_to: affine
timeout: 6
memory: 2GB
methods:
  - {{name: csa-cpsat, formulation: exact}}
  - {{name: csa-cpsat, label: disjoint, formulation: exact, disjoint: true}}
  - fillout
  - fillout-jit
  - sat
  - split
tables:
  - summary
  - {{kind: wins, name: fillout-wins, method: fillout}}
  - {{kind: wins, name: fillout-jit-wins, method: fillout-jit}}
  - {{kind: wins, name: split-wins, method: split}}
plots:
  - {{kind: wins, x: [fillout, fillout, fillout-jit, split], y: [csa-cpsat, disjoint, sat, fillout-jit]}}
  - cactus
instances:
"""


def drawn() -> Iterator[tuple[FamilyRow, int]]:
    """Each chosen family, with the number of classes of its representative's complements."""
    families = {(row.n, row.id): row for row in read_folder(CENSUS).details.families}
    cells = defaultdict(list)
    for row in families.values():
        classes = sum(families[row.n, partner].translation_classes for partner in row.tiles_with.split())
        if _FIRST_PERIOD <= row.n <= _PERIODS[-1] and classes <= _CLASSES[-1]:
            cell = bisect_left(_PERIODS, row.n), bisect_left(_SIZES, row.size), bisect_left(_CLASSES, classes)
            cells[cell].append((row, classes))
    for members in cells.values():
        yield from sorted(members, key=lambda member: _lot(member[0]))[:_EACH]


def _lot(row: FamilyRow) -> bytes:
    return hashlib.sha256(f"{_SEED}/{row.n}/{row.id}".encode()).digest()


def spec_text() -> str:
    entries = []
    for row, classes in sorted(drawn(), key=lambda member: (member[0].n, member[0].size, member[0].id)):
        onsets = textwrap.fill(row.representative, 120, initial_indent=" " * 12, subsequent_indent=" " * 6).lstrip()
        entries.append(
            f"  - id: z{row.n}-{row.id}\n    n: {row.n}\n    rhythm: {onsets}\n"
            f"    expect: {{translation_classes: {classes}}}\n"
        )
    return _HEAD + "".join(entries)


if __name__ == "__main__":
    print(spec_text(), end="")

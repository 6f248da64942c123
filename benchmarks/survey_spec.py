"""Draw the instances of the survey from the committed census.

python -m benchmarks.survey_spec > experiments/survey.yaml
python -m benchmarks.survey_spec pool > experiments/survey-pool.yaml
"""

import sys
import textwrap
from bisect import bisect_left
from collections import defaultdict

from harness.spec.drawn import Member, drawn, members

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
_HEAD_WITH_THE_POOL = """\
# Written by benchmarks/survey_spec.py.
name: survey-pool
description: The rhythms of the survey, with the best variant of the CSA, which takes all solutions from one search.
task: enumerate
up_to: affine
timeout: 6
memory: 2GB
methods:
  - {name: csa-cpsat, label: pool, pool: true}
  - fillout
  - fillout-jit
tables:
  - scores
  - {kind: wins, name: pool-wins, method: pool}
plots: [profile]
instances:
"""


def chosen() -> list[Member]:
    cells = defaultdict(list)
    for one in members(range(_FIRST_PERIOD, _PERIODS[-1] + 1)):
        if one.classes <= _CLASSES[-1]:
            cell = bisect_left(_PERIODS, one.n), bisect_left(_SIZES, one.size), bisect_left(_CLASSES, one.classes)
            cells[cell].append(one)
    lucky = [one for cell in cells.values() for one in drawn(cell, _EACH, _SEED)]
    return sorted(lucky, key=lambda one: (one.n, one.size, one.family))


def spec_text(with_the_pool: bool = False) -> str:
    entries = []
    for one in chosen():
        onsets = textwrap.fill(
            " ".join(map(str, one.onsets)), 120, initial_indent=" " * 12, subsequent_indent=" " * 6
        ).lstrip()
        entries.append(
            f"  - id: {one.id}\n    n: {one.n}\n    rhythm: {onsets}\n"
            f"    expect: {{translation_classes: {one.classes}}}\n"
        )
    return (_HEAD_WITH_THE_POOL if with_the_pool else _HEAD) + "".join(entries)


if __name__ == "__main__":
    print(spec_text(with_the_pool=sys.argv[1:] == ["pool"]), end="")

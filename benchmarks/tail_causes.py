"""What makes the later solves slow: that there are more cuts, or that fewer classes are left?

python -m benchmarks.tail_causes [FOLDER]

In the loop both change together. Here each is set by itself, and one solve is timed. The classes that are cut are drawn
at random. Further cuts are decoys: they exclude periodic complements, which the model excludes anyway.
"""

import importlib
from contextlib import closing
from dataclasses import dataclass
from itertools import islice
from statistics import median

import numpy as np
from numpy.typing import NDArray

import vuza
from benchmarks.common import record
from harness.formats.cells import Content
from harness.formats.table import Table
from harness.spec.load import load_spec
from vuza.algebra.classes import anchored_images
from vuza.methods.csa.master import master_problem
from vuza.methods.csa.model import Settings

_SEARCHES = [("cpsat", "r13-A"), ("highs", "r14-A")]
_DRAWS = 5
_STATES = [(0.9, 0.0), (0.9, 0.5), (0.9, 1.0), (0.5, 1.0), (0.1, 1.0), (0.0, 1.0)]
"""The share of the classes that is left, but at least one, and the share of a whole run's cuts that the model has."""

Cuts = NDArray[np.int64]


@dataclass(frozen=True)
class Search:
    rhythm: vuza.Rhythm
    classes: list[Cuts]
    decoys: Cuts

    @classmethod
    def of(cls, rhythm: vuza.Rhythm) -> "Search":
        classes = [_members(one) for one in vuza.complements(rhythm, up_to="affine")]
        periodic = (one for one in vuza.complements(rhythm, periodic=True) if not one.aperiodic)
        needed = sum(map(len, classes))
        members = [
            np.sort((np.array(one.onsets) - b) % rhythm.n) for one in islice(periodic, needed) for b in one.onsets
        ]
        return cls(rhythm, classes, np.unique(members, axis=0))

    def cuts(self, left: int, share: float, random: np.random.Generator) -> Cuts:
        """Those of all but so many classes, and decoys up to this share of a whole run's cuts."""
        real = np.concatenate([self.classes[i] for i in random.permutation(len(self.classes))[left:]])
        wanted = max(0, round(share * sum(map(len, self.classes))) - len(real))
        return np.concatenate([real, random.choice(self.decoys, wanted, replace=False)])


def _members(complement: vuza.Rhythm) -> Cuts:
    return np.concatenate(list(anchored_images(complement.n, complement.onsets, "affine")))


def one_solve(solver: str, rhythm: vuza.Rhythm, cuts: Cuts) -> tuple[float, int]:
    """The solver's own time, and its conflicts or simplex iterations."""
    backend = importlib.import_module(f"vuza.methods.csa.{solver}").Backend
    with closing(backend(master_problem(rhythm, "exact"), Settings(), vuza.Log())) as loaded:
        loaded.add_cuts(cuts)
        if loaded.solve() is None:
            raise AssertionError("a class is left, so there is a solution")
        effort = loaded.effort()
    return effort["solve_s"], effort.get("conflicts", effort.get("simplex_iterations"))


def rows_for(solver: str, name: str, draws: int = _DRAWS) -> list[list[Content]]:
    instance = load_spec("table2").by_id[name]
    search, random = Search.of(vuza.Rhythm(instance.n, instance.rhythm)), np.random.default_rng(0)
    states = list(dict.fromkeys((max(1, round(left * len(search.classes))), share) for left, share in _STATES))
    found: list[list[tuple[int, float, int]]] = [[] for _ in states]
    for _ in range(draws):  # the states alternate, as the machine's speed drifts
        for own, (left, share) in zip(found, states, strict=True):
            cuts = search.cuts(left, share, random)
            own.append((len(cuts), *one_solve(solver, search.rhythm, cuts)))
    return [
        [solver, name, left, *map(median, zip(*own, strict=True))] for (left, _), own in zip(states, found, strict=True)
    ]


def main() -> None:
    rows = [row for solver, name in _SEARCHES for row in rows_for(solver, name)]
    note = (
        f"Medians over {_DRAWS} draws of the classes that are cut, on the exact formulation. In the first three rows "
        "of a search only the cuts grow, by decoys. From the third row on the cuts stay, and the classes run out."
    )
    header = ["solver", "search", "classes left", "cuts", "seconds", "conflicts or simplex iterations"]
    record("tail-causes", Table("One solve, by the classes left and the cuts", header, rows, [note]))


if __name__ == "__main__":
    main()

"""`seeds`, `affine_images` and `grid` in a spec."""

import json
from dataclasses import dataclass
from unittest.mock import patch

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import harness
import vuza
from harness.analysis.checked_runs import Timing
from harness.spec.images import affine_image
from harness.spec.load import load_spec
from harness.store.rows import Run
from tests.support import Z72, rows
from vuza.methods.fillout import FillOut
from vuza.methods.registry import REGISTRY

GRID = {"formulation": ["paper", "exact"], "disjoint": [False, True]}


def titles(*methods):
    return [entry.title for entry in load_spec({"methods": list(methods), "instances": Z72}).methods]


def test_each_combination_of_a_grid_has_a_label_and_its_options():
    spec = load_spec({"methods": {"name": "csa-cpsat", "grid": GRID, "part_cuts": 5}, "instances": Z72})
    assert [entry.title for entry in spec.methods] == [
        f"csa-cpsat[formulation={formulation} disjoint={disjoint}]"
        for formulation in ("paper", "exact")
        for disjoint in ("false", "true")
    ]
    assert spec.methods[1].options == {"disjoint": True, "formulation": "paper", "part_cuts": 5}


def test_a_label_or_the_other_options_tell_two_grids_apart():
    grid = {"name": "csa", "grid": {"disjoint": True}}
    assert titles(grid | {"label": "mine"}) == ["mine[disjoint=true]"]
    assert titles(grid, grid | {"options": {"part_cuts": 7}}) == [
        "csa[disjoint=true]",
        "csa[part_cuts=7 disjoint=true]",
    ]


def test_an_option_called_grid_stays_an_option():
    @dataclass(frozen=True)
    class Mine(FillOut):
        grid: int = 0

    with patch.dict(REGISTRY, mine=Mine):
        assert load_spec({"methods": {"name": "mine", "grid": 3}, "instances": Z72}).methods[0].options == {"grid": 3}


@pytest.mark.parametrize(
    ("changes", "cause"),
    [
        ({"methods": {"name": "csa", "grid": {}}}, "one option or more"),
        ({"methods": {"name": "csa", "grid": None}}, "one option or more"),
        ({"methods": {"name": "csa", "grid": {"disjoint": []}}}, "no value for 'disjoint'"),
        ({"methods": {"name": "csa", "grid": {"disjont": [True]}}}, "did you mean 'disjoint'"),
        ({"methods": {"name": "csa", "grid": {"formulation": ["exact", "mine"]}}}, "formulation = 'mine'"),
        ({"methods": {"name": "csa", "grid": {"disjoint": [True, "yes"]}}}, "duplicate method"),
        ({"methods": {"name": "csa", "disjoint": True, "grid": GRID}}, "both in `grid` and outside"),
        ({"methods": {"name": "csa", "grid": dict.fromkeys("abcdefgh", range(100))}}, "combinations, above the limit"),
        ({"seeds": range(1000), "repeat": 1000}, "seeds . repeat makes 1,000,000 runs"),
        ({"seeds": []}, "seeds: must not be empty"),
        ({"seeds": [1, 1]}, "a seed twice"),
        ({"seeds": [-1]}, "seeds"),
        ({"seeds": [1], "seed": 2}, "either `seed` or `seeds`"),
        ({"seeds": [1], "methods": {"name": "csa", "grid": {"seed": [2]}}}, "its own `seed`"),
        ({"seeds": [1], "task": "census"}, "takes no `seeds`"),
        ({"affine_images": True}, "needs `seeds`"),
    ],
)
def test_what_is_refused_before_anything_runs(changes, cause):
    with pytest.raises(vuza.InputError, match=cause):
        load_spec({"methods": "fillout", "instances": Z72} | changes)


def test_a_dry_run_shows_the_size(tmp_path):
    spec = {"methods": {"name": "csa-highs", "grid": GRID}, "instances": Z72, "seeds": [0, 1, 2], "repeat": 2}
    assert "1 × 4 × 3 × 2 = 24 runs" in str(harness.run(spec, tmp_path / "out", dry_run=True))


def test_seeds_are_stored_resumed_and_reported(tmp_path):
    instance = Z72 | {"expect": {"translation_classes": 6}}
    spec = {"methods": ["fillout", "csa-highs"], "instances": instance, "seeds": [3, 4], "affine_images": True}
    spec["tables"] = ["summary", "growth", {"kind": "speedup", "best_of": "csa-highs"}]
    first = harness.run(spec, tmp_path, seed=4, report=False)
    assert first.runs.seed.tolist() == [4, 4]

    both = harness.run(spec, tmp_path, repeat=2)
    runs = both.runs
    assert len(runs) == 8 and set(first.runs.wall_s) < set(runs.wall_s) and not both.warnings
    assert [json.loads(options)["seed"] for options in runs.options] == runs.seed.tolist()
    assert runs.rhythm.nunique() == 2 and runs.digest.nunique() == 1 and set(runs.check) == {"match"}
    assert set(both.iterations.seed) == {3, 4} and (tmp_path / "plots/seeds.png").exists()
    assert [row[1] for row in both.tables["growth"].rows] == ["csa-highs, seed 3", "csa-highs, seed 4"]
    assert [row[0] for row in both.tables["speedup"].rows] == ["csa-highs", "the best of 1"]

    assert len(harness.run(spec, tmp_path, seeds=[5], report=False).runs) == 10  # the other seeds stay
    assert not (tmp_path / "previous").exists()


def test_a_folder_without_seeds_keeps_its_format_and_gains_the_column(tmp_path):
    results = harness.run({"methods": {"name": "fillout", "seed": 9}, "instances": Z72}, tmp_path, report=False)
    assert rows(results.path)[0]["seed"] == "9"
    assert not {"seeds", "affine_images"} & results.manifest["spec"].keys()


def test_the_spread_over_seeds_is_shown_apart_from_that_over_repeats():
    times = {0: [1.0, 1.1], 1: [2.0, 2.2], 2: [8.0, 8.8, 8.8, 8.8, 8.8]}
    runs = [Run("a", 4, "0", "m", 1, "ok", wall_s=time, seed=seed) for seed, own in times.items() for time in own]
    assert str(Timing(tuple(runs))) == "2.10 [seeds 1.05–8.80; repeats 10.0%]"


@settings(max_examples=30)
@given(st.sampled_from([(72, Z72["rhythm"]), (16, [0, 2, 8, 10]), (12, [0, 1, 5]), (1, [0])]), st.integers(0, 10**9))
def test_an_image_has_the_complements_of_its_rhythm(case, seed):
    n, onsets = case
    found = [sorted(b.onsets for b in vuza.complements(a, n)) for a in (onsets, affine_image(n, onsets, seed))]
    assert found[0] == found[1]

"""A caption explains the marks that its figure has, and no others."""

import pytest

import harness
from harness.reporting.plots.kinds import PLOTS
from tests.support import ROOT


@pytest.mark.parametrize(
    ("kind", "words", "having", "lacking"),
    [
        ("scatter", ["hollow triangle", "timeout of both"], "survey", "smoke"),
        ("scatter", ["Grey marks"], "table2", "table1"),
        ("cactus", ["time limit"], "survey", "table2"),
        ("wins", ["hollow triangle", "timeout of both"], "survey", "table2"),
        ("seeds", ["spans its repeats"], "table2", "fairness"),
        ("tail", ["dashed line", "cross ends", "sawtooth"], "tail-effect", "table2"),
        ("tail", ["black curves"], "tail-effect", "smoke"),
        ("tail", ["level dotted line"], "tail-effect", "tail-highs"),
    ],
)
def test_a_mark_is_explained_only_where_it_is_drawn(kind, words, having, lacking):
    for name, expected in (having, True), (lacking, False):
        caption = PLOTS[kind].caption(harness.load(ROOT / "results/reference" / name).plot(kind))
        assert [word in caption for word in words] == [expected] * len(words), name

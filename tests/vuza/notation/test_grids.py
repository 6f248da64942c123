"""Random rhythms, written in every style of grid, are read back."""

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from vuza import InputError, as_rhythm

SYMBOLS = [
    *[(mark, rest) for mark in "xX*●" for rest in ".-_~·o"],
    *[("1", rest) for rest in "0.~-_"],
    ("t", "f"),
    ("t", "~"),
    ("True", "False"),
    ("t", "nil"),
]
PLAIN = [(pair, between) for pair in SYMBOLS for between in ["", " ", ",", ", ", ";", "\t", "|", "\n"]]
EMPTY = [((mark, ""), between) for mark in ["x", "X", "1", "TRUE"] for between in [",", ";", "\t", ", "]]
FRAMES = ["{}", "grid:{}", '"{}"', "[{}]", "({})", "A = {}", "{}\n"]


@st.composite
def beats(draw):
    """With two beats, `0 1` and `1 0` are lists of onsets."""
    n = draw(st.integers(3, 24))
    return n, sorted(draw(st.sets(st.integers(0, n - 1), min_size=1)))


def cells(n, onsets, pair):
    return [pair[0] if beat in onsets else pair[1] for beat in range(n)]


@settings(max_examples=500)
@given(beats(), st.sampled_from(PLAIN + EMPTY * 5), st.sampled_from(FRAMES))
def test_a_whole_cycle(case, style, frame):
    (n, onsets), (pair, between) = case, style
    assert list(as_rhythm(frame.format(between.join(cells(n, onsets, pair))), n)) == onsets


@settings(max_examples=100)
@given(beats(), st.sampled_from(SYMBOLS), st.sampled_from([("[", "] [", "]"), ("|", " | ", "|"), ("", "\n", "")]))
def test_in_bars(case, pair, marks):
    n, onsets = case
    written, bar = cells(n, onsets, pair), next((k for k in (4, 3, 2) if n % k == 0), n)
    text = marks[0] + marks[1].join(" ".join(written[i : i + bar]) for i in range(0, n, bar)) + marks[2]
    assert list(as_rhythm(text, n)) == onsets


@settings(max_examples=200)
@given(beats(), st.sampled_from([style for style in PLAIN + EMPTY if style[0][0] != "1"]))
def test_a_shorter_grid_is_read_rightly_or_refused(case, style):
    (n, onsets), (pair, between) = case, style
    text = between.join(cells(onsets[-1] + 1, onsets, pair))
    if onsets == [0] and pair[0].lower() in ("x", "t"):
        with pytest.raises(InputError, match="ambiguous"):
            as_rhythm(text, n)
    else:
        assert list(as_rhythm(text, n)) == onsets

import io
import logging
import sys
import warnings

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import vuza
from tests import oracle
from vuza import InputError, Rhythm, as_rhythm, format_rhythm

GRID = "".join("x" if beat in oracle.Z72 else "." for beat in range(72))
FORMS = [
    "0,8,16,18,26,34",
    "{0, 8, 16, 18, 26, 34}",
    "[0 8 16 18 26 34]",
    "(0 8 16 18 26 34)",
    r"\{0,8,16,18,26,34\}",
    r"$A = \left\{0,\,8,\,16,\,18,\,26,\,34\right\}$",
    "0;8;16;18;26;34;",
    "# a comment\n0\n8\n16\r\n18\n26\n34\n",
    "0\u00a08\u202f16 18 26 34",
    "00 08 016 018 026 034",
    "{0,8,16} ⊕ {0,18}",
    "{0,8,16}+{0,18}",
    r"\{0,8,16\} \oplus \{0,18\}",
    "1+x^8+x^16+x^18+x^26+x^34",
    "1 + X^8 + X^{16} + X^{18} + X^{26} + X^{34}",
    "1+x⁸+x¹⁶+x¹⁸+x²⁶+x³⁴",
    "(1+x**8+x**16)(1+x^18)",
    GRID,
    GRID.rstrip("."),
    GRID.replace("x", "*"),
    GRID.replace("x", "1").replace(".", "0"),
    " ".join(GRID.replace("x", "1").replace(".", "0")),
    "intervals:(8 8 2 8 8 38)",
    "Intervals: 8,8,2,8,8,38",
    "72 80 −56 18 26 34",
    '{"n": 72, "onsets": [0, 8, 16, 18, 26, 34]}',
]


@pytest.mark.parametrize("text", FORMS)
def test_every_form_is_the_same_rhythm(text):
    assert as_rhythm(text, 72).onsets == oracle.Z72
    assert vuza.count(text, 72) == 6


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-32", "cp1252"])
def test_files_and_standard_input(tmp_path, monkeypatch, encoding):
    content = "{0,\u00a08, 16}\r\n+ {0, 18}\r\n".encode(encoding)
    (tmp_path / "a.txt").write_bytes(content)
    monkeypatch.setattr(sys, "stdin", io.TextIOWrapper(io.BytesIO(content)))
    assert as_rhythm(f"@{tmp_path / 'a.txt'}", 72).onsets == as_rhythm("-", 72).onsets == oracle.Z72


@pytest.mark.parametrize(
    ("n", "text", "onsets"),
    [
        (12, "0 1 10 11", (0, 1, 10, 11)),
        (12, "10", (10,)),
        (12, "0, 010", (0, 10)),
        (2, "0 1", (0, 1)),
        (2, "10", (0,)),
    ],
)
def test_digits_0_and_1_are_a_grid_only_with_n_beats(n, text, onsets):
    assert as_rhythm(text, n).onsets == onsets


def test_onsets_are_reduced_with_a_note(caplog):
    with caplog.at_level(logging.INFO, "vuza"):
        assert as_rhythm("{0,6,9,15}", 12).onsets == (0, 3, 6, 9)
    assert "15 -> 3" in caplog.text


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("(1 2 9)", "'onsets:1,2,9' for onsets, or 'intervals:1,2,9'"),
        ("0 3 15", "3 and 15 collide"),
        ("0 2 2", "2 is given twice"),
        ("{0,1}+{0,1}", "1 is given twice"),
        ("0,1+0,2", "needs its brackets"),
        ("{0,1", "brackets"),
        ("0 1.5", "cannot read '1.5'"),
        ("0 0x10", "cannot read '0x10'"),
        ("1+2x^3", "a coefficient is 2"),
        ("x", "ambiguous"),
        ("1101", "ambiguous"),
        ("x" * 13, "13 beats"),
        ("intervals:1 2 3", "sum to 6, but n is 12"),
        ("intervals:13 -1", "positive"),
        ("", "at least one"),
        ("@no-such-file", "cannot be read"),
        ("__import__('os')", "cannot|brackets"),
        ("+".join(["{0,1}"] * 60), "must collide"),
    ],
)
def test_errors_name_the_cause(text, cause):
    with pytest.raises(InputError, match=cause):
        as_rhythm(text, 12)


@settings(max_examples=500)
@given(oracle.random_sets([1, 2, 3, 4, 6, 10, 11, 12, 101, 1001]), st.sampled_from(["onsets", "grid", "csv", "json"]))
def test_printing_and_parsing_round_trip(case, style):
    rhythm = Rhythm(*case)
    assert as_rhythm(format_rhythm(rhythm, style), rhythm.n) == rhythm
    assert as_rhythm(format_rhythm(rhythm, "intervals"), rhythm.n).intervals == rhythm.intervals


PIECES = [*'0123456789,; {}[]()+^x*.:-|"#²⊕', "intervals:", "grid:", "polynomial:", '{"onsets":', r"\oplus", "\0"]


@settings(max_examples=2000)
@given(st.integers(1, 20), st.text() | st.lists(st.sampled_from(PIECES)).map("".join))
def test_any_text_gives_a_rhythm_or_a_clear_error(n, text):
    try:
        rhythm = as_rhythm("" if text.strip() == "-" else text, n)
    except InputError as error:
        assert len(str(error)) > 10
    else:
        assert set(rhythm) <= set(range(n))


@pytest.mark.parametrize(
    ("text", "remark"),
    [
        ("{0,2} times three", "ignored: times three"),
        ("0,6", "6 -> 2"),
        ([0, 6], "6 -> 2"),
        ("x.x", "with rests up to 4"),
        ("2 2", "read as intervals"),
        ("0,,2", "empty cell"),
        ("{'a': [0, 2], 'b': [0, 1]}", "A, not B"),
    ],
)
def test_what_the_command_notes_reaches_a_program_as_a_warning(text, remark):
    with pytest.warns(vuza.VuzaWarning, match=remark) as caught:
        assert vuza.count(text, 4) == 1
    assert caught[0].filename == __file__


def test_a_caveat_is_a_warning_and_plain_input_gives_none():
    with pytest.warns(vuza.VuzaWarning, match="no proof"):
        vuza.count([0, 2], 4, method="csa-highs", formulation="paper")
    with warnings.catch_warnings(action="error"):
        assert vuza.count("{0,8,16} + {0,18}", 72) == 6 and vuza.describe("x.x.", 4) and vuza.census_of(72).canons

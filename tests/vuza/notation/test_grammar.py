"""Spellings that people paste, and fuzzing of the grammar."""

import csv
import json
import logging
import os
import subprocess
import sys
from pathlib import Path

import pytest
import sympy
from hypothesis import given, settings
from hypothesis import strategies as st

from vuza import InputError, as_rhythm
from vuza.algebra.polynomials import cyclotomic
from vuza.notation.files import decoded

with Path(__file__).with_name("notations.csv").open(encoding="utf-8", newline="") as file:
    ROWS = list(csv.DictReader(file))


@pytest.mark.parametrize("row", ROWS, ids=lambda row: f"{row['kind']}: {row['text']}")
def test_each_spelling(row, caplog):
    n, text, result = int(row["n"]), row["text"], row["result"]
    if "error" in result:
        with pytest.raises(InputError) as error:
            as_rhythm(text, n)
        wanted = [result.removeprefix("error: ")] if result.startswith("error: ") else ["is ambiguous", "'onsets:"]
        assert all(part in str(error.value) for part in wanted), error.value
        return
    onsets = result.split(",")[0].split(" (")[0]
    with caplog.at_level(logging.INFO, "vuza"):
        assert " ".join(map(str, as_rhythm(text, n))) == onsets
    if "note" in result:
        assert result.rstrip(")").replace("that names", ":").rpartition(": ")[2] in caplog.text


def test_an_error_points_at_its_place():
    with pytest.raises(InputError) as error:
        as_rhythm("{0, 8,\n 16, eighteen, 26}", 72)
    assert str(error.value).splitlines()[:3] == [
        "cannot read 'eighteen' here, at line 2, column 6:",
        "     16, eighteen, 26}",
        "         ^",
    ]


@pytest.mark.parametrize("content", [b"MThd\0\0\0\6\0\1", b"\x93NUMPY\1\0v\0{'descr'", bytes(range(256))])
def test_a_binary_file_is_called_that(tmp_path, content):
    (tmp_path / "rhythm").write_bytes(content)
    with pytest.raises(InputError, match="binary file"):
        as_rhythm(f"@{tmp_path / 'rhythm'}", 72)


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252"])
def test_short_texts_that_look_like_no_prose_are_decoded(encoding):
    for text in "4", "0 4\n", "x.x.", "X__X__X_", "~ x ~ x", "1+x²\n", "0…4\n", "x··x··x·", "é: 0\u00a04", "":
        assert decoded(text.encode(encoding), "a file")[0] == text


@pytest.mark.parametrize("d", [1, 2, 12, 30, 105, 385, 1024])
def test_cyclotomic_polynomials(d):
    assert cyclotomic(d) == {k: c for (k,), c in sympy.cyclotomic_poly(d, polys=True).terms()}


def written(values, bracket, separator):
    return f"{bracket[0]}{separator.join(map(str, values))}{bracket[1]}", values


BRACKETS = st.sampled_from([("{", "}"), ("[", "]"), ("(", ")"), (r"\{", r"\}"), ("array([", "])")])
LISTS = st.builds(
    written,
    st.lists(st.integers(-9, 60), min_size=1, max_size=3, unique=True),
    BRACKETS,
    st.sampled_from([",", " ", "; "]),
)
RANGES = st.builds(
    lambda a, step, k: (f"{{{a},{a + step},...,{a + k * step}}}", list(range(a, a + k * step + 1, step))),
    *[st.integers(1, 4)] * 3,
)


def combined(sets):
    """Each expression with the numbers that it means, worked out here. None if they collide."""

    def operation(left, right, k, kind):
        (s, a), (t, b) = left, right
        texts = [f"({s}) ⊕ ({t})", f"({s}) ∪ ({t})", f"{k}({s})", f"({s}) + {k}"]
        if a is None or (kind < 2 and b is None):
            return texts[kind], None
        values = [
            [x + y for x in a for y in b or ()],
            sorted({*a, *(b or ())}),
            [k * x for x in a],
            [x + k for x in a],
        ][kind]
        return texts[kind], values if len(set(values)) == len(values) else None

    return st.builds(operation, sets, sets, st.integers(1, 9), st.integers(0, 3))


SETS = st.recursive(
    LISTS | RANGES | st.integers(1, 4).map(lambda k: (f"I_{k}", list(range(k)))), combined, max_leaves=5
)


@settings(max_examples=300)
@given(SETS)
def test_generated_set_expressions(case):
    text, values = case
    if values is None:
        with pytest.raises(InputError, match="twice"):
            as_rhythm(f"onsets:{text}", 1_999_993)
    else:
        assert as_rhythm(f"onsets:{text}", 1_999_993).onsets == tuple(sorted(x % 1_999_993 for x in values))


X = sympy.Symbol("x")
FACTORS = st.one_of(
    st.builds(lambda d, k: (f"Phi_{d}(x^{k})", sympy.cyclotomic_poly(d, X**k)), st.integers(1, 12), st.integers(1, 9)),
    st.builds(lambda k: (f"(1+x**{k})", 1 + X**k), st.integers(1, 30)),
    st.builds(
        lambda k, m: (f"((x^{k * m}-1)/(x^{k}-1))", sum(X ** (k * i) for i in range(m))), *[st.integers(1, 6)] * 2
    ),
)


@settings(max_examples=150)
@given(st.lists(FACTORS, min_size=1, max_size=3), st.sampled_from(["", " ", "*", r" \cdot "]))
def test_generated_polynomials(factors, times):
    text, terms = times.join(text for text, _ in factors), sympy.Poly(sympy.prod(f for _, f in factors), X).terms()
    if {c for _, c in terms} == {1}:
        assert as_rhythm(text, 1000).onsets == tuple(sorted(k for (k,), _ in terms))
    else:
        with pytest.raises(InputError, match="a coefficient is"):
            as_rhythm(text, 1000)


MUTATE = """
import json, random, resource, sys, vuza
resource.setrlimit(resource.RLIMIT_AS, (2 << 30, 2 << 30))
resource.setrlimit(resource.RLIMIT_CPU, (120, 120))
texts, chance, read = json.load(sys.stdin), random.Random(0), 0
pieces = [*"{}[]()+-*/^_.,:='|09xI \\\\", "...", "9" * 18, "1999999", "Phi_", "(" * 500, "^64", "range("]
for _ in range(3000):
    text = chance.choice(texts)
    for _ in range(chance.randint(1, 3)):
        at, other = chance.randint(0, len(text)), chance.choice(texts)
        piece = chance.choice([chance.choice(pieces), "", other[chance.randrange(len(other)) :]])
        text = text[:at] + piece + text[at + chance.randint(0, 2) :]
    n = chance.choice([1, 8, 72, 72, 1000, None])
    try:
        read += bool(vuza.as_rhythm(text + " #", n) if n else vuza.tiles_integers(text + " #"))
    except vuza.InputError as error:
        assert len(str(error)) > 15, text
print(read)
assert len(vuza.as_rhythm(str(list(range(0, 2_000_000, 2))), 2_000_000)) == 1_000_000
"""


def test_mutated_texts_and_a_million_onsets_under_a_cap_on_time_and_memory():
    texts = json.dumps([row["text"] for row in ROWS])
    env = os.environ | {"OPENBLAS_NUM_THREADS": "1"}
    done = subprocess.run([sys.executable, "-c", MUTATE], input=texts, capture_output=True, text=True, env=env)
    assert done.returncode == 0, done.stderr[-2000:]
    assert int(done.stdout) > 150

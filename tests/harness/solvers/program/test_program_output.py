"""Output as people's programs write it."""

import json

import pytest

import vuza
from tests.programs import LINES, one_row, run_program, script
from tests.support import Z72

SETS = [set(map(int, line.split())) for line in LINES]


def printing(folder, text, **keys):
    (folder / "text").write_bytes(text.encode())
    return script(folder, "cat text", **keys)


def in_v_lines(values):
    return "".join(f"v {' '.join(map(str, values[start : start + 10]))}\n" for start in range(0, len(values), 10))


def literals(onsets):
    return [i + 1 if i in onsets else -i - 1 for i in range(72)] + [73, -74, 0]


def vector(onsets):
    return [int(i in onsets) for i in range(72)]


@pytest.mark.parametrize(
    "form",
    [
        "\x1b[1;32m{}\x1b[0m\n",
        "\x1b]0;title\x07{}\x1b(B\x1b[m\r\n",
        "[#####     ] 50% of a bar that is longer than any of the answers\r{}\n",
        "10%\r20%\r\x1b[K{}\n",
        "working\x1b[2K\x1b[1G{}\n",
        "...\b\b\b{}\n",
    ],
)
def test_a_line_is_read_as_a_terminal_shows_it(tmp_path, form):
    assert one_row(printing(tmp_path, "".join(map(form.format, LINES))))["referee"] == "confirmed"


def test_a_bar_of_many_megabytes_hides_no_answer(tmp_path):
    text = "a long wait\r" * 600_000 + "\n".join(LINES)
    assert one_row(printing(tmp_path, text))["referee"] == "confirmed"


@pytest.mark.parametrize(
    ("text", "read"),
    [
        (" ".join(f"[{line}]" for line in LINES), {"complement": r"\[(.*?)\]"}),
        ("\n".join(LINES), {"complement": "(.*)"}),
        ("".join("s SAT\n" + in_v_lines(literals(one)) for one in SETS), {"as": "literals"}),
        ("".join(in_v_lines(vector(one)) for one in SETS), {"as": "vector"}),
        ("".join(f"v {''.join(map(str, vector(one)))}\n" for one in SETS), {"as": "vector"}),
        ("".join(f"v {json.dumps(list(map(bool, vector(one))))};\n" for one in SETS), {"as": "vector"}),
        ("".join(in_v_lines(sorted(one)) for one in SETS), {"as": "onsets"}),
    ],
    ids=["one line", "any line", "literals", "vector", "bits", "truth values", "onsets"],
)
def test_read_takes_solutions_in_the_forms_of_other_solvers(tmp_path, text, read):
    assert one_row(printing(tmp_path, text, read={"complement": "^v (.*)"} | read))["referee"] == "confirmed"


def test_literals_are_numbered_as_in_our_dimacs_files():
    lines = vuza.export_model(Z72["rhythm"], 72, kind="cnf").splitlines()[2:]
    clauses = [set(map(int, line.split()[:-1])) for line in lines]
    assert all(clause & set(literals(SETS[0])) for clause in clauses if max(map(abs, clause)) <= 72)


@pytest.mark.parametrize(
    ("text", "form", "said"),
    [
        (in_v_lines(literals(SETS[0])[:-1]), "literals", "ends in the middle of a solution"),
        ("c\n" + in_v_lines(vector(range(12))), "vector", "line 9 of its output does not tile"),
        ("v 0 1 2\n", "vector", "line 1 of its output is not a vector of 72"),
        ("v 1\n", "vectors", "did you mean 'vector'"),
    ],
)
def test_a_solution_that_is_not_of_its_form_is_an_error(tmp_path, text, form, said):
    done, _ = run_program(printing(tmp_path, text, read={"complement": "^v (.*)", "as": form}))
    assert done.returncode != 0
    assert said in done.stderr


def test_a_comma_separates_thousands_only_where_it_can(tmp_path):
    written = {"a": "0,172", "b": "1,172", "c": "12,5", "d": "1234,567", "e": "1,234,567.5"}
    text = "\n".join([*LINES, *(f"{name}={value}" for name, value in written.items())])
    row = one_row(printing(tmp_path, text, read={name: f"^{name}=(.*)" for name in written}))
    assert json.loads(row["counters"]) == {"a": 0.172, "b": 1172, "c": 12.5, "d": 1234.567, "e": 1234567.5}

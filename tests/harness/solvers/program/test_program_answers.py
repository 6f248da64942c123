"""What is made of a program's output."""

import json

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import harness
from harness.solvers.program.sifting import aperiodic_forms
from tests.programs import LINES, example_in, one_row, run_program, script
from tests.support import Z72, vuza_here

NO_COMPLEMENT = {"id": "z16", "n": 16, "rhythm": [0, 2, 8, 10]}
COUNTS = ("status", "translation_classes", "affine_classes")


def test_the_example_joins_a_spec_by_one_flag_and_agrees_on_every_task(tmp_path):
    instances = [
        rhythm | {"id": f"{rhythm['id']}-{task}-{up_to}", "task": task, "up_to": up_to}
        for rhythm in (Z72, {"id": "z8", "n": 8, "rhythm": [0, 1]})
        for task, up_to in [("enumerate", "translation"), ("enumerate", "affine"), ("count", "translation"),
                            ("count", "affine"), ("decide", "translation")]
    ]  # fmt: skip
    done, found = run_program(example_in(tmp_path), methods="fillout", instances=instances)
    ours, theirs = ([row for row in found if row["method"] == name] for name in ("fillout", "fewest-first"))
    columns = [*COUNTS, "aperiodic_complement", "digest"]
    assert done.returncode == 0 and len(theirs) == 10 and {row["agreement"] for row in theirs} == {"agree"}
    assert [[row[c] for c in columns] for row in theirs] == [[row[c] for c in columns] for row in ours]


def test_the_commands_for_one_rhythm_take_a_program(tmp_path):
    flags = ["72", "0,8,16,18,26,34", "--plugin", example_in(tmp_path), "--method", "fewest-first"]
    for command in ("count", "complements"):
        assert sorted(vuza_here(command, *flags).stdout.splitlines()) == sorted(
            vuza_here(command, *flags[:2], "--method", "fillout").stdout.splitlines()
        )
    assert json.loads(vuza_here("decide", *flags, "--json").stdout)["aperiodic_complement"] is True
    done = vuza_here("count", *flags[:2], "--plugin", script(tmp_path, "head -2 lines; exit 3"), "--method", "mine")
    assert done.returncode != 0 and "exited with code 3" in done.stderr and not done.stdout


def test_from_python_with_seeds_a_grid_and_values_that_are_never_split(tmp_path):
    text = 'printf "[%s]" "$@" >&2; cat >&2; cat lines'
    file = script(tmp_path, text, run="sh solve.sh {seed} {how} {size}", stdin="{rhythm}", options={"how": "a"})
    method = {"name": "mine", "grid": {"how": ["two words", "$HOME;{n}"]}}
    spec = {"methods": [method], "instances": Z72, "seeds": [3, 4]}
    harness.run(spec, plugins=file, out=tmp_path / "out", report=False)
    assert sorted(log.read_text() for log in (tmp_path / "out/logs").iterdir()) == [
        f"[{seed}][{how}][6]0,8,16,18,26,34" for seed in (3, 4) for how in ("$HOME;{n}", "two words")
    ]


def test_translates_repeats_and_periodic_complements_are_sifted_off_the_clock(tmp_path):
    shifted = ", ".join(str(int(x) + 70) for x in reversed(LINES[0].split()))
    periodic = " ".join(str(x + 12 * k) for x in (0, 1) for k in range(6))
    file = script(tmp_path, f"echo starting; cat lines lines; echo {shifted}; echo {periodic}")
    row = one_row(file)
    assert [row[c] for c in COUNTS] == ["ok", "6", "2"] and "after its clock had stopped" in row["message"]
    assert (tmp_path / "out/logs" / row["log"]).read_text() == "starting\n"
    assert vuza_here("report", tmp_path / "out").returncode == 0
    assert "after its clock had stopped" in (tmp_path / "out/report.html").read_text()
    assert one_row(script(tmp_path, "cat lines"))["message"] == ""


@pytest.mark.parametrize(
    ("text", "keys", "said"),
    [
        ("cat lines; kill -SEGV $$", {}, f"killed by signal 11 (Segmentation fault); its last line was '{LINES[-1]}'"),
        ("cat lines; echo oops >&2; exit 3", {}, "its standard error ended in 'oops'"),
        ("cat lines", {"exit_codes": [10, 20]}, "exited with code 0, not 10 or 20"),
        ("cat lines; echo bye", {"read": {"finished": "^done"}}, "no `finished` line"),
        ("cat lines; seq -s ' ' 0 11", {}, "line 7 of its output does not tile with the rhythm: '0 1 2 3 4 5 6 7"),
        ("echo 0 1 2", {}, "wrong size: 6 * 3 != 72: '0 1 2'"),
        ("echo v 0 x", {"read": {"complement": "^v (.*)"}}, "is not a list of whole numbers: 'v 0 x'"),
        ("head -1 lines; echo n=6", {"read": {"count": r"n=(\d+)"}}, "lists 1 classes, but says 'n=6'"),
    ],
)
def test_a_fault_is_an_error_that_quotes_the_line(tmp_path, text, keys, said):
    done, (row,) = run_program(script(tmp_path, text, **keys))
    assert (done.returncode, row["status"], row["lower_bound"]) == (1, "error", "true") and said in row["message"]


def test_patterns_read_complements_counts_and_counters(tmp_path):
    read = {"complement": r"^v \[(.*)\]", "finished": "^done", "nodes": r"nodes (\S+)", "depth": r"depth (\d+)"}
    text = "sed 's/.*/v [&]/' lines; echo 1 2 3; echo nodes 1,234 depth 7; echo done; exit 20"
    row = one_row(script(tmp_path, text, read=read, exit_codes=20))
    assert [row[c] for c in (*COUNTS, "nodes", "counters")] == ["ok", "6", "2", "1234", '{"depth": 7}']
    row = one_row(script(tmp_path, f"echo s {10**30}", read={"count": r"^s (\d+)"}), task="count")
    assert [row[c] for c in COUNTS] == ["ok", str(10**30), ""]


@given(st.integers(2, 40).flatmap(lambda n: st.tuples(st.just(n), st.sets(st.integers(0, n - 1), min_size=1))))
def test_sifting_agrees_with_trying_every_translate(case):
    n, onsets = case
    translates = {tuple(sorted((x - shift) % n for x in onsets)) for shift in range(n)}
    expected = [list(min(translates))] if len(translates) == n else []
    assert aperiodic_forms(n, np.array([sorted(onsets)])).tolist() == expected

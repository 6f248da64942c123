"""A program's description, its build and its identity."""

import json

import pytest

from tests.programs import LINES, described, in_c, run_program, script
from tests.repositories import Repo

PRINTS_ALL = "".join(f'puts("{line}");' for line in LINES)


def test_a_rebuilt_program_is_measured_again_and_the_results_name_it(tmp_path):
    repo, file = Repo(tmp_path), in_c(tmp_path, PRINTS_ALL)
    commit = repo.commit()
    first = run_program(file)[1]
    facts = json.loads((tmp_path / "out/manifest.json").read_text())["methods"]["mine"]["program"]
    assert facts.pop("hash") in first[0]["version"]
    assert facts == {"build": ["cc -O1 -o solve solve.c"], "run": "./solve {n} {onsets}", "commit": commit}
    assert "1 of 1 runs are stored already" in run_program(file)[0].stderr
    done, second = run_program(in_c(tmp_path, ""))
    assert "stored already" not in done.stderr
    assert [row["translation_classes"] for row in first + second] == ["6", "0"]


@pytest.mark.parametrize("way", ["files", "a script that starts it"])
def test_a_file_behind_the_command_belongs_to_the_program(tmp_path, way):
    file = script(tmp_path, "sh ./inner.sh") if way != "files" else script(tmp_path, "sh inn*.sh", files="inner.*")
    counts = []
    for text in ("cat lines", "head -1 lines"):
        (tmp_path / "inner.sh").write_text(text)
        counts.append(run_program(file)[1][0]["translation_classes"])
    assert counts == ["6", "1"]


def test_a_failed_build_shows_the_compilers_message_and_runs_no_old_binary(tmp_path):
    before = run_program(in_c(tmp_path, PRINTS_ALL))[1]
    done, after = run_program(in_c(tmp_path, "return undeclared_name;"))
    assert done.returncode == 2 and "does not build" in done.stderr and "undeclared_name" in done.stderr
    assert after == before


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("name: mine\nrun: ./solve {onset}", "solver.yaml, line 2: run: unknown placeholder {onset}"),
        ("name: mine\nrun: cat\nbiuld: make", "solver.yaml, line 3: "),
        ("name: mine\nrun: cat\nread:\n  count: '(x'", "solver.yaml, line 4: read.count: is not a regular expression"),
        ("name: mine\nrun: cat\nread:\n  count: x", "needs one group"),
        ("name: mine\nrun: cat\nread:\n  complements: (x)", "did you mean 'complement'"),
        ("name: mine\nrun: cat lines | sort", "without a shell"),
        ("name: mine\nrun: cat <input.txt", "has '<', but is started without a shell. For a shell, write sh -c"),
        ("name: mine\nrun: cat lines>out", "has '>'"),
        ("name: mine\nrun: cat lines;true", "has ';'"),
        ("name: mine\nrun: cat $(ls)", "has '$('"),
        ("name: mine\nrun: KEY=abc cat", "set KEY under the key `env`"),
        ("name: mine\nrun: cat\nenv: {N: '{m}'}", "env.N: unknown placeholder {m}"),
        ("name: mine\nrun: cat\nexit_codes: [300]", "solver.yaml, line 3: "),
        ("name: split\nrun: cat", "solver.yaml, line 1: name: there is a method called 'split' already"),
        ("name: mine", "run"),
        ("name: mine\nrun: ./nothing", "there is no program './nothing'"),
        ("name: mine\nrun: cat\nfiles: nothing", "there is no file 'nothing'"),
        ("", "needs `name` and `run`"),
    ],
)
def test_a_mistake_names_its_place(tmp_path, text, cause):
    file = described(tmp_path)
    file.write_text(text)
    done, _ = run_program(file)
    assert done.returncode == 2 and cause in done.stderr and done.stderr.count("\n") == 1

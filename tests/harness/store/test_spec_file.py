"""A results folder has a spec that makes its runs again."""

import shlex
from dataclasses import replace

import pytest

from harness.spec.load import load_spec
from harness.store.folder import read_folder
from harness.store.spec_file import write_spec_file
from tests.support import FAULTY, ROOT, Z72, faulty, rows, vuza_here, write_spec


@pytest.mark.parametrize("name", ["table2", "fairness", "reversal", "survey", "standard", "table1", "census-1799"])
def test_it_is_read_as_the_spec_that_ran(name, tmp_path):
    stored = replace(read_folder(ROOT / "results/reference" / name), path=tmp_path)
    write_spec_file(stored)
    again = load_spec(tmp_path / "spec.yaml")
    assert again.model_dump(exclude={"plots"}) == stored.spec.model_dump(exclude={"plots"})


def test_it_has_the_flags_applied_and_its_command_resumes_the_folder(tmp_path):
    flags = ["--only", "r01-A", "--method", "fillout,faulty", "--timeout", 7, "--seeds", "3,4", "--plugin", FAULTY]
    assert vuza_here("run", "table2", "--out", tmp_path, "--no-report", *flags).returncode == 0
    before, lines = rows(tmp_path), (tmp_path / "spec.yaml").read_text().splitlines()
    assert lines[2] == "# It needs the plug-ins for: faulty."
    _, _, *command = (word.replace("~", str(tmp_path.home()), 1) for word in shlex.split(lines[1]))
    done = vuza_here(*command, "--out", ".", "--no-report", cwd=tmp_path)
    assert "4 of 4 runs are stored already" in done.stderr and rows(tmp_path) == before


def test_a_spec_of_the_users_own_and_an_edited_one_are_never_replaced(tmp_path):
    spec = write_spec(tmp_path, methods=["fillout", faulty("none")], instances=Z72)
    own, flags = spec.read_text(), ["--no-report", "--plugin", FAULTY]
    assert vuza_here("run", spec, "--out", tmp_path, *flags).returncode == 0
    assert spec.read_text() == own
    for repeat in 1, 2:
        vuza_here("run", spec, "--out", tmp_path / "out", "--repeat", repeat, *flags)
    ours = tmp_path / "out/spec.yaml"
    assert "repeat: 2" in ours.read_text()
    ours.write_text(edited := ours.read_text() + "# my remark\n")
    assert "left as it is" in vuza_here("run", spec, "--out", tmp_path / "out", *flags).stderr
    assert ours.read_text() == edited

"""A user's solver is measured again whenever something that it reads has changed, and only then."""

import os
import subprocess
import sys

import pytest

import harness
from harness.measuring.inputs import lookout
from harness.measuring.job import Job, Setup
from harness.solvers.interface import Outcome
from tests.programs import LINES, described, run_program, script
from tests.support import Z72, compiled, vuza_here
from vuza import InputError

ALL, FEWER = "".join(f"{line}\n" for line in LINES), "".join(f"{line}\n" for line in LINES[1:])
OTHER = {"id": "z6", "n": 6, "rhythm": [0, 1, 2]}


def put(file, text):
    """With the same time as before, which must make no difference."""
    file.parent.mkdir(parents=True, exist_ok=True)
    file.write_text(text)
    os.utime(file, (0, 0))


def in_c(name, text):
    literal = text.replace("\n", r"\n")
    return f'#include <stdio.h>\nint {name}(void) {{ fputs("{literal}", stdout); return 0; }}'


def library(folder, source):
    put(folder / "lib.c", source)
    subprocess.run("cc -shared -fPIC -o libmine.so lib.c", shell=True, cwd=folder, check=True)


def a_module(folder, text):
    put(folder / "solve.py", f"print({text!r})")
    return described(folder, run=f"{sys.executable} -m solve")


def a_module_beside_a_script(folder, text):
    put(folder / "src/solve.py", "import helper")
    put(folder / "src/helper.py", f"print({text!r})")
    return described(folder, run=f"{sys.executable} src/solve.py")


def a_shared_library_elsewhere(folder, text):
    library(folder.parent / "lib", in_c("answer", text))
    put(folder / "solve.c", "int answer(void); int main(void) { return answer(); }")
    build = "test -e solve || cc -o solve solve.c -L../lib -lmine"
    return described(folder, build=build, run="./solve", env={"LD_LIBRARY_PATH": "../lib"})


def a_program_in_a_subfolder(folder, text):
    (folder / "build").mkdir(exist_ok=True)
    compiled(folder / "build", "solve", in_c("main", text))
    return described(folder, run="sh -c 'cd build && ./solve'")


def make_run(folder, text):
    (folder / "solve.c").write_text(in_c("main", text))
    put(folder / "Makefile", "run: solve\n\t@./solve\nsolve: solve.c\n\t@cc -o solve solve.c\n")
    return described(folder, run="make -s run")


def a_table_elsewhere_for_one_period(folder, text):
    put(folder.parent / "tables/72.txt", text)
    return described(folder, run="cat ../tables/{n}.txt")


def a_table_read_late_in_a_long_run(folder, text):
    put(folder / "tables/72.txt", text)
    return described(folder, run="sh -c 'test {n} = 72 && sleep 0.7 && cat tables/{n}.txt'")


def a_table_elsewhere_in_a_long_run(folder, text):
    put(folder.parent / "table.txt", text)
    return described(folder, run="sh -c 'cat ../table.txt; sleep 0.6'")


def a_link_that_leads_elsewhere(folder, text):
    put(folder / f"{len(text)}.txt", text)
    (folder / "table").unlink(missing_ok=True)
    (folder / "table").symlink_to(f"{len(text)}.txt")
    return described(folder, run="cat table")


def a_file_that_appears(folder, text):
    if text == FEWER:
        put(folder / "skip", "")
    return script(folder, "if test -e skip; then tail -5 lines; else cat lines; fi")


def a_file_that_a_pattern_matches(folder, text):
    put(folder / "parts" / ("b" if text == ALL else "a"), text)
    return described(folder, run="sh -c 'set -- parts/*; cat $1'")


def a_variable(folder, text):
    os.environ["HOW_MANY"] = str(text.count("\n"))
    return script(folder, "tail -$HOW_MANY lines")


PLUGIN = """
import ctypes, pathlib, numpy, vuza
HERE = pathlib.Path(__file__).parent
{top}

class Mine(vuza.Method):
    def classes(self, rhythm, up_to, log):
        if rhythm.n == 72:
            yield numpy.array([line.split() for line in {text}.splitlines()], dtype=int)

vuza.register("mine", Mine)
"""


def plugin(folder, text, top=""):
    put(folder / "mine.py", PLUGIN.format(text=text, top=top))
    return folder / "mine.py"


def a_plugins_data_file(folder, text):
    put(folder / "table.txt", text)
    return plugin(folder, "(HERE / 'table.txt').read_text()")


def a_plugins_data_file_read_on_import(folder, text):
    put(folder.parent / "table.txt", text)
    return plugin(folder, "TEXT", top="TEXT = (HERE.parent / 'table.txt').read_text()")


def a_plugins_compiled_extension(folder, text):
    library(folder, f"int lost(void) {{ return {len(ALL) - len(text)}; }}")
    return plugin(folder, f"{ALL!r}[ctypes.CDLL(HERE / 'libmine.so').lost():]")


def a_plugins_installed_library(folder, text):
    put(folder.parent / "site/installed.py", f"TEXT = {text!r}")
    os.environ["PYTHONPATH"] = str(folder.parent / "site")
    return plugin(folder, "__import__('installed').TEXT")


SOLVERS = [
    a_module,
    a_module_beside_a_script,
    a_shared_library_elsewhere,
    a_program_in_a_subfolder,
    make_run,
    a_table_elsewhere_for_one_period,
    a_table_read_late_in_a_long_run,
    a_table_elsewhere_in_a_long_run,
    a_link_that_leads_elsewhere,
    a_file_that_appears,
    a_file_that_a_pattern_matches,
    a_variable,
    a_plugins_data_file,
    a_plugins_data_file_read_on_import,
    a_plugins_compiled_extension,
    a_plugins_installed_library,
]


@pytest.fixture
def folder(tmp_path, monkeypatch):
    for name in "HOW_MANY", "PYTHONPATH":
        monkeypatch.setenv(name, os.environ.get(name, ""))
    (tmp_path / "solver").mkdir()
    return tmp_path / "solver"


@pytest.mark.parametrize("solver", SOLVERS)
def test_a_solver_resumes_until_something_that_it_reads_changes(folder, solver):
    file = solver(folder, ALL)
    done, first = run_program(file)
    assert (done.returncode, first[0]["translation_classes"]) == (0, "6")
    assert run_program(file)[1] == first
    done, (row,) = run_program(solver(folder, FEWER))
    assert (done.returncode, row["translation_classes"]) == (1, "5")
    assert "are outdated, as" in done.stderr


@pytest.mark.parametrize(
    "command",
    [
        "sh -c 'rm -f answers.txt; cat $0 >answers.txt; cat answers.txt' lines-{n}",
        "sh -c 'cat $0 >answers-$0; sleep 0.6; ls >/dev/null; cat answers-$0' lines-{n}",
        f"{sys.executable} solve.py lines-{{n}} answers.txt",
    ],
)
def test_its_own_output_a_longer_spec_and_huge_files_beside_it_outdate_nothing(folder, command, monkeypatch):
    put(folder / "lines-72", ALL)
    put(folder / "lines-6", "")
    put(folder / "solve.py", "import sys; print(text := open(sys.argv[1]).read()); open(sys.argv[2], 'w').write(text)")
    with open(folder / "huge.bin", "wb") as huge:
        huge.truncate(50 << 30)
    file = described(folder, run=command)
    first = run_program(file)[1]
    assert [path.read_text() for path in folder.glob("answers*") if "16" not in path.name] == [ALL]
    monkeypatch.setenv("SSH_TTY", "/dev/pts/77")
    done, found = run_program(file, instances=[Z72, OTHER])
    assert (done.returncode, found[0]) == (0, first[0])
    assert run_program(file, instances=[Z72, OTHER])[1] == found


def test_a_file_that_is_edited_during_a_run_is_not_taken_for_what_ran(folder):
    file = script(folder, "cat lines; test $1 = 72 && touch ../started && sleep 1; true")
    edit = "until test -e ../started; do sleep 0.05; done; echo >>lines"
    with subprocess.Popen(edit, shell=True, cwd=folder):
        done, first = run_program(file)
    assert "lines changed while it ran" in done.stderr
    assert run_program(file)[1][0]["started"] != first[0]["started"]


def test_runs_without_a_record_of_their_inputs_are_not_reused(folder):
    file = script(folder, "cat lines")
    run_program(file)
    (folder / "out/inputs.json").write_text("{")
    assert "not on record" in run_program(file)[0].stderr


def test_a_dry_run_and_merge_notice_a_change_too(folder):
    spec = {"methods": "mine", "instances": Z72}
    harness.run(spec, folder / "one", plugins=a_module(folder, ALL), report=False)
    file = a_module(folder, ALL + "\n")
    assert "solve.py has changed" in str(harness.run(spec, folder / "one", plugins=file, dry_run=True))
    harness.run(spec, folder / "other", plugins=file, report=False)
    with pytest.raises(InputError, match=r"solve\.py is another"):
        harness.merge([folder / "one", folder / "other"], folder.parent / "both")
    assert vuza_here("report", folder / "one").returncode == 0


def test_where_nothing_can_be_traced_the_whole_folder_counts(folder):
    for name in "solve", "src/table.txt", "out/runs.csv", "out/manifest.json", "answers.txt":
        put(folder / name, "")
    put(folder / "spec.yaml", "methods: mine\ninstances: []")
    subprocess.run(["sleep", "0.05"])

    def timed_run():
        (folder / "answers.txt").write_text("new")
        return Outcome("ok", wall_s=0.1)

    job = Job(Setup("mine", "{}", "enumerate", ""), 72, (0,), "translation", 1, None)
    seen = lookout.Lookout([folder]).around(job, timed_run, traced_run=lambda job, log: True).sighting
    assert seen.read == {str(folder / "solve"), str(folder / "src/table.txt")}
    assert seen.changed == set()

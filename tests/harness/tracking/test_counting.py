"""No work escapes a count, and a count that cannot be taken is never read as "no worse"."""

import subprocess
import sys
from pathlib import Path

import pytest

import harness
from harness.measuring.instruments import valgrind
from harness.tracking.wording import where_table
from tests.repositories import PLUGIN, program, repo_of
from tests.support import Z72, vuza_here, write_spec

pytestmark = pytest.mark.skipif(not valgrind.is_installed(), reason="needs Valgrind")

SPEC = {"methods": "mine", "instances": Z72, "up_to": "translation"}
LAUNCHER = """
#include <signal.h>
#include <spawn.h>
#include <stdlib.h>
#include <sys/wait.h>
#include <unistd.h>
static volatile long sum;
static char *words[] = {"/bin/cat", "lines", 0}, *none[] = {0};
__attribute__((noinline)) void work(void) { for (long i = 0; i < 5000000; i++) sum += i; }
int main(void) { pid_t child; int ends[2]; char sign; BODY }
"""
WORK = 5_000_000 * 6  # instructions


@pytest.fixture(autouse=True)
def _own_cache(tmp_path, monkeypatch):
    monkeypatch.setenv("XDG_CACHE_HOME", str(tmp_path / "cache"))
    monkeypatch.chdir(tmp_path)


def counted(folder, body, build="cc -O1 -o solve solve.c"):
    for name, text in (program(build=build) | {"solve.c": LAUNCHER.replace("BODY", body)}).items():
        (folder / name).write_text(text)
    settings = {"plugins": folder / "solver.yaml", "measure": "instructions", "report": False, "fresh": True}
    return harness.run(SPEC, out=folder / "out", **settings).runs.iloc[0]


@pytest.mark.parametrize(
    "body",
    [
        "work(); execv(words[0], words);",
        "work(); execve(words[0], words, none);",
        "if (!fork()) { work(); execv(words[0], words); } wait(0);",
        "work(); if (!vfork()) execv(words[0], words); wait(0);",
        "work(); posix_spawn(&child, words[0], 0, 0, words, none); wait(0);",
        'work(); return system("cat lines");',
        'if (!getenv("AGAIN")) { work(); putenv("AGAIN=1"); execl("./solve", "./solve", NULL); }'
        "if (!fork()) _exit(0); wait(0); execv(words[0], words);",
    ],
    ids=["exec", "no variables", "fork", "vfork", "spawn", "system", "twice"],
)
def test_work_around_an_exec_is_counted_once(tmp_path, body):
    assert WORK <= counted(tmp_path, body).instructions < 1.2 * WORK


KILLS = "pipe(ends); if (!(child = fork())) { work(); write(ends[1], &sign, 1); pause(); } read(ends[0], &sign, 1);"


def test_a_child_that_is_asked_to_end_is_counted(tmp_path):
    assert counted(tmp_path, KILLS + "kill(child, SIGTERM); wait(0); execv(words[0], words);").instructions >= WORK


def test_a_killed_child_gives_no_count_and_no_pass(tmp_path):
    source = LAUNCHER.replace("BODY", KILLS + "kill(child, SIGKILL); wait(0); execv(words[0], words);")
    repo = repo_of(tmp_path / "repo", program() | {"solve.c": source.replace("5000000", "50")}, {"solve.c": source})
    flags = ["--repo", repo.path, "--plugin", "solver.yaml", "--spec", write_spec(tmp_path, **SPEC)]
    for command in ["regress", "HEAD~1"], ["history", "HEAD~1..HEAD"], ["bisect", "HEAD~1", "HEAD"]:
        done = vuza_here(*command, *flags, "--measure", "instructions,memory")
        assert done.returncode == 2 and "was killed" in done.stderr


def test_a_users_settings_of_valgrind_change_no_count(tmp_path, monkeypatch):
    (tmp_path / ".valgrindrc").write_text("--callgrind:toggle-collect=printf\n")
    monkeypatch.setenv("HOME", str(tmp_path))
    monkeypatch.setenv("VALGRIND_OPTS", "--collect-atstart=no")
    assert counted(tmp_path, "work(); execv(words[0], words);").instructions >= WORK


def test_a_program_that_a_python_method_starts_is_counted_without_the_warm_up(tmp_path):
    counted(tmp_path, "work();")
    finish = (
        f"import subprocess\ndef finish(rows, log):\n    subprocess.run('{tmp_path}/solve', env={{}})\n    return rows"
    )
    (tmp_path / "method.py").write_text(PLUGIN.replace(" if rhythm.n > 18 else rows", ""))
    counts = []
    for text in finish.replace("subprocess.run", "dict").replace("'" + str(tmp_path) + "/solve', ", ""), finish:
        (tmp_path / "helper.py").write_text(text)
        found = harness.run(SPEC, out="python", plugins="method.py", measure="instructions", report=False)
        counts.append(found.runs.instructions[0])
    assert WORK <= counts[1] - counts[0] < 1.2 * WORK


def test_go_is_told_not_to_preempt_by_signals(tmp_path):
    body = 'if (getenv("VALGRIND_LIB") || getenv("LD_PRELOAD")) if (getenv("GODEBUG")) work(); execv(words[0], words);'
    assert counted(tmp_path, body).instructions >= WORK


def test_an_instruction_that_valgrind_lacks_is_named_with_its_cure(tmp_path):
    avx512 = 'if (getenv("LD_PRELOAD")) __asm__(".byte 0x62, 0xf1, 0x7d, 0x48, 0xef, 0xc0"); execv(words[0], words);'
    run = counted(tmp_path, avx512)
    assert run.status == "ok" and "could not be counted" in run.message and "-march=native" in run.message


def test_debugging_information_that_valgrind_cannot_read_is_named_with_its_cure():
    assert "-gdwarf-4" in valgrind.trouble_in(b"### unhandled dwarf2 abbrev form code 0x25\n")


def test_an_inlined_function_counts_as_its_caller_in_memory(tmp_path):
    def version(megabytes):
        files = program(megabytes=megabytes, build="cc -O1 -g -fno-builtin -o solve solve.c")
        inlined = "static inline __attribute__((always_inline)) char *table"
        return files | {"solve.c": files["solve.c"].replace("__attribute__((noinline)) char *table", inlined)}

    repo = repo_of(tmp_path / "repo", version(10), version(40))
    found = harness.regress("HEAD~1", repo=repo.path, plugins="solver.yaml", spec=SPEC, measure="memory")
    assert [row[0::5] for row in where_table(found.where).rows] == [["main", "+30.0 MB"]]


COUNTS_STEPS = """
import ast, sys, types
from collections import defaultdict
from contextlib import contextmanager
tree = ast.parse(open(sys.argv[1]).read())
classes = [node for node in tree.body if getattr(node, "name", "") in ("_Tally", "BytecodeCounter")]
Watcher, owner_of = object, lambda frame: frame.f_code.co_name
exec(compile(ast.Module(ast.parse("from __future__ import annotations").body + classes, []), "", "exec"))
def work():
    for _ in range(1000):
        pass
counter = BytecodeCounter()
with counter.watching():
    work()
print(int(counter._costs["work"]))
"""


def other_pythons():
    found = {python.parent.parent.name: python for python in Path.home().glob(".pyenv/versions/3.1[1-9]*/bin/python")}
    return [sys.executable, *found.values()]


@pytest.mark.parametrize("python", other_pythons(), ids=lambda path: Path(path).parent.parent.name)
def test_steps_are_counted_on_every_python(python):
    source = Path(valgrind.__file__).with_name("python_profiles.py")
    assert int(subprocess.check_output([python, "-c", COUNTS_STEPS, source])) >= 2000

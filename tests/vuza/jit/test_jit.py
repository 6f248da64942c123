"""The two ways to run a kernel agree, and the cache is neither stale nor needed."""

import os
import pickle
import subprocess
import sys
import zipfile
from concurrent.futures import ThreadPoolExecutor
from itertools import product
from pathlib import Path
from typing import NamedTuple

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from vuza.jit import kernel
from vuza.jit.compiled import MISMATCH
from vuza.jit.words import LANES, SLACK, lowest, overlay, popcount, reversed_bits, store_positions, store_word

ROOT = Path(__file__).parents[3]

ANSWERS = """
import sys, vuza
from vuza.jit import dispatch
from vuza.notation.printing import Printer
dispatch._Process.allowance = dispatch._STEPS_BEFORE_COMPILING = int(sys.argv[1])
for n, text in (72, "8I_3 + 18I_2"), (144, "16I_3 + 18I_2"), (14, "0 7"), (72, "0 1 4 7 13 24 28 37 43 48 49 52"):
    print(vuza.count(text, n), vuza.decide(text, n))
    for up_to in "translation", "affine":
        for block in vuza.complement_blocks(text, n, up_to=up_to):
            print(Printer(n, "csv").lines(block).tobytes())
print(vuza.census_of(72), dispatch.interpreting())
"""


def python(code, *arguments, **options):
    done = subprocess.run(
        [sys.executable, "-W", "error", "-c", code, *map(str, arguments)], capture_output=True, text=True, **options
    )
    assert done.returncode == 0, done.stderr
    return done


def test_answers_and_their_order_do_not_depend_on_where_compiled_code_takes_over():
    never, *others = (python(ANSWERS, steps).stdout for steps in (10**9, 0, 2_000, 40_000))
    assert never.endswith("True\n") and others == [never.replace("True\n", "False\n")] * 3


@kernel
def operations(word, positions, text):
    store_positions(positions, 1, word, 128)
    store_word(text, 3, word)
    return lowest(word), popcount(word), reversed_bits(word)


@given(st.integers(0, 2**64 - 1))
def test_each_operation_on_words_in_python_and_compiled(word):
    results = []
    for function in (operations, operations.__wrapped__):
        positions, text = np.zeros(65 + SLACK, dtype=np.uint16), np.zeros(12, dtype=np.uint8)
        results.append(
            (function(np.uint64(word), positions, text), list(positions[: 1 + word.bit_count()]), list(text))
        )
    assert results[0] == results[1]


@kernel
def overlaid(ring, starts, words, once, twice):
    overlay(ring, starts, len(starts), words, once, twice)


@given(st.integers(1, 20), st.lists(st.integers(0, 639), max_size=6), st.integers(0, 1000))
def test_overlay_in_python_and_compiled(words, starts, seed):
    ring = np.random.default_rng(seed).integers(0, 2**64, 10 + words + LANES, dtype=np.uint64)
    results = []
    for function in (overlaid, overlaid.__wrapped__):
        once, twice = np.ones((2, words + LANES - 1), dtype=np.uint64)
        function(ring, np.array(starts, dtype=np.int32), words, once, twice)
        results.append((list(once[:words]), list(twice[:words])))
    assert results[0] == results[1]


HELPER = "from vuza.jit import helper\nSTEP = {}\n@helper\ndef moved(x):\n    return x {} STEP\n"
KERNEL = "from vuza.jit import kernel\nfrom part import moved\n@kernel\ndef answer(x):\n    return moved(x)\n"
ASK = (
    "import logging, vuza.jit, whole; logging.basicConfig(level=20); vuza.jit.always_compile(); print(whole.answer(10))"
)


@pytest.fixture
def ask(tmp_path):
    (tmp_path / "whole.py").write_text(KERNEL)
    (tmp_path / "part.py").write_text(HELPER.format(1, "+"))
    plain = {key: value for key, value in os.environ.items() if key != "NUMBA_CACHE_DIR"} | {
        "PYTHONDONTWRITEBYTECODE": "1"
    }

    def run(code=ASK, **env):
        done = python(code, cwd=tmp_path, env=plain | env)
        return done.stdout.strip(), done.stderr.count("compiling"), "No cache folder" in done.stderr

    return run


def test_the_cache_notices_a_change_in_another_file_and_survives_damage(tmp_path, ask):
    assert [ask(), ask()] == [("11", True, False), ("11", False, False)]
    for step, sign, expected in (2, "+", "12"), (2, "-", "8"):
        (tmp_path / "part.py").write_text(HELPER.format(step, sign))
        assert ask() == (expected, True, False)
    (file,) = (tmp_path / "__pycache__").glob("*.kernel")  # the stale ones are gone
    whole = file.read_bytes()
    for damaged in b"", whole[:-40], whole[:900] + bytes([whole[900] ^ 1]) + whole[901:]:
        file.write_bytes(damaged)
        assert [ask(), ask()] == [("8", 1, False), ("8", 0, False)]


def test_two_processes_that_need_a_new_kernel_compile_it_once(tmp_path, ask):
    with ThreadPoolExecutor(2) as pool:
        answers = list(pool.map(ask, [ASK + "; import sys; print('numba' in sys.modules)"] * 2))
    assert sorted(output.split() for output, _, _ in answers) == [["11", "False"], ["11", "True"]]
    assert not list(tmp_path.rglob("*.lock"))


def test_a_cached_kernel_runs_without_numba(ask):
    program = f"{ASK}; import sys; print('numba' in sys.modules)"
    assert [ask(program)[0], ask(program)[0]] == ["11\nTrue", "11\nFalse"]


READ_ONLY = """
import pathlib
write = pathlib.Path.write_bytes
def guarded(path, content):  # root could write in spite of any permissions
    if path.parent.name == "__pycache__":
        raise PermissionError
    return write(path, content)
pathlib.Path.write_bytes = guarded
"""


def test_an_install_that_cannot_be_written_serves_its_kernels_and_new_ones_go_to_the_user(tmp_path, ask):
    user = {"XDG_CACHE_HOME": str(tmp_path / "user"), "HOME": str(tmp_path / "user")}
    assert [ask(**user), ask(READ_ONLY + ASK, **user)] == [("11", 1, False), ("11", 0, False)]
    assert not (tmp_path / "user").exists()
    (tmp_path / "part.py").write_text(HELPER.format(2, "+"))
    assert [ask(READ_ONLY + ASK, **user) for _ in range(2)] == [("12", 1, False), ("12", 0, False)]
    assert len(list((tmp_path / "user").rglob("*.kernel"))) == 1


class Pair(NamedTuple):
    rows: np.ndarray
    flag: bool


@kernel
def corner(pair, number):
    if number == 13:
        raise ValueError
    return pair.rows[1, 0] + number if pair.flag else pair.rows[0, 1] + number


def test_the_entry_tells_every_signature_apart_and_keeps_no_reference():
    rows = np.arange(12, dtype=np.int32).reshape(3, 4)
    frozen = rows.copy()
    frozen.flags.writeable = False
    variants = [rows, rows.astype(np.uint8), rows[:, ::2], rows.T, frozen, pickle.loads(pickle.dumps(rows))]
    for variant, flag, number in [*product(variants, (True, False), (5, np.int32(-7)))] * 2:
        assert corner(Pair(variant, flag), number) == int(variant[1, 0] if flag else variant[0, 1]) + number
    references = sys.getrefcount(rows), sys.getrefcount(MISMATCH)
    for _ in range(100):
        corner(Pair(rows, True), 1)
    assert (sys.getrefcount(rows), sys.getrefcount(MISMATCH)) == references


def test_what_a_kernel_cannot_take_or_do_is_an_exception():
    pair = Pair(np.zeros((2, 2), dtype=np.int32), True)
    for number, error in (2**70, OverflowError), ("1", TypeError), (13, RuntimeError):
        with pytest.raises(error):
            corner(pair, number)
    assert corner(pair, 1) == 1


def test_a_kernel_that_needs_numbas_runtime_still_runs(tmp_path, ask):
    (tmp_path / "whole.py").write_text(KERNEL.replace("    return", "    print(x)\n    return"))
    assert ask()[0] == "10\n11" and not list(tmp_path.rglob("*.kernel"))


def test_the_cache_of_another_processor_is_not_taken_as_warm(ask):
    guess = "import whole, vuza.jit.cache as c; print(c.is_cached(whole.answer.__wrapped__))"
    assert ask()[0] == "11" and [ask(guess)[0], ask(guess, NUMBA_CPU_NAME="generic")[0]] == ["True", "False"]


def test_with_numbas_compiler_turned_off():
    program = """
import vuza, vuza.jit
vuza.jit.always_compile()
print(vuza.count("8I_3 + 18I_2", 72), len(list(vuza.complements("8I_3 + 18I_2", 72))))
print(vuza.methods.registry.create("split").availability().problem)
"""
    answers, problem = python(program, env=os.environ | {"NUMBA_DISABLE_JIT": "1"}).stdout.splitlines()
    assert answers == "6 6" and "NUMBA_DISABLE_JIT" in problem


def test_a_kernel_that_is_imported_from_a_zip_file(tmp_path, ask):
    with zipfile.ZipFile(tmp_path / "all.zip", "w") as archive:
        for file in [*ROOT.glob("vuza/**/*.py"), *ROOT.glob("fillout/*.py")]:
            archive.write(file, file.relative_to(ROOT))
        for name in "whole.py", "part.py":
            archive.write(tmp_path / name, name)
            (tmp_path / name).unlink()
    inside = {"PYTHONPATH": str(tmp_path / "all.zip"), "XDG_CACHE_HOME": str(tmp_path / "cache")}
    program = f"{ASK}; assert '.zip' in vuza.__file__"
    assert [ask(program, **inside), ask(program, **inside)] == [("11", 1, False), ("11", 0, False)]


def test_no_writable_cache_folder(tmp_path, ask):
    (tmp_path / "__pycache__").write_text("a file where the folder should be, as root can write anywhere else")
    nowhere = {"XDG_CACHE_HOME": os.devnull, "HOME": os.devnull}
    assert ask(**nowhere) == ("11", 1, True)
    (tmp_path / "copy_of_compiled.py").write_text((ROOT / "fillout/compiled.py").read_text())
    assert ask("import copy_of_compiled as c; print(c.Search(4, [0, 2]).n)", **nowhere)[0] == "4"


def test_kernels_that_were_compiled_with_other_settings_have_other_names():
    program = [sys.executable, "-c", "from vuza.jit.source import machine_name; print(machine_name())"]
    names = [subprocess.check_output(program, env=os.environ | more) for more in ({}, {}, {"NUMBA_OPT": "0"})]
    assert names[0] == names[1] != names[2]

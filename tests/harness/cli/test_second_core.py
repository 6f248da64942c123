"""The process that compiles beside a command."""

import subprocess
import sys

import pytest

from tests.support import kernels_loaded_by, wait_until
from vuza.cores import usable_cores

COMMAND = """
import psutil, sys
from harness.cli.common.second_core import second_core
from vuza.jit import always_compile, kernel

@kernel
def twice(x):
    return 2 * x

always_compile()
with second_core():
    twice(1)
    print(len(psutil.Process().children()), flush=True)
    sys.stdin.read()
print(len(psutil.Process().children()))
"""


@pytest.mark.skipif(usable_cores() < 2, reason="needs two cores")
def test_it_starts_only_on_an_empty_cache_and_ends_with_the_command_however_that_ends(tmp_path, family):
    (tmp_path / "command.py").write_text(COMMAND)

    def start(cache):
        family.env["NUMBA_CACHE_DIR"] = str(tmp_path / cache)
        return family.start(sys.executable, tmp_path / "command.py", stdin=subprocess.PIPE, stdout=subprocess.PIPE)

    assert [start("kept").communicate()[0].split() for _ in range(2)] == [["1", "0"], ["0", "0"]]
    with start("killed") as command:
        assert command.stdout.readline() == "1\n"
        command.kill()
    wait_until(lambda: not family.alive())
    assert not list((tmp_path / "killed").rglob("*_assemble*"))  # it did not just finish its work


def test_it_compiles_the_signatures_that_a_listing_loads_but_not_the_module_in_hand():
    listing = kernels_loaded_by(
        "vuza.jit.always_compile()\n"
        "for block in vuza.complement_blocks('8I_3 + 18I_2', 72): vuza.kernels.Printer(72, 'onsets').lines(block)"
    )
    beside = kernels_loaded_by("vuza.kernels.compile_listing_without('vuza.methods.split.forms')")
    assert beside < listing and {line.split()[1] for line in listing - beside} == {"_assemble", "_recipes"}

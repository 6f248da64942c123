"""A plug-in's own modules are part of it."""

import os
import sys

import pytest

from harness.solvers.plugins import activated, read_plugin
from tests.support import Z72, rows, vuza_here, write_spec
from vuza.methods.registry import REGISTRY

PLUGIN = """
import importlib, pathlib, sys, vuza
{top}

class Mine(vuza.Method):
    def classes(self, rhythm, up_to, log):
        {inside}
        log.record(nodes=helper.NODES)
        yield from vuza.complement_blocks(rhythm, up_to=up_to, method="fillout", verify=False)

vuza.register("mine", Mine)
"""
OWN_FOLDER = "sys.path.insert(0, str(pathlib.Path(__file__).parent / 'lib'))"


@pytest.mark.parametrize(
    ("top", "inside", "file"),
    [
        ("import helper", "", "helper.py"),
        ("", "from between import helper", "helper.py"),
        ("", "helper = importlib.import_module('helper')", "helper.py"),
        ("from lib import helper", "", "lib/helper.py"),
        (OWN_FOLDER, "import helper", "lib/helper.py"),
    ],
    ids=["plain", "lazy and indirect", "by name", "from a folder", "through sys.path"],
)
def test_a_resumed_run_notices_a_changed_module(tmp_path, top, inside, file):
    (tmp_path / "lib").mkdir()
    (tmp_path / "mine.py").write_text(PLUGIN.format(top=top, inside=inside))
    (tmp_path / "between.py").write_text("import helper")
    spec = write_spec(tmp_path, methods="mine", instances=Z72)
    command = ["run", spec, "--plugin", tmp_path / "mine.py", "--no-report", "--out", tmp_path / "out"]
    for nodes in (1, 2):
        (tmp_path / file).write_text(f"NODES = {nodes}")
        os.utime(tmp_path / file, (0, 0))  # with the same size and time, Python would trust stale bytecode
        assert vuza_here(*command).returncode == 0
        assert [row["nodes"] for row in rows(tmp_path / "out")] == [str(nodes)]
    (tmp_path / "unrelated.py").write_text("raise SystemExit")
    assert "stored already" in vuza_here(*command).stderr


def test_a_plugin_in_a_package_leaves_no_trace_in_the_program(tmp_path):
    (package := tmp_path / "mine").mkdir()
    for name, text in (
        ("__init__", ""),
        ("helper", ""),
        ("plugin", PLUGIN.format(top="from . import helper", inside="")),
    ):
        (package / f"{name}.py").write_text(text)
    before = dict(REGISTRY), list(sys.meta_path)
    with activated([read_plugin(package / "plugin.py")]):
        assert "mine" in REGISTRY and "mine.helper" in sys.modules
    assert before == (REGISTRY, sys.meta_path) and "mine.helper" not in sys.modules
    assert not list(tmp_path.rglob("*.pyc"))


def test_a_plugin_may_have_the_name_of_the_library_that_it_wraps(tmp_path):
    (tmp_path / "numpy.py").write_text(PLUGIN.format(top="from numpy import array", inside=""))
    assert "mine" in vuza_here("methods", "--plugin", tmp_path / "numpy.py").stdout

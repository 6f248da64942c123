"""What a run inherits from the server that it is forked from."""

import json

import pytest

import harness
from tests.support import Z72, rows, vuza, write_spec

TELLS_ITS_SERVER = """
import os, vuza

class Mine(vuza.Method):
    def classes(self, rhythm, up_to, log):
        log.record(server=os.getppid())
        yield from vuza.complement_blocks(rhythm, up_to=up_to, method="fillout", verify=False)

vuza.register("mine", Mine)
"""


def test_each_of_the_first_repeats_has_a_server_of_its_own(tmp_path):
    (tmp_path / "mine.py").write_text(TELLS_ITS_SERVER)
    spec = {"methods": "mine", "instances": [Z72, {"n": 4, "rhythm": [0, 2]}], "repeat": 3}
    runs = harness.run(spec, tmp_path / "out", plugins=tmp_path / "mine.py", report=False).runs
    servers = [json.loads(counters)["server"] for counters in runs.counters]
    assert servers[::2] == servers[1::2]
    assert len(set(servers)) == 3


KERNEL = """
import {module}

@{decorator}
def twice(x):
    return 2 * x
"""
WITH_A_KERNEL = """
import vuza
from installed import twice

class Mine(vuza.Method):
    def decide(self, rhythm, log):
        twice(1)
        return vuza.Decision(vuza.Rhythm(4, [0, 1]))

    def classes(self, rhythm, up_to, log): ...

vuza.register("mine", Mine)
"""


@pytest.mark.parametrize(
    ("module", "decorator"),
    [("vuza.jit; vuza.jit.always_compile(); import os", "vuza.jit.kernel"), ("numba", "numba.njit(cache=True)")],
)
def test_compiling_adds_nothing_to_the_memory_of_a_run(tmp_path, monkeypatch, module, decorator):
    (tmp_path / "mine.py").write_text(WITH_A_KERNEL)
    (site := tmp_path / "site").mkdir()
    (site / "installed.py").write_text(KERNEL.format(module=module, decorator=decorator))
    monkeypatch.setenv("PYTHONPATH", str(site), prepend=":")
    spec = write_spec(tmp_path, methods="mine", instances={"n": 4, "rhythm": [0, 2]}, task="decide")
    for out in "cold", "warm":
        vuza("run", spec, "--plugin", tmp_path / "mine.py", "--out", tmp_path / out, "--no-report")
    cold, warm = (float(rows(tmp_path / out)[0]["peak_rss_mb"]) for out in ("cold", "warm"))
    assert {file.suffix for file in site.glob("__pycache__/*")} & {".kernel", ".nbc"}
    assert cold < 1.1 * warm

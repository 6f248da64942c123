"""What a run inherits from the server that it is forked from."""

import json
import os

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


def test_compiling_adds_nothing_to_the_memory_of_a_run(tmp_path):
    spec, empty_cache = write_spec(tmp_path, methods="fillout-jit", instances=Z72, task="decide"), tmp_path / "kernels"
    environment = os.environ | {"NUMBA_CACHE_DIR": str(empty_cache)}
    for out in "cold", "warm":
        vuza("run", spec, "--out", tmp_path / out, "--no-report", env=environment)
    cold, warm = (float(rows(tmp_path / out)[0]["peak_rss_mb"]) for out in ("cold", "warm"))
    assert any(empty_cache.rglob("*.kernel"))
    assert cold < 1.1 * warm

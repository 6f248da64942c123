"""Plug-ins that do what ordinary Python programs do, and options that must reach them as they were written."""

import json
import tracemalloc

import pytest

import harness
from tests.support import Z72, rows, vuza, vuza_here, write_spec
from vuza import InputError

PLUGIN = """
import dataclasses, multiprocessing, os, time, typing
import numpy as np
import vuza

{top}

def square(x):
    return x * x

@dataclasses.dataclass(frozen=True)
class Mine(vuza.Method):
    tune: dict = dataclasses.field(default_factory=dict)
    names: dict[str, str] = dataclasses.field(default_factory=dict)
    order: tuple[int, ...] = ()
    anything: typing.Any = None

    def prepare(self, task):
        {prepare}

    def classes(self, rhythm, up_to, log):
        found = np.concatenate(list(vuza.complement_blocks(rhythm, up_to=up_to, method="fillout", verify=False)))
        {search}
        yield found

vuza.register("mine", Mine)
"""
SPEC = {"methods": "mine", "instances": Z72, "up_to": "translation"}


def plugin(folder, top="", prepare="pass", search=""):
    (folder / "mine.py").write_text(PLUGIN.format(top=top, prepare=prepare, search=search))
    return folder / "mine.py"


def run(folder, file, *flags, **spec):
    done = vuza_here(
        "run", write_spec(folder, **SPEC | spec), "--plugin", file, "--out", folder / "out", "--no-report", *flags
    )
    assert (folder / "out").exists(), done.stderr
    return rows(folder / "out")


def test_a_claimed_count_does_not_replace_the_classes_and_counters_are_kept(tmp_path):
    file = plugin(tmp_path, search="found = found[:1]; log.record(counted=6, backtracks=12)")
    (row,) = run(tmp_path, file, instances=Z72 | {"expect": {"translation_classes": 6}})
    assert (row["translation_classes"], row["check"], row["counters"]) == ("1", "mismatch", '{"backtracks": 12}')


def test_a_negative_count_is_an_error(tmp_path):
    file = plugin(tmp_path, prepare="pass\n\n    def count(self, *_):\n        return -1")
    assert run(tmp_path, file, task="count")[0]["status"] == "error"


def test_values_inside_an_option_keep_their_types(tmp_path):
    options = {"tune": {"depth": 3, "more": [0.5, None], "presolve": False, "word": "3"}, "anything": 7}
    file = plugin(tmp_path, search="log.record(seen=repr((self.tune, self.anything, self.names)))")
    (tmp_path / "mine.yaml").write_text(
        f"instances: {json.dumps(Z72)}\n"
        "methods: {name: mine, tune: {presolve: false, depth: 3, word: '3', more: [0.5, null]},"
        " anything: 7, names: {a: 007}}"
    )
    as_dict = {"instances": Z72, "methods": {"name": "mine", "names": {"a": "007"}} | options}
    for number, spec in enumerate([tmp_path / "mine.yaml", as_dict]):
        counters = harness.run(spec, tmp_path / str(number), plugins=file, report=False).runs.counters[0]
        assert json.loads(counters)["seen"] == repr((options["tune"], 7, {"a": "007"}))


def test_a_label_with_a_comma_is_selected_and_an_unknown_method_that_is_not_selected_does_no_harm(tmp_path):
    methods = [{"name": "mine", "grid": {"order": [[1, 2], [2, 1]]}}, "somebody-elses"]
    found = run(tmp_path, plugin(tmp_path), "--method", "mine[order=(1, 2)],split", methods=methods)
    assert [row["method"] for row in found] == ["mine[order=(1, 2)]", "split"]
    assert len(run(tmp_path, plugin(tmp_path), "--without", "somebody-elses", methods=methods)) == 3


@pytest.mark.parametrize("start", ["spawn", "forkserver"])
def test_a_process_pool_works_without_fork(tmp_path, start):
    search = f"with multiprocessing.get_context({start!r}).Pool(1) as pool: assert pool.map(square, [3]) == [9]"
    assert run(tmp_path, plugin(tmp_path, search=search), timeout=60)[0]["status"] == "ok"


def test_what_a_plugin_does_as_it_loads_stays_its_own(tmp_path):
    (tmp_path / "elsewhere").mkdir()
    top = f"os.chdir({str(tmp_path / 'elsewhere')!r}); print('hello'); os.system('echo from a shell')"
    file = plugin(tmp_path, top=top, prepare="print('preparing')")
    assert (
        vuza(
            "run", write_spec(tmp_path, **SPEC), "--plugin", file, "--out", "out", "--no-report", cwd=tmp_path
        ).returncode
        == 0
    )
    assert "preparing" in (tmp_path / "out/logs" / rows(tmp_path / "out")[0]["log"]).read_text()
    assert json.loads((tmp_path / "out/manifest.json").read_text())["methods"]["mine"]["licence"] == "not stated"
    assert json.loads(vuza("count", 72, "0 8 16 18 26 34", "--plugin", file, "--json").stdout)


def test_a_plugin_that_hangs_as_it_loads_is_given_up(tmp_path, monkeypatch):
    monkeypatch.setenv("VUZA_IMPORT_SECONDS", "0.5")
    with pytest.raises(InputError, match=r"takes more than 0\.5 s"):
        harness.run(SPEC, tmp_path / "out", plugins=plugin(tmp_path, top="time.sleep(100)"))


@pytest.mark.parametrize("where", ["argument", "spec"])
def test_millions_of_seeds_are_refused_before_they_fill_the_memory(tmp_path, where):
    seeds, spec = {"seeds": range(5_000_000)}, SPEC | {"methods": "split"}
    tracemalloc.start()
    try:
        with pytest.raises(InputError, match="limit"):
            harness.run(spec | seeds, tmp_path) if where == "spec" else harness.run(spec, tmp_path, **seeds)
        assert tracemalloc.get_traced_memory()[1] < 50e6
    finally:
        tracemalloc.stop()


CHATTY = """
import ctypes, os, vuza

class Chatty(vuza.Method):
    def classes(self, rhythm, up_to, log):
        print("from Python")
        ctypes.CDLL(None).puts(b"from C")
        os.system("echo from a child")
        yield from vuza.complement_blocks(rhythm, up_to=up_to)

vuza.register("chatty", Chatty)
"""


@pytest.mark.parametrize("command", ["count", "complements", "decide"])
def test_what_a_plugin_prints_while_it_searches_stays_out_of_the_answer(tmp_path, command):
    (tmp_path / "chatty.py").write_text(CHATTY)
    done = vuza(command, 4, "0,2", "--plugin", tmp_path / "chatty.py", "--method", "chatty")
    assert done.stdout == {"count": "1\n", "complements": "0 1\n", "decide": "yes: 0 1\n"}[command]
    assert sorted(done.stderr.splitlines()) == ["from C", "from Python", "from a child"]

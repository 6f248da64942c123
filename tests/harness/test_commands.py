"""The single queries, as a user types them."""

import json
import os
import signal
import subprocess
from importlib import metadata

import mido
import pytest
from click.testing import CliRunner

import vuza as library
from harness.cli import command
from tests import oracle
from tests.support import VUZA, vuza

Z72 = ["72", "{0,8,16}+{0,18}"]
VAST = ["900", "{0,18}+{0,100,200}"]


def printed(*arguments):
    result = CliRunner().invoke(command, list(map(str, arguments)), catch_exceptions=False)
    assert result.exit_code == 0, result.output
    return result.stdout


@pytest.mark.parametrize("style", ["onsets", "intervals", "grid", "csv"])
def test_complements_in_each_format(style):
    found = [library.as_rhythm(line, 72) for line in printed("complements", *Z72, "--format", style).splitlines()]
    assert len(set(found)) == 6 and all(oracle.tiles(72, oracle.Z72, b) for b in found)


def test_complements_as_json_with_limits_and_methods():
    def listed(*arguments):
        return json.loads(printed("complements", *arguments, "--format", "json"))

    assert sorted(listed(*Z72, "--method", "SAT")) == sorted(listed(*Z72))
    assert len(listed(*Z72, "--up-to", "affine", "--method", "fillout")) == 2
    assert len(listed(*VAST, "--limit", 1000, "--threads", 2)) == 1000
    assert listed(6, "0,1") == []


def test_count_and_decide():
    assert [printed("count", *Z72, *flags) for flags in ([], ["--up-to", "affine"], ["--all"])] == [
        "6\n",
        "2\n",
        "1296\n",
    ]
    assert json.loads(printed("count", *Z72, "--json"))["count"] == 6
    yes, no = (json.loads(printed("decide", *case, "--json")) for case in (Z72, (6, "0,1")))
    assert yes["aperiodic_complement"] is True and oracle.tiles(72, oracle.Z72, yes["witness"])
    assert (no["aperiodic_complement"], no["witness"]) == (False, None)
    assert "no proof" in printed("decide", 4, "0,2", "--method", "csa-cpsat", "--option", "formulation=paper")


def test_a_count_of_any_length():
    done = vuza("count", 40_000, "0,20000", "--all")
    assert int(done.stdout) == 2**20_000


def test_info():
    info = json.loads(printed("info", *Z72, "0 1 4 7 13 24 28 37 43 48 49 52", "--json"))
    assert [info[key] for key in ("onsets", "aperiodic", "R", "S", "t1", "t2", "vuza_period")] == [
        list(oracle.Z72), True, [3, 4, 6, 12, 24, 36], [3, 4], True, True, True,
    ]  # fmt: skip
    assert info["pair"]["vuza_canon"] and oracle.tiles(72, oracle.Z72, info["standard_complement"])
    assert "the second has period 3" in printed("info", 12, "0,1,2", "0,3,6,9")
    assert "beat 9 is never struck" in printed("info", 12, "0,1,2", "0,3,6")
    assert "lacks {12, 36}" in printed("info", 6300, "{0,2,4,5,6,7,8,10,12} + {0,350}")
    tile = printed("construct", 272_250, "--tile", "2,3,25,11")
    assert json.loads(printed("info", 272_250, tile, "--json"))["S"] == [2, 3, 11, 25]


def test_methods_reports_versions():
    assert metadata.version("ortools") in json.loads(printed("methods", "--json"))["csa-cpsat"]["version"]
    assert "licence: " in printed("methods")


@pytest.mark.parametrize("name", command.commands)
def test_every_help_has_an_example(name):
    assert f"  vuza {name}" in printed(name, "--help")


@pytest.mark.parametrize("arguments", [["--help"], ["info", *Z72]])
def test_help_and_info_load_nothing_heavy(arguments):
    done = vuza(*arguments, env=os.environ | {"PYTHONPROFILEIMPORTTIME": "1"})
    loaded = {line.split("|")[-1].strip().split(".")[0] for line in done.stderr.splitlines()}
    assert "numpy" in loaded
    assert not loaded & {"numba", "pandas", "matplotlib", "gurobipy", "ortools", "highspy", "pysat", "scipy"}


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        (["count", 12, "1,2,9"], "ambiguous"),
        (["count", 10**12, "0"], "limit of 2,000,000"),
        (["count", "twelve", "0"], "not a valid integer"),
        (["complements", 10**6, "0,1", "--method", "csa-highs"], "limit"),
        (["render", 12, "0,1,2", "0,1,2,3", "--out", "a.png"], "beat 1 is struck twice"),
        (["render", 12, "0,1,2", "--out", "a.gif"], ".png, .svg, .pdf or .mid"),
        (["run", "tabel2"], "did you mean 'table2'"),
        (["run", "smoke", "--only", "r1-A"], "did you mean 'r01-A'"),
        (["report", "."], "not a results folder"),
    ],
)
def test_bad_input_exits_2(tmp_path, arguments, cause):
    done = vuza(*arguments, cwd=tmp_path)
    assert (done.returncode, done.stdout) == (2, "")
    assert cause in done.stderr and "Traceback" not in done.stderr
    assert not list(tmp_path.iterdir())


@pytest.mark.parametrize(
    ("package", "arguments"),
    [
        ("python-sat", ["decide", 4, "0,2", "--method", "sat"]),
        ("mido", ["render", 4, "0,2", "0,1", "--out", "a.mid"]),
        ("distributed", ["run", "smoke", "--scheduler", "tcp://127.0.0.1:1"]),
    ],
)
def test_a_missing_extra_is_named_with_its_command(monkeypatch, tmp_path, package, arguments):
    def missing(name):
        raise metadata.PackageNotFoundError(name)

    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(metadata, "version", missing)
    with pytest.raises(library.VuzaError, match=f"the extra '.*' is missing.*pip install {package}"):
        printed(*arguments)


@pytest.mark.parametrize("method", ["sat", "csa-highs", "split"])
def test_a_query_that_is_cut_short_says_so_and_exits_1(method):
    done = vuza("complements", *VAST, "--method", method, "--timeout", 0.3, "--format", "json")
    assert done.returncode == 1 and "INCOMPLETE" in done.stderr
    with pytest.raises(json.JSONDecodeError):
        json.loads(done.stdout)


@pytest.mark.parametrize("ending", ["pipe", "interrupt"])
def test_a_closed_pipe_and_ctrl_c_end_without_a_traceback(family, ending):
    process = family.start(*VUZA, "complements", *VAST, "--threads", 2, stdout=subprocess.PIPE)
    assert len(process.stdout.readline().split()) == 150
    if ending == "pipe":
        process.stdout.close()
        assert (process.wait(20), process.stderr.read()) == (0, "")
    else:
        process.send_signal(signal.SIGINT)
        assert process.wait(2) == 130 and "INCOMPLETE" in process.stderr.read()


@pytest.mark.parametrize(("n", "rhythm", "voices"), [(*Z72, 12), (120, "0,1,2", 40), (1, "0", 1)])
def test_midi_strikes_every_beat_exactly_once(tmp_path, n, rhythm, voices):
    printed("render", n, rhythm, "--out", tmp_path / "canon.mid")
    file, beats = mido.MidiFile(tmp_path / "canon.mid"), []
    for track in file.tracks:
        now = 0
        for message in track:
            now += message.time
            beats += [4 * now / file.ticks_per_beat] * (message.type == "note_on")
    assert sorted(beats) == list(range(int(n))) and len(file.tracks) == voices


@pytest.mark.parametrize(
    ("kind", "view", "start"), [("png", "both", b"\x89PNG"), ("svg", "score", b"<?xml"), ("pdf", "wheel", b"%PDF")]
)
def test_pictures(tmp_path, kind, view, start):
    printed("render", *Z72, "--view", view, "--out", tmp_path / f"canon.{kind}")
    assert (tmp_path / f"canon.{kind}").read_bytes().startswith(start)

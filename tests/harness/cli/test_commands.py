"""The single queries, as a user types them."""

import json
import os
import re
import signal
import subprocess
import sys
from importlib import metadata

import mido
import pytest
from click.testing import CliRunner

import vuza as library
from harness.cli import command
from harness.spec.load import load_spec
from tests import oracle
from tests.support import FAULTY, VUZA, vuza, vuza_here
from vuza.census import by_factors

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
    assert "no proof" in printed("decide", 4, "0,2", "--method", "csa-cpsat", "--option", "formulation=Paper")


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


def test_info_on_the_integers():
    answer = json.loads(printed("info", "Z", "0,1,8,9", "--json"))
    assert [answer[key] for key in ("tiles", "least_period", "S", "t1", "t2")] == [True, 16, [2, 16], True, True]
    assert oracle.tiles(16, [0, 1, 8, 9], answer["complement"])
    in_cycle = printed("info", 12, "0,1,8,9")
    assert "does not tile in Z_12" in in_cycle and "tiles Z, with least period 16" in in_cycle
    assert "tiles Z" not in printed("info", 12, "0,1,3") + printed("info", 16, "0,1,8,9")


def test_each_takes_the_output_of_other_commands():
    standard = printed("construct", 180)
    assert vuza("count", 180, "-", "--each", input=standard).stdout.split() == ["96", "2052", "281232", "1800", "120"]
    for style in ("onsets", "intervals", "grid", "csv", "json"):
        members = printed("census", 72, "--family", "2.8.9-1", "--format", style)
        assert printed("count", 72, members, "--each") == "3\n" * 6
    back = printed("complements", 72, printed("complements", *Z72), "--each")
    assert printed("decide", 72, back, "--each").count("yes: ") == 18
    for n in (8, "Z"):
        assert [
            json.loads(line)["tiles"] for line in printed("info", n, "0 1\n0 1 3", "--each", "--json").splitlines()
        ] == [True, False]


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "cp1252"])
def test_each_names_a_bad_line_and_keeps_the_answers_before_it(tmp_path, encoding):
    (tmp_path / "tiles.txt").write_bytes("0\u00a04\r\n\r\n# café\r\n0 12\r\n{0,4\r\n0 4\r\n".encode(encoding))
    done = vuza_here("count", 8, "@tiles.txt", "--each", cwd=tmp_path)
    assert (done.returncode, done.stdout) == (2, "2\n2\n")
    assert "line 4: onsets reduced" in done.stderr and "error: line 5: the brackets do not pair up" in done.stderr


def test_periodic():
    assert printed("complements", 8, "0,1", "--periodic") == "0 2 4 6\n"
    assert (
        printed("count", 12, "0,6", "--periodic", "--method", "fillout")
        == printed("count", 12, "0,6", "--periodic")
        == "6\n"
    )
    assert printed("decide", 12, "0,1,2", "--periodic") == "yes: 0 3 6 9\n"
    assert printed("decide", 12, "0,1,3", "--periodic").startswith("no: ")


def test_census():
    answer = json.loads(printed("census", 72, "--json"))
    assert [answer[key] for key in ("n", "rhythms", "canons", "complete")] == [72, 9, 18, True]
    first, second = answer["families"]
    assert list(first)[:7] == [
        "id",
        "S",
        "size",
        "translation_classes",
        "affine_classes",
        "representative",
        "tiles_with",
    ]
    assert first["tiles_with"] == [second["id"]] and oracle.tiles(72, first["representative"], second["representative"])
    assert json.loads(vuza("census", 72, "--json").stdout) == answer  # in another process, on interpreted kernels
    assert [json.loads(printed("census", 30, "--json"))[key] for key in ("rhythms", "canons", "families")] == [0, 0, []]
    assert "refereed" in printed("census", 72) and "no Vuza canon" in printed("census", 1)


@pytest.mark.parametrize("flags", [[], ["--json"]])
def test_a_census_that_is_cut_short_names_its_open_splits_and_no_total(flags):
    done = vuza("census", 840, "--timeout", 0.2, *flags)
    assert done.returncode == 1 and "INCOMPLETE" in done.stderr
    if flags:
        answer = json.loads(done.stdout)
        assert (
            answer["canons"] is answer["rhythms"] is None
            and {"S_A": [3, 5], "S_B": [2, 4, 7, 8]} in answer["open_splits"]
        )
    else:
        assert "{3,5}|{2,4,7,8}" in done.stdout and "up to translation, form" not in done.stdout


def test_by_r_yields_every_row_of_table_2():
    spec, found = load_spec("table2"), {}
    for n in {instance.n for instance in spec.instances}:
        for row in json.loads(printed("census", n, "--by-R", "--json"))["rows"]:
            found[frozenset({tuple(row["R_A"]), tuple(row["R_B"])})] = {
                tuple(row[f"R_{s}"]): row[f"{s}s"] for s in "AB"
            }
    counts = []
    for pair in spec.tables[0].rows:
        factors = [
            library.cyclotomic_facts(i.rhythm, i.n).R
            for i in (spec.by_id[pair.Bs.instance], spec.by_id[pair.As.instance])
        ]
        counts.append([found[frozenset(factors)][own] for own in factors])
    assert len(counts) == 16
    assert counts[5:10] == [
        [[6, 2], [12, 1]],
        [[6, 2], [312, 9]],
        [[12, 2], [6, 1]],
        [[48, 7], [6, 1]],
        [[12, 2], [156, 9]],
    ]


def test_by_r_says_what_it_leaves_unsplit(monkeypatch):
    monkeypatch.setattr(by_factors, "MOST_CLASSES", 1000)
    answer = json.loads(printed("census", 144, "--by-R", "--json"))
    assert answer["unsplit"] == ["2.4.9.16-1"] and len(answer["rows"]) == 7
    assert "Left unsplit" in printed("census", 144, "--by-R")


def test_methods_reports_versions():
    assert metadata.version("ortools") in json.loads(printed("methods", "--json"))["csa-cpsat"]["version"]
    assert "licence: " in printed("methods")


@pytest.mark.parametrize("name", command.commands)
def test_every_help_has_an_example(name):
    assert f"  vuza {name}" in printed(name, "--help")


@pytest.mark.parametrize(
    "arguments", [["--help"], *([name, *Z72] for name in ("info", "count", "decide", "complements"))]
)
def test_small_questions_load_nothing_heavy_and_compile_nothing(tmp_path, arguments):
    done = vuza(*arguments, env=os.environ | {"PYTHONPROFILEIMPORTTIME": "1", "NUMBA_CACHE_DIR": str(tmp_path)})
    loaded = {line.split("|")[-1].strip().split(".")[0] for line in done.stderr.splitlines()}
    assert done.returncode == 0 and "numpy" in loaded
    heavy = {"numba", "llvmlite", "sympy", "pydantic", "tqdm", "pandas", "matplotlib", "scipy"}
    assert not loaded & {*heavy, "gurobipy", "ortools", "highspy", "pysat"}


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
        (["count", 12, "0,6", "--all", "--up-to", "translation"], "use --periodic"),
        (["info", "Y", "0"], "nor Z"),
        (["info", "Z", "0,1 mod 4"], "about the integers"),
        (["census", 5040], "limit of 5,000"),
        (["census", 72, "--limit", 3], "goes with --family"),
        (["census", 72, "--family", "3.4-7"], "no family"),
        (["report", "."], "not a results folder"),
    ],
)
def test_bad_input_exits_2(tmp_path, arguments, cause):
    done = vuza_here(*arguments, cwd=tmp_path)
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


def test_another_broken_pipe_is_no_success(family):
    program = """
import os, sys, vuza.methods.split.method as method
from harness.cli import main

def count(*_):
    reader, writer = os.pipe()
    os.close(reader)
    os.write(writer, b"lost")

method.Split.count, sys.argv = count, ["vuza", "count", "72", "0,8,16,18,26,34"]
main()
"""
    process = family.start(sys.executable, "-c", program, stdout=subprocess.PIPE)
    assert process.wait(20) == 1 and "incomplete" in process.stderr.read()


@pytest.mark.parametrize(
    ("n", "rhythm", "voices"), [(*Z72, 12), (120, "0,1,2", 40), (122, "0,61", 61), (800, "0,400", 400), (1, "0", 1)]
)
def test_midi_strikes_every_beat_exactly_once(tmp_path, n, rhythm, voices):
    printed("render", n, rhythm, "--out", tmp_path / "canon.mid")
    file, beats, notes = mido.MidiFile(tmp_path / "canon.mid"), [], set()
    for track in file.tracks:
        now = 0
        for message in track:
            now += message.time
            beats += [4 * now / file.ticks_per_beat] * (message.type == "note_on")
            notes |= {(message.channel, message.note)} if message.type == "note_on" else set()
    assert sorted(beats) == list(range(int(n))) and len(file.tracks) == voices and len(notes) == min(voices, 300)
    played = [(m.type, m.channel, m.note) for m in mido.merge_tracks(file.tracks) if m.type.startswith("note")]
    assert played[1::2] == [("note_off", *note[1:]) for note in played[::2]]  # each note is ended by its own voice


@pytest.mark.parametrize(
    ("kind", "view", "start"), [("png", "both", b"\x89PNG"), ("svg", "score", b"<?xml"), ("pdf", "wheel", b"%PDF")]
)
def test_pictures(tmp_path, kind, view, start):
    printed("render", *Z72, "--view", view, "--out", tmp_path / f"canon.{kind}")
    assert (tmp_path / f"canon.{kind}").read_bytes().startswith(start)


@pytest.mark.parametrize("limit", [[], ["--timeout", 100]])
def test_a_plugins_own_timeout_error_is_not_taken_for_our_limit(limit):
    flags = ["--plugin", FAULTY, "--method", "faulty", "--option", "fault=own_timeout", *limit]
    done = vuza("count", 72, "0,8,16,18,26,34", *flags)
    assert (done.returncode, done.stderr) == (1, "vuza: error: the licence server is silent\n")


def test_help_lists_every_command_once_under_its_topic():
    topics = dict(re.findall(r"^(\S.*):\n((?:  .*\n)+)", vuza("--help").stdout, re.MULTILINE))
    named = {topic: re.findall(r"^  ([a-z]\w+) ", lines, re.MULTILINE) for topic, lines in topics.items()}
    assert sorted(name for names in named.values() for name in names) == sorted(command.commands)
    assert "count" in named["About a rhythm"] and "bisect" in named["Tracking regressions"]

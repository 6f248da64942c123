import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from harness.spec.load import load_spec
from vuza import InputError

CLEAN = """name: Übung
timeout: 600
repeat: 10
methods: [fillout]
instances:
  - id: "010"
    n: 72
    rhythm: [0, 8, 16, 18, 26, 34]
"""
RHYTHM = "[0, 8, 16, 18, 26, 34]"


@pytest.fixture(scope="module")
def load(tmp_path_factory):
    path = tmp_path_factory.mktemp("specs") / "spec.yaml"

    def load(content):
        path.write_bytes(content if isinstance(content, bytes) else content.encode())
        return load_spec(str(path)).model_dump()

    return load


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252"])
@pytest.mark.parametrize("newline", ["\n", "\r\n", "\r"])
def test_encodings_and_line_ends(load, encoding, newline):
    assert load(CLEAN.replace("\n", newline).encode(encoding)) == load(CLEAN)


@pytest.mark.parametrize(
    ("clean", "written"),
    [
        ("n: 72", "n:\u00a072"),
        ("[fillout]", "fillout"),
        ("[fillout]", "[FillOut]"),
        ("[fillout]", "{name: FILLOUT}"),
        ("  - id", "    id"),
        ("600", "10m"),
        ("600", "6e2"),
        ("600", "0600"),
        ("600", "10 minutes"),
        ("repeat: 10", "repeat: 010"),
        ('"010"', "010"),
        ("n: 72", "n: 072"),
        ("n: 72", "<<: {n: 72}"),
        (RHYTHM, "{0, 8, 16, 18, 26, 34}"),
        (RHYTHM, "{0,8,16,18,26,34}"),
        (RHYTHM, "[00, 08, 016, 018, 026, 034]"),
        (RHYTHM, "[0 8 16 18 26 34]"),
        (RHYTHM, "0,8,16,18,26,34"),
        (RHYTHM, "'{0,8,16} ⊕ {0,18}'"),
        (RHYTHM, "1+x^8+x^16+x^18+x^26+x^34"),
        (RHYTHM, "intervals:(8 8 2 8 8 38)"),
        (RHYTHM, "{intervals: [8, 8, 2, 8, 8, 38]}"),
        (RHYTHM, "".join("01"[beat in (0, 8, 16, 18, 26, 34)] for beat in range(72))),
    ],
)
def test_ways_of_writing(load, clean, written):
    assert load(CLEAN.replace(clean, written)) == load(CLEAN)


def test_a_rhythm_file_is_found_beside_the_spec(tmp_path):
    (tmp_path / "a.txt").write_text("0 8 16")
    (tmp_path / "spec.yaml").write_text(CLEAN.replace(RHYTHM, "'@a.txt'"))
    assert load_spec(str(tmp_path / "spec.yaml")).instances[0].rhythm == [0, 8, 16]


BOMB = "a0: &a0 [x, x]\n" + "".join(f"a{i}: &a{i} [{', '.join([f'*a{i - 1}'] * 9)}]\n" for i in range(1, 12))


@pytest.mark.parametrize(
    ("clean", "written", "message"),
    [
        ("timeout", "timout", "line 2: timout: unknown key; did you mean 'timeout'"),
        ("rhythm", "rythm", r"line 8: instances\[0\].rythm: unknown key; did you mean 'rhythm'"),
        ("repeat: 10", "repeat: 10\nrepeat: 2", "line 4: duplicate key 'repeat', first on line 3"),
        (RHYTHM, "[0]\n  - {id: '010', n: 4, rhythm: [0]}", "line 9: .*duplicate id '010'"),
        ("600", "-5", "line 2: timeout: must be positive"),
        ("600", "", "line 2: timeout: has no value"),
        ("600", ".inf", "line 2: timeout: '.inf' is not a time"),
        ("600", "1:30", "line 2: timeout: '1:30' could mean"),
        ("repeat: 10", "memory: -1", "line 3: memory: must be positive"),
        ("repeat: 10", "repeat: 0", "line 3: repeat: should be greater than or equal to 1"),
        ("repeat: 10", "repeat: 1000000000", "above the limit of 100,000"),
        ("repeat: 10", "task: list", "line 3: task: should be 'enumerate', 'count', 'decide' or 'census'"),
        ("n: 72", "n: 1:12", r"line 7: instances\[0\].n: '1:12' is not a whole number"),
        ("n: 72", "n: 99999999999", "line 7: .*limit"),
        ("    n: 72\n", "", r"line 6: instances\[0\].n: is required"),
        (RHYTHM, "[0, 1:30]", "line 8: .*cannot read ':'"),
        (RHYTHM, "[0, 72]", "line 8: .*0 and 72 collide"),
        (RHYTHM, "[30, 42]", "line 8: .*ambiguous"),
        (RHYTHM, "{0,8} + {0,18}", "line 8: .*single quotes"),
        ("    n: 72", "\tn: 72", "line 7: .*not tabs"),
        ("[fillout]", "[filout]", "line 4: .*did you mean 'fillout'"),
        ("[fillout]", "[fillout, Fillout]", "line 4: .*duplicate method"),
        ("[fillout]", "[{name: csa, formulation: best}]", "line 4: .*'exact' or 'paper'"),
        ("[fillout]", "[]", "line 4: methods: must not be empty"),
        ("repeat: 10", "plots: {kind: scatter, x: split}", "line 3: .*'split' is not in this spec"),
        ("Übung", "!!python/object/apply:os.getcwd []", "line 1: the YAML tag .* is not allowed"),
        ("Übung", "&loop [*loop]", "line 1: alias"),
        pytest.param("Übung", "[" * 5000, "line 1: .*nesting", id="nesting"),
        ("Übung", "[" * 25 + "]" * 25, "line 1: nesting is deeper"),
        pytest.param("name: Übung\n", BOMB, "aliases expanded", id="aliases"),
        pytest.param("Übung", "x" * 2_000_001, "larger than the limit", id="size"),
        pytest.param(CLEAN, "", "is empty", id="empty"),
        pytest.param(CLEAN, "- 1", "must be a mapping", id="list"),
    ],
)
def test_faults_are_named_with_file_line_and_cause(load, clean, written, message):
    with pytest.raises(InputError, match=f"spec.yaml.*{message}"):
        load(CLEAN.replace(clean, written))


def test_one_method_with_two_sets_of_options(load):
    spec = load(CLEAN.replace("[fillout]", "[csa, {name: csa, formulation: Paper}]"))
    assert [entry["label"] for entry in spec["methods"]] == [None, "csa[formulation=paper]"]


def test_sweeps(load):
    sweeps = (
        "{family: vuza, periods: {first: 100, last: 130}}, {family: coven-meyerowitz, S: {2, 9}, periods: [18, 20]}"
    )
    instances = load(f"methods: split\ninstances: [{sweeps}]")["instances"]
    assert [instance["n"] for instance in instances] == [108, 120, 120, 18]
    assert instances[0]["rhythm"] == [0, 12, 24, 27, 39, 51]
    with pytest.raises(InputError, match="no rhythm in any of these periods"):
        load("methods: split\ninstances: {family: vuza, periods: 60}")


@settings(max_examples=400)
@given(st.integers(0, len(CLEAN)), st.integers(0, 9), st.text(alphabet="[]{}:,-&*!?|>'\"\n #\t0a~<\0", max_size=6))
def test_any_damage_gives_a_spec_or_a_clear_error(load, position, length, junk):
    try:
        assert load(CLEAN[:position] + junk + CLEAN[position + length :])["instances"]
    except InputError as error:
        assert "spec.yaml" in str(error)

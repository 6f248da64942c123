"""`regress` times what a change can reach, and all of that."""

import shutil
from types import SimpleNamespace

import pytest

import harness
from harness.analysis.measures import MEMORY, TIME
from harness.revisions.repository import Repository
from harness.tracking.regress import unreached_in_vuza
from tests.programs import LINES
from tests.repositories import PLUGIN, Repo, helper, program, repo_of
from tests.support import ROOT, Z72, rows, vuza, write_spec
from vuza.methods.registry import REGISTRY

SPEC = {"methods": "mine", "instances": Z72, "up_to": "translation"}
ALL = "".join(f"{line}\n" for line in LINES)
METHODS = {"fillout", "fillout-jit", "split", "csa-cpsat", "csa-highs"}


@pytest.fixture(autouse=True)
def _own_cache(tmp_path, monkeypatch):
    monkeypatch.setenv("XDG_CACHE_HOME", str(tmp_path / "cache"))
    monkeypatch.chdir(tmp_path)


@pytest.fixture
def clone(tmp_path):
    for package in "vuza", "fillout", "harness":
        shutil.copytree(ROOT / package, tmp_path / "clone" / package)
    return repo_of(tmp_path / "clone", {".gitignore": "__pycache__\n", "README.md": ""})


def append(file, text):
    with file.open("a") as opened:
        opened.write(text)


def reached(repo, measure=TIME):
    def planned(name):
        return SimpleNamespace(method=name, job=SimpleNamespace(setup=SimpleNamespace(method=name, task="enumerate")))

    offers = {name: SimpleNamespace(modules=[base.__module__ for base in REGISTRY[name].__mro__]) for name in METHODS}
    new = SimpleNamespace(labels=frozenset(METHODS), plan=SimpleNamespace(runs=list(map(planned, METHODS))))
    new.catalogue, repository = SimpleNamespace(methods=offers), Repository(repo.path)
    return METHODS - unreached_in_vuza(repository, repository.commit("HEAD"), new, [measure])


@pytest.mark.parametrize(
    ("file", "text", "expected"),
    [
        ("README.md", "More.", set()),
        ("fillout/search.py", "# a remark\n", set()),
        ("fillout/search.py", "X = 1\n", {"fillout", "fillout-jit"}),
        ("vuza/methods/split/search.py", "X = 1\n", {"split"}),
        ("vuza/methods/csa/highs.py", "X = 1\n", {"csa-cpsat", "csa-highs"}),
        ("vuza/algebra/classes.py", "X = 1\n", METHODS),
        ("vuza/__init__.py", "X = 1\n", METHODS),
        ("vuza/table.bin", "data", METHODS),
    ],
)
def test_what_a_change_in_vuza_reaches(clone, file, text, expected):
    append(clone.path / file, text)
    assert reached(clone) == expected


def test_a_change_that_git_is_told_to_overlook_counts_and_any_change_counts_for_memory(clone):
    clone.git("update-index", "--assume-unchanged", "fillout/search.py")
    assert reached(clone, MEMORY) == set()
    append(clone.path / "fillout/search.py", "X = 1\n")
    assert (reached(clone), reached(clone, MEMORY)) == ({"fillout", "fillout-jit"}, METHODS)


def test_only_the_reached_methods_of_vuza_are_timed(clone, tmp_path):
    spec, out = write_spec(tmp_path, methods=["fillout", "split"], instances=Z72), tmp_path / "out"
    done = vuza("regress", "HEAD", "--spec", spec, "--out", out, "--strict", cwd=clone.path)
    assert done.returncode == 0 and done.stdout.startswith("Both sides are the same code")
    assert [row["method"] for row in rows(out / "checked")] == ["fillout", "split"]
    append(clone.path / "fillout/search.py", "X = 1\n")
    vuza(
        "regress",
        "HEAD",
        "--spec",
        spec,
        "--out",
        out,
        "--measure",
        "cpu",
        "--repeat",
        1,
        "--max-repeat",
        1,
        cwd=clone.path,
    )
    found = {side: [row["method"] for row in rows(out / side)] for side in ("base", "new", "checked")}
    assert found == {"base": ["fillout"], "new": ["fillout"], "checked": ["split"]}


def regress(repo, plugin="solver.yaml", **settings):
    return harness.regress("HEAD~1", repo=repo.path, plugins=plugin, spec=SPEC, measure="memory", repeat=1, **settings)


@pytest.mark.parametrize(
    ("plugin", "files"),
    [("solver.yaml", program()), ("method.py", {"method.py": PLUGIN, "helper.py": helper()})],
    ids=["C", "Python"],
)
def test_a_plug_in_whose_readme_has_changed_is_not_timed(tmp_path, plugin, files):
    found = regress(repo_of(tmp_path / "repo", files | {"README.md": "A"}, {"README.md": "B"}), plugin)
    assert found.finding.startswith("Both sides are the same code") and not found.undecided


def test_the_same_code_does_not_pass_with_a_wrong_answer(tmp_path):
    found = regress(repo_of(tmp_path / "repo", program() | {"lines": LINES[0]}, {"README.md": "B"}))
    assert "wrong answer" in found.regressions[0] and "the same code" in found.regressions[0]


@pytest.mark.parametrize(
    ("script", "change"),
    [
        ("cat lines; cat README.md >&2", {"README.md": "B"}),
        ("cat lines; test -e slow || true", {"slow": ""}),
        ("cat lines; ls data >&2", {"data/more": ""}),
        ("cat lines; if [ $1 = 72 ]; then sleep 0.6; test -e slow || true; fi", {"slow": ""}),
    ],
    ids=["a file", "a file that appears", "a listing", "in a long search"],
)
def test_whatever_a_program_looks_at_is_a_part_of_it(tmp_path, script, change):
    files = {"solver.yaml": "name: mine\nrun: sh solve.sh {n} {onsets}\n", "solve.sh": script, "lines": ALL}
    found = regress(repo_of(tmp_path / "repo", files | {"README.md": "A", "data/one": ""}, change))
    assert [row["kind"] for row in found.rows] == ["same"]


def test_an_option_that_a_change_adds_and_sets_is_compared_with_its_base(tmp_path):
    repo = Repo(tmp_path / "repo")
    repo.commit({"method.py": PLUGIN, "helper.py": helper()})
    with_option = (
        "import dataclasses\n@dataclasses.dataclass(frozen=True)\nclass Mine(vuza.Method):\n    depth: int = 1\n"
    )
    repo.commit(
        {"method.py": PLUGIN.replace("class Mine(vuza.Method):\n", with_option), "helper.py": helper(result="rows[1:]")}
    )
    spec = SPEC | {"methods": [{"name": "mine", "depth": 3}]}
    found = harness.regress("HEAD~1", repo=repo.path, plugins="method.py", spec=spec, repeat=1)
    assert "the base was right" in found.regressions[0]

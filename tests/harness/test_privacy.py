"""Nothing that may be published holds a home folder, a user's name or the value of a variable."""

import pytest

from harness.privacy import Mask
from tests.programs import described, script
from tests.repositories import repo_of
from tests.support import Z72, vuza_here, write_spec

PRIVATE = ["quentin", "abc", "hunter2", "s3cr3t", "/home/ottilie"]
SAYS_ALL = "echo $0 $USER key=$LICENCE_KEY $OTHER $MY_TOKEN /home/ottilie/lib >&2; echo note $LICENCE_KEY; exit 3"


@pytest.fixture
def home(tmp_path, monkeypatch):
    (home := tmp_path / "quentin").mkdir()
    for name, value in {"HOME": home, "USER": "quentin", "LOGNAME": "quentin", "MY_TOKEN": "s3cr3t"}.items():
        monkeypatch.setenv(name, str(value))
    return home


def leaks_in(*places):
    files = [file for place in places for file in (place, *place.rglob("*")) if file.is_file()]
    texts = {file.name: file.read_text(errors="replace") for file in files if file.suffix not in (".png", ".pdf")}
    assert texts
    words = {
        name: set(text.replace("/", " /").replace("=", " ").replace('"', " ").split()) for name, text in texts.items()
    }
    return [
        (name, word) for name in texts for word in PRIVATE if word in (words[name] if word == "abc" else texts[name])
    ]


def test_a_results_folder_holds_nothing_private(home):
    command = f"env LICENCE_KEY=abc sh {home}/solve.sh {{table}}"
    file = script(
        home, SAYS_ALL, run=command, env={"OTHER": "hunter2"}, read={"note": "note (.*)"}, options={"table": ""}
    )
    methods = [{"name": "mine", "grid": {"table": [f"{home}/a", f"{home}/b"]}}, "fillout"]
    spec = write_spec(home, methods=methods, instances=Z72, plots=[])
    assert vuza_here("run", spec, "--plugin", file, "--out", home / "out").returncode == 1
    assert "~/solve.sh <user> key=<LICENCE_KEY>" in (home / "out/runs.csv").read_text()
    assert vuza_here("compare", home / "out", home / "out", "--markdown", home / "comment.md").returncode == 1
    assert leaks_in(home / "out", home / "comment.md") == []


def test_a_traceback_names_no_home(home):
    plugin = "import vuza\nclass M(vuza.Method):\n  def classes(*_): open(__file__ + '.x')\nvuza.register('mine', M)"
    (home / "mine.py").write_text(plugin)
    spec = write_spec(home, methods="mine", instances=Z72, plots=[])
    assert "~/mine.py.x" in vuza_here("run", spec, "--plugin", home / "mine.py", "--out", home / "out").stderr
    assert leaks_in(home / "out") == []


def test_a_history_holds_nothing_private(home):
    keys = {"run": "env LICENCE_KEY=abc sh solve.sh", "env": {"OTHER": "hunter2"}}
    good = {"solver.yaml": described(home, **keys).read_text(), "solve.sh": SAYS_ALL}
    broken = {"solver.yaml": described(home, **keys, build="LICENCE_KEY=abc sh solve.sh").read_text()}
    repo, spec = repo_of(home / "repo", good, broken), write_spec(home, methods="mine", instances=Z72)
    flags = ["--repo", repo.path, "--plugin", "solver.yaml", "--spec", spec, "--repeat", 1, "--out", home / "out"]
    vuza_here("history", "HEAD~1..HEAD", *flags, "--markdown", home / "comment.md")
    assert "does not build" in (home / "comment.md").read_text()
    assert leaks_in(home / "out", home / "comment.md") == []


def test_a_masked_path_is_found_again_and_other_text_stays(home):
    mask = Mask({"DATA": "/opt/tables", "THREADS": "1"})
    for path in f"{home}/x", "/scratch/quentin/x", "/opt/tables/x":
        assert mask.hide(path) != path
        assert mask.reveal(mask.hide(path)) == path
    assert mask.hide("1 root node, /opt/tables2") == "1 root node, /opt/tables2"

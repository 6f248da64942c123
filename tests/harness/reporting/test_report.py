import re
import shutil
import subprocess
from html.parser import HTMLParser

import pytest

import harness
from harness.analysis.checked_runs import Timing, answer
from harness.store.folder import read_folder
from harness.store.rows import Run
from tests.support import FAULTY, Z72, faulty, needs, rows, vuza, vuza_here, write_spec

NAMES = ["=1+1", "<script>alert(1)</script>", r"../../$\frac{a$ & 50% _x_ #|", "'quoted\", 音"]


class Page(HTMLParser):
    def __init__(self, html):
        super().__init__()
        self.tags, self.links, self.text = set(), [], []
        self.feed(html)

    def handle_starttag(self, tag, attributes):
        self.tags.add(tag)
        self.links += [value for name, value in attributes if name in ("src", "href")]

    def handle_data(self, data):
        self.text.append(data)


@pytest.fixture(scope="module")
def out(tmp_path_factory):
    folder = tmp_path_factory.mktemp("report")
    instances = [{"id": name, "n": 2 * k, "rhythm": [0, k]} for k, name in enumerate(NAMES, start=5)] + [Z72]
    methods = [{"name": "csa-cpsat", "label": r"_$\bad{$"}, faulty("drop"), faulty("hang")]
    spec = write_spec(folder, name="../<b>", methods=methods, instances=instances, timeout=1)
    assert vuza_here("run", spec, "--plugin", FAULTY, "--no-report", cwd=folder).returncode == 1
    moved = shutil.move(folder / "results/b", folder / "moved")
    spec.unlink()
    done = vuza("report", moved)
    assert done.returncode == 1 and "Traceback" not in done.stderr and "Warning" not in done.stderr
    return moved


def test_the_page_is_self_contained_with_disagreements_first(out):
    html = (out / "report.html").read_text()
    page = Page(html)
    assert len(page.links) == 3 and all(link.startswith("data:image/png") for link in page.links)
    assert html.index("1 is missing") < html.index("<table") < html.index("Provenance")
    assert "> 1" in page.text
    plots = {f"{name}.{kind}" for name in ("scatter", "cactus", "tail") for kind in ("png", "pdf")}
    assert {file.name for file in (out / "plots").iterdir()} == plots


def test_names_stay_text(out):
    page = Page((out / "report.html").read_text())
    assert set(NAMES) <= set(page.text) and "b" not in page.tags
    assert (out / "report.html").read_text().count("<script") == 2  # our data, and our code
    for name in ("runs.csv", "iterations.csv", "tables/summary.csv"):
        assert rows(out, name)[0]["instance"] == "'=1+1"
    stored = read_folder(out)
    assert {run.instance for run in stored.runs} == {*NAMES, "z72"}
    assert {(out / "solutions" / run.solutions).resolve().parent for run in stored.runs} == {out / "solutions"}
    assert r"\$\textbackslash{}frac\{a\$ \& 50\% \_x\_ \#\textbar{}" in (out / "tables/summary.tex").read_text()
    assert r"\<script>" in (out / "tables/summary.md").read_text()


@needs("pdflatex")
def test_the_latex_compiles_with_the_packages_that_it_names(out):
    packages = re.search(r"\\usepackage\{.*\}", (out / "tables/summary.tex").read_text())[0]
    source = rf"\documentclass{{article}}{packages}\begin{{document}}\input{{summary}}\end{{document}}"
    (out / "tables/main.tex").write_text(source)
    done = subprocess.run(["pdflatex", "-halt-on-error", "main"], cwd=out / "tables", capture_output=True, input=b"")
    assert done.returncode == 0, done.stdout[-800:]


@pytest.mark.parametrize(
    ("times", "text"),
    [
        ([1.0], "1.00"),
        ([3.0, 1.0, 2.0], "2.00 [1.00–3.00]"),
        ([1.0, 2.0, None], "2.00 [2 of 3 finished]"),
        ([1.0, None, None], "> 10"),
        ([], "not run"),
    ],
)
def test_times_show_median_spread_and_timeouts(times, text):
    runs = (Run("i", 4, "0", "m", 1, "ok" if t else "timeout", wall_s=t or 10.0, timeout_s=10) for t in times)
    assert str(Timing(tuple(runs))) == text


def test_counts_of_an_unfinished_run_show_as_lower_bounds():
    assert str(answer(Run("i", 4, "0", "m", 1, "timeout", 6, 2))) == "≥ 6 (≥ 2)"


def test_what_the_spec_no_longer_asks_for_is_removed_and_nothing_else(tmp_path):
    spec = {"methods": "fillout", "instances": Z72}
    harness.run(spec | {"tables": ["summary", "decisions"], "plots": "cactus"}, tmp_path)
    (tmp_path / "plots/mine.png").write_text("the user's own")
    (tmp_path / "tables/decisions.tex").write_text("edited by the user")
    harness.run(spec | {"plots": []}, tmp_path)
    left = {file.name for file in tmp_path.glob("*/*") if file.parent.name != "solutions"}
    ours = {"summary.csv", "summary.numbers.csv", "summary.md", "summary.tex", "machine.txt"}
    assert left == ours | {"mine.png", "decisions.tex"}


def test_a_report_is_drawn_again_only_if_something_has_changed(tmp_path):
    spec, out = write_spec(tmp_path, methods="split", instances=Z72, plots="cactus"), tmp_path / "out"

    def is_drawn(*flags):
        before = (out / "report.html").stat().st_mtime_ns if out.exists() else None
        assert vuza_here("run", spec, "--out", out, *flags).returncode == 0
        return (out / "report.html").stat().st_mtime_ns != before

    assert is_drawn() and not is_drawn() and is_drawn("--repeat", 2) and not is_drawn("--repeat", 2)
    (out / "plots/cactus.png").write_bytes(b"")
    assert is_drawn("--repeat", 2) and (out / "plots/cactus.png").read_bytes()
    write_spec(tmp_path, methods="split", instances=Z72, plots={"kind": "cactus", "title": "Another title"})
    assert is_drawn("--repeat", 2) and "Another title" in (out / "report.html").read_text()

"""The examples in the README and the docs run, and their links lead somewhere."""

import doctest
import os
import re
import subprocess
import sys
from dataclasses import fields
from pathlib import Path

import pytest

import vuza
from harness.store.rows import FamilyRow, RefutationRow, Run, Solve
from tests import oracle

ROOT = Path(__file__).parents[1]
PAGES = [*sorted(ROOT.glob("*.md")), *sorted((ROOT / "docs").glob("*.md"))]
BLOCK = re.compile(r'^```(\w+)(?: title="(.+)")?\n((?s:.*?))^```', re.MULTILINE)
RUNNABLE = [page for page in PAGES if re.search("^```(console|pycon)", page.read_text(), re.MULTILINE)]


@pytest.mark.parametrize("page", RUNNABLE, ids=lambda page: page.name)
def test_examples_print_what_the_page_shows(page, tmp_path, monkeypatch):
    """The blocks of a page run in order, in one folder. A block with a title is a file to save."""
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("PATH", str(Path(sys.executable).parent), prepend=os.pathsep)
    monkeypatch.setenv("GIT_CONFIG_GLOBAL", str(tmp_path / ".gitconfig"))
    Path(".gitconfig").write_text("[user]\nname = test\nemail = test@example.invalid\n")
    session = {}
    for language, title, body in BLOCK.findall(page.read_text()):
        if title:
            Path(title).write_text(body)
        elif language == "pycon":
            test = doctest.DocTestParser().get_doctest(body, session, page.name, str(page), 0)
            runner = doctest.DocTestRunner(optionflags=doctest.ELLIPSIS | doctest.NORMALIZE_WHITESPACE)
            assert runner.run(test, clear_globs=False).failed == 0
            session = test.globs
        elif language == "console":
            for example in re.split(r"^\$ ", body, flags=re.MULTILINE)[1:]:
                command, shown = example.split("\n", 1)
                done = subprocess.run(command.removeprefix(".venv/bin/"), shell=True, capture_output=True, text=True)
                assert done.returncode == 0, done.stderr
                assert doctest.OutputChecker().check_output(shown, done.stdout, doctest.ELLIPSIS), done.stdout


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_and_make_targets_exist(page):
    text = page.read_text()
    for path, anchor in re.findall(r"\]\((?!https?:)([^)#]*)#?([^)]*)\)", text):
        target = page.parent / path if path else page
        assert target.exists(), path
        if anchor:
            headings = re.findall(r"^#+ (.*)", target.read_text(), re.MULTILINE)
            assert anchor in [re.sub(r"[^\w -]", "", heading).lower().replace(" ", "-") for heading in headings]
    for target in set(re.findall(r"(?:^|`)make ([a-z][\w-]*)", text, re.MULTILINE)):
        command = ["make", "--dry-run", target, "BASE=main", "RANGE=main~1..main"]
        assert subprocess.run(command, cwd=ROOT, capture_output=True).returncode == 0


@pytest.mark.parametrize(("minor", "refused"), [(10, True), (11, False), (14, False), (15, True)])
def test_make_says_at_once_which_python_to_use(minor, refused):
    check = re.search(r"\$\(PYTHON\) -c '(.*)'", (ROOT / "Makefile").read_text())[1]
    done = subprocess.run(
        [sys.executable, "-c", f"import sys; sys.version_info = (3, {minor}, 0); {check}"], capture_output=True
    )
    assert (done.returncode, b"Python 3.11 to 3.14" in done.stderr) == (refused, refused)


def test_the_table_of_notations():
    table = (ROOT / "docs/rhythms.md").read_text().split("| Notation | Examples |")[1].split("\n\n")[0]
    assert {vuza.as_rhythm(text, 72).onsets for text in re.findall("`(.*?)`", table)} == {oracle.Z72}


def test_every_public_name_and_column_is_in_the_docs():
    api, results = ((ROOT / "docs" / name).read_text() for name in ("api.md", "results.md"))
    assert [name for name in vuza.__all__ if f"`{name}" not in api] == []
    assert [
        field.name
        for field in fields(Run) + fields(Solve) + fields(FamilyRow) + fields(RefutationRow)
        if f"`{field.name}`" not in results
    ] == []


def test_the_version_is_the_same_in_the_citation_and_the_changelog():
    assert f"\nversion: {vuza.__version__}\n" in (ROOT / "CITATION.cff").read_text()
    assert re.search("^## (.*)", (ROOT / "CHANGELOG.md").read_text(), re.MULTILINE)[1] == vuza.__version__

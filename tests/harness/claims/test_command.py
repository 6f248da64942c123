"""`vuza claims`: where it looks, what it prints, and how it ends."""

import json
import re
import shutil

import pytest

from tests.support import ROOT, vuza_here

REFERENCE = ROOT / "results/reference"


def verdicts(*arguments, cwd="."):
    done = vuza_here("claims", *arguments, "--json", cwd=cwd)
    assert done.returncode == 0, done.stderr
    return {claim["id"]: claim["verdict"] for claim in json.loads(done.stdout)["claims"]}


def test_what_we_publish_is_its_output_for_the_stored_runs(tmp_path):
    done = vuza_here("claims", REFERENCE, "--json", "--markdown", tmp_path / "table.md")
    assert (done.returncode, done.stdout) == (0, (REFERENCE / "claims.json").read_text())
    assert (tmp_path / "table.md").read_text() in (ROOT / "docs/reproduction.md").read_text()
    assert all(claim["verdict"] == claim["reference"] != "not run" for claim in json.loads(done.stdout)["claims"])


@pytest.mark.parametrize(
    ("place", "expected"),
    [("deep/er", "confirmed"), ("reference/table1", "not run"), ("table1/previous/old", "not run")],
)
def test_by_default_it_judges_the_readers_own_current_runs(place, expected, tmp_path):
    shutil.copytree(REFERENCE / "table1", tmp_path / "results" / place)
    assert verdicts(cwd=tmp_path)["table1"] == expected


def test_without_any_runs_it_says_what_to_do(tmp_path):
    done = vuza_here("claims", cwd=tmp_path)
    assert done.returncode == 0 and done.stdout.startswith("The paper's 8 claims: 8 not run. `make reproduce`")


def test_a_method_can_be_left_out_but_not_misspelt():
    assert verdicts(REFERENCE / "reversal")["csa-faster"] == "depends"
    assert verdicts(REFERENCE / "reversal", "--without", "fillout,fillout-jit")["csa-faster"] == "confirmed"
    done = vuza_here("claims", REFERENCE / "reversal", "--without", "filout")
    assert done.returncode == 2 and "fillout" in done.stderr


def test_a_wrong_run_is_named_and_exits_1(tmp_path):
    runs = shutil.copytree(REFERENCE / "table2", tmp_path / "table2") / "runs.csv"
    runs.write_text(re.sub(r"(?m)^(r01-A,.*,ok),6,2,", r"\1,7,2,", runs.read_text()))
    done = vuza_here("claims", tmp_path)
    assert done.returncode == 1 and re.search("WRONG: table2: .*r01-A", done.stderr)
    assert "Our stored runs give another verdict on counts" in " ".join(done.stdout.split())


def test_the_page_leads_from_each_verdict_to_an_exhibit(tmp_path):
    folders = [REFERENCE / name for name in ("table2", "table1", "master-problem", "tail-seeds")]
    assert vuza_here("claims", *folders, "--page", tmp_path / "claims.html").returncode == 0
    page = (tmp_path / "claims.html").read_text()
    boxes = re.findall(r'(?s)<section class="box" id=.*?</section>', page)
    links = [re.findall(r'href="#(.*?)"', box) for box in boxes]
    assert len(links) == 8 and all(links) and all(f'id="{link}"' in page for own in links for link in own)

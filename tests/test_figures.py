"""The headline figures of the README and the docs are those of the stored runs."""

import math

import pandas as pd
import pytest

from tests.support import ROOT

REFERENCE = ROOT / "results/reference"


def text_of(page):
    return " ".join((ROOT / page).read_text().split())


def shown(number, digits=2):
    return f"{float(f'{number:.{digits}g}'):g}"


def table(experiment, name, key):
    return pd.read_csv(REFERENCE / experiment / "tables" / f"{name}.numbers.csv", index_col=key)


def runs(experiment):
    return pd.read_csv(REFERENCE / experiment / "runs.csv", dtype={"instance": str})


def whole_table():
    return runs("fairness").groupby(["method", "seed"]).wall_s.sum().groupby("method").median()


def test_the_reversal():
    mean = table("reversal", "ladders", "rung")["mean (s)"]
    for page in "README.md", "docs/reproduction.md":
        assert f"solver SCIP is {shown(mean['fillout-textbook'] / mean['csa-scip'])} times as fast" in text_of(page)
        assert f" {shown(mean['fillout-textbook'] / mean['fillout'])} times as fast, and beats" in text_of(page)
    assert f"the CSA on SCIP {shown(mean['csa-scip'] / mean['fillout'])}-fold" in text_of("docs/reproduction.md")


@pytest.mark.parametrize(
    "method", ["csa-printed", "csa-exact", "csa-disjoint", "csa-anchored", "csa-pooled", "fillout-jit"]
)
def test_the_csa_against_fill_out(method):
    row = table("fairness", "fillout-against-csa", "against").loc[method]
    score = " / ".join(f"{row[f'wins / level / loses {side}']:g}" for side in ("wins", "level", "losses"))
    line = f"| {shown(row['geometric mean'])} | {score} | {shown(whole_table()[method])} s |"
    assert line in text_of("docs/reproduction.md")


def test_the_anchored_loop():
    rows = [table("anchored", solver, "against").iloc[0] for solver in ("cpsat", "scip", "highs")]
    for row in rows:
        line = f"{shown(row['geometric mean'], 3)} | {row.instances:g} | {row.timeouts:g} |"
        assert ("| at least " if row.timeouts else "| ") + line in text_of("docs/reproduction.md")
    assert f"at least {math.floor(min(row['geometric mean'] for row in rows))} times as fast" in text_of("README.md")
    anchored, fillout = map(shown, whole_table()[["csa-anchored", "fillout"]])
    assert f"{anchored} s for the whole table, where Fill-Out on bit sets takes {fillout} s" in text_of("README.md")
    assert set(runs("anchored").query("status == 'ok' or formulation == 'anchored'").referee) == {"confirmed"}


def test_the_candidates():
    every = runs("candidates")
    largest = every.query("method == 'anchored' and n == 27225").wall_s
    assert f"tries {every.instance.nunique()} [true candidates]" in text_of("docs/reproduction.md")
    times = f"in {shown(largest.median())} s and the slowest in {shown(largest.max())} s"
    assert times in text_of("docs/reproduction.md")


@pytest.mark.parametrize(
    ("part", "peer"),
    [("count", "ganak"), ("count", "ganak-hints"), ("enumerate", "xcover"), ("enumerate", "fillout-jit")],
)
def test_the_peers(part, peer):
    row = table(f"peers-{part}", "speedup", "against").loc[peer]
    line = f"| {row.instances - row.timeouts:g} of {row.instances:g} | {row['geometric mean']:.0f} "
    assert line in text_of("docs/performance.md")


def test_the_record():
    command, search = (table("peers-m4", name, "against").loc["m4"] for name in ("commands", "search-alone"))
    for row in command, search:
        assert f"| {shown(row.ratio)} ({shown(row.low)}–{shown(row.high)}) |" in text_of("docs/performance.md")
    alone = runs("peers-m4").query("method == 'split'").wall_s
    assert f"is {shown(command.ratio)} times as fast as our rebuild" in text_of("README.md")
    assert f"over the {command.instances:g} of {len(alone)} large" in text_of("README.md")
    assert f"the search alone takes {shown(alone.sum())} s" in text_of("README.md")


def test_the_census():
    files = REFERENCE.glob("census*/families.csv")
    periods = pd.concat(pd.read_csv(file, usecols=["n"]) for file in files).n
    assert f"{periods.nunique()} cycle lengths, whose rhythms fall into {len(periods):,} fam" in text_of("README.md")

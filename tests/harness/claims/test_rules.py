"""Each rule turns with its evidence. The runs are the stored ones, with made-up answers and times."""

from dataclasses import replace
from functools import cache

import pytest

from harness.claims.evidence import evidence_in
from harness.claims.paper import CLAIMS
from harness.store.folder import read_folder
from tests.support import ROOT

BY_ID = {claim.id: claim for claim in CLAIMS}
ALGORITHM = ("algorithm", "solver", "formulation", "options")
CUT_SHORT = {"status": "timeout", "lower_bound": True, "aperiodic_complement": None}


@cache
def stored(name):
    return read_folder(ROOT / "results/reference" / name)


def changed(folder, where=lambda run: True, **cells):
    return replace(folder, runs=[replace(run, **cells) if where(run) else run for run in folder.runs])


def judged(claim, *folders):
    return BY_ID[claim].judged_by(evidence_in(folders))


def verdict(claim, *folders):
    return judged(claim, *folders).verdict


@pytest.mark.parametrize("claim", BY_ID)
def test_a_claim_without_runs_names_the_command_that_makes_them(claim):
    found = judged(claim)
    assert found.verdict == "not run" and f"vuza run {BY_ID[claim].experiments[0]}" in found.evidence


@pytest.mark.parametrize("claim", [claim for claim in BY_ID if claim != "table1-t2"])  # that one is arithmetic
def test_runs_that_were_cut_short_support_nothing(claim):
    folders = [changed(stored(name), **CUT_SHORT) for name in BY_ID[claim].experiments]
    assert verdict(claim, *folders) == "inconclusive"


def test_another_rhythm_under_the_papers_names_is_no_evidence():
    folder = stored("table1")
    others = [one.model_copy(update={"rhythm": (0, 1)}) for one in folder.spec.instances]
    assert verdict("table1", replace(folder, spec=folder.spec.with_changes(instances=others))) == "not run"


def with_printed_counts(change):
    """The verdict on the stored counts, had the paper printed others."""
    evidence = evidence_in([stored("table2")])
    table = evidence.specs["table2"].tables[0]
    printed = [row.model_copy(update={"As": change(row, row.As), "Bs": change(row, row.Bs)}) for row in table.rows]
    spec = evidence.specs["table2"].with_changes(tables=[table.model_copy(update={"rows": printed})])
    return BY_ID["counts"].judged_by(replace(evidence, specs={"table2": spec})).verdict


def test_the_counts_are_judged_by_what_is_printed():
    mended = {"12 (9)": "12 (1)", "312 (1)": "312 (9)"}

    def exchanged(row, side):
        return side.model_copy(update={"printed": mended.get(side.printed, side.printed)})

    assert with_printed_counts(lambda row, side: side) == "corrected"
    assert with_printed_counts(exchanged) == "confirmed"
    assert with_printed_counts(lambda row, side: side.model_copy(update={"printed": "5 (5)"})) == "contradicted"


def test_a_wrong_count_corrects_nothing():
    found = judged("counts", changed(stored("table2"), lambda run: run.instance == "r01-A", translation_classes=7))
    assert found.verdict == "inconclusive" and "7 (2)" not in found.evidence


def test_the_master_problem_is_judged_by_what_it_loses():
    folder = stored("master-problem")
    assert verdict("master-problem", folder) == "corrected"
    unmended = changed(folder, lambda run: run.formulation == "exact", **CUT_SHORT)
    assert verdict("master-problem", unmended) == "contradicted"
    whole = [replace(run, method="printed", formulation="paper") for run in folder.runs if run.formulation == "exact"]
    assert verdict("master-problem", replace(folder, runs=whole)) == "confirmed"


def timed(on_lists, on_bits, csa=1.0):
    """`reversal`, with every search finished in these seconds."""
    folder = stored("reversal")
    seconds = {"fillout-textbook": on_lists, "fillout": on_bits, "csa-cpsat": csa}
    finished = [run for run in folder.runs if run.method == "fillout"]
    like = {run.method: run for run in folder.runs if run.status == "ok"}
    runs = [
        replace(run, method=method, wall_s=own, **{key: getattr(like[method], key) for key in ALGORITHM})
        for method, own in seconds.items()
        for run in finished
    ]
    return replace(folder, runs=runs)


@pytest.mark.parametrize(
    ("on_lists", "on_bits", "expected"),
    [(9, 3, "confirmed"), (9, 0.1, "depends"), (0.5, 0.1, "contradicted"), (1.1, 0.9, "inconclusive")],
)
def test_who_is_faster(on_lists, on_bits, expected):
    assert verdict("csa-faster", timed(on_lists, on_bits)) == expected


def test_one_lost_search_ends_the_claim_of_every_search():
    folder = changed(timed(9, 3), lambda run: (run.method, run.instance) == ("csa-cpsat", "r01-A"), wall_s=5)
    assert verdict("csa-faster", folder) == "depends"


def test_a_fast_csa_with_one_wrong_count_wins_nothing():
    def is_spoilt(run):
        return (run.method, run.instance) == ("csa-cpsat", "r01-A")

    assert verdict("csa-faster", changed(timed(9, 3), is_spoilt, translation_classes=7)) == "inconclusive"


@pytest.mark.parametrize(("is_bundled", "expected"), [(False, "confirmed"), (True, "contradicted")])
def test_gurobi_speaks_for_the_paper_only_under_a_full_licence(is_bundled, expected):
    folder = timed(0.5, 0.1)
    gurobi = {"method": "csa-gurobi", "algorithm": "csa-gurobi", "solver": "gurobi", "wall_s": 0.001}
    runs = [replace(run, **gurobi) for run in folder.runs if run.method == "csa-cpsat"]
    manifest = folder.manifest | {"methods": {"csa-gurobi": {"size_limited": is_bundled}}}
    found = judged("csa-faster", replace(folder, runs=folder.runs + runs, manifest=manifest))
    assert (found.verdict, "Gurobi" in found.evidence) == (expected, not is_bundled)


def linear(i):
    return 1 + i


def growing(plain, disjoint=linear):
    """`tail-seeds`, where the solve that finds class i takes so many seconds, and one that finds none takes none."""
    folder, solves, found = stored("tail-seeds"), [], {}
    for solve in folder.details.solves:
        law, i = disjoint if solve.method == "disjoint" else plain, found.get(solve.key, 0)
        found[solve.key] = i + (solve.outcome == "found")
        solves.append(replace(solve, solve_s=law(i) if solve.outcome == "found" else 0))
    return replace(folder, details=replace(folder.details, solves=solves))


@pytest.mark.parametrize(
    ("law", "tail", "exponential"),
    [
        (linear, "confirmed", "contradicted"),
        (lambda i: 1.03**i, "confirmed", "confirmed"),
        (lambda i: 1, "contradicted", "contradicted"),
        (lambda i: 1 if i < 90 else 3, "confirmed", "inconclusive"),
    ],
    ids=["line", "exponential", "flat", "step"],
)
def test_the_tail_and_its_law(law, tail, exponential):
    folder = growing(law)
    assert (verdict("tail", folder), verdict("exponential", folder)) == (tail, exponential)


def test_a_tail_in_some_runs_only_depends():
    assert verdict("tail", growing(lambda i: 1 if i < 140 else 9)) == "depends"  # the top rhythm has 136 classes


def test_a_true_exponential_with_a_wrong_count_supports_nothing():
    folder = changed(growing(lambda i: 1.03**i), lambda run: run.seed == 1, affine_classes=100)
    assert {verdict(claim, folder) for claim in ("tail", "exponential", "disjoint")} == {"inconclusive"}


def test_a_copy_of_a_folder_adds_no_runs():
    folder = growing(linear)
    assert judged("exponential", folder, folder).evidence == judged("exponential", folder).evidence


@pytest.mark.parametrize(
    ("disjoint", "expected"),
    [(lambda i: 1, "confirmed"), (lambda i: linear(i) / 5, "corrected"), (linear, "contradicted")],
    ids=["cured", "only faster", "no gain"],
)
def test_the_cure(disjoint, expected):
    assert verdict("disjoint", growing(linear, disjoint)) == expected


def test_table_1_needs_a_proof_for_each_rhythm():
    folder = stored("table1")
    assert verdict("table1", folder) == "confirmed"
    assert verdict("table1", changed(folder, lambda run: run.n == 1050, **CUT_SHORT)) == "inconclusive"
    assert verdict("table1", changed(folder, formulation="paper")) == "inconclusive"


def test_a_complement_contradicts_table_1():
    evidence = evidence_in([stored("table1")])
    (results,) = evidence.folders
    results.runs = [replace(run, aperiodic_complement=run.n == 2310) for run in results.runs]
    found = BY_ID["table1"].judged_by(evidence)
    assert found.verdict == "contradicted" and "Z_2310" in found.evidence


@pytest.mark.parametrize(("periods", "expected"), [({6300}, "confirmed"), ({6300, 1050}, "contradicted")])
def test_t2_is_computed_from_the_rhythms(periods, expected):
    evidence = evidence_in([stored("table1")])
    spec = evidence.specs["table1"]
    spec = spec.with_changes(instances=[one for one in spec.instances if one.n in periods])
    assert BY_ID["table1-t2"].judged_by(replace(evidence, specs={"table1": spec})).verdict == expected

"""The rules for the claims about answers. Each docstring is the rule in words, and is shown to the reader."""

from harness.analysis.algorithms import algorithms_of
from harness.analysis.table2 import counts_in, rows_of
from harness.claims.evidence import Evidence
from harness.claims.judgement import Judgement, listed, shown_in
from harness.formats.table import braces
from harness.spec.schema import TableSpec
from vuza import Rhythm, cyclotomic_facts


def counts(evidence: Evidence) -> Judgement:
    """Every printed count needs a finished run that is not in doubt. The claim is confirmed if all are equal, corrected
    if at most a quarter differ, and contradicted otherwise."""
    folders, table = evidence.of("table2"), (evidence.specs["table2"].tables or [])[0]
    every = [count for results in folders for count in counts_in(rows_of(results, table.rows))]
    known = {(count.row, count.side.instance): count for count in every if count.is_compared}
    differing, total = [count for count in known.values() if count.differs], 2 * len(table.rows)
    text = f"{len(known) - len(differing)} of the {total} counts are as printed."
    if differing:
        named = [f"{count.found} in place of {count.printed} in row {count.row}" for count in differing]
        text += f" Against our machine-read copy of the paper, the runs give {listed(named)}."
    exhibits = shown_in(folders, table)
    if len(known) < total:
        return Judgement("inconclusive", f"{text} {total - len(known)} lack a run that is whole and right.", exhibits)
    if not differing:
        return Judgement("confirmed", text, exhibits)
    return Judgement("corrected" if 4 * len(differing) <= total else "contradicted", text, exhibits)


def master_problem(evidence: Evidence) -> Judgement:
    """The referee compares what the printed model lists with the true classes. The claim is confirmed if it loses none
    on any rhythm of the experiment. If it loses some, the claim is corrected where the model without constraint (11)
    has them all, and contradicted where that is not shown."""
    folders = evidence.of("master-problem")
    runs = [run for one in folders for run in one.runs if run.status == "ok" and run.method not in one.disqualified]
    lossy = {run.instance: run for run in runs if run.formulation == "paper" and run.referee == "lossy"}
    whole, mended = (
        {run.instance for run in runs if run.formulation == formulation and run.referee == "confirmed"}
        for formulation in ("paper", "exact")
    )
    exhibits, total = shown_in(folders, TableSpec(kind="summary")), len(evidence.specs["master-problem"].instances)
    if not lossy:
        text = f"The printed model lists every class for {len(whole)} of the {total} rhythms, and is seen to lose none."
        return Judgement("confirmed" if len(whole) == total else "inconclusive", text, exhibits)
    losses = [
        f"{run.missing} of {(run.missing or 0) + (run.translation_classes or 0)} in Z_{run.n}" for run in lossy.values()
    ]
    text = f"The printed model loses translation classes: {listed(losses)}."
    if lossy.keys() <= mended:
        return Judgement("corrected", f"{text} With (12) to (14) in place of (11), it loses none of them.", exhibits)
    return Judgement("contradicted", text, exhibits)


def table1(evidence: Evidence) -> Judgement:
    """One verified aperiodic complement contradicts the claim. It is confirmed if each rhythm has a finished run that
    proves that there is none. An infeasible model with constraint (11) is no such proof."""
    folders, total = evidence.of("table1"), len(evidence.specs["table1"].instances)
    runs = [
        (run, algorithms[run.method].words)
        for results in folders
        for algorithms in [algorithms_of(results)]
        for run in results.runs
        if run.status == "ok" and run.method not in results.disqualified
    ]
    exhibits = shown_in(folders, TableSpec(kind="decisions"))
    if tiling := [f"Z_{run.n}" for run, _ in runs if run.aperiodic_complement]:
        return Judgement("contradicted", f"An aperiodic complement is found in {listed(tiling)}.", exhibits)
    proofs = [
        (run.instance, words)
        for run, words in runs
        if run.aperiodic_complement is False and run.formulation != "paper" and not run.is_unconfirmed
    ]
    refuted = len({instance for instance, _ in proofs})
    by = f", by {listed(words for _, words in proofs)}" if proofs else ""
    text = f"That there is none is proved for {refuted} of the {total} rhythms{by}."
    return Judgement("confirmed" if refuted == total else "inconclusive", text, exhibits)


def table1_t2(evidence: Evidence) -> Judgement:
    """(T2) is decided for each rhythm in exact arithmetic. One rhythm that satisfies it contradicts the claim."""
    facts = [(one.n, cyclotomic_facts(Rhythm(one.n, one.rhythm))) for one in evidence.specs["table1"].instances]
    failing = [f"Z_{n}, for want of the factors {braces(own.missing)}" for n, own in facts if not own.t2]
    text = f"(T2) fails for {len(failing)} of the {len(facts)} rhythms" + (
        f": in {listed(failing)}." if failing else "."
    )
    exhibits = shown_in(evidence.of("table1"), TableSpec(kind="decisions"))
    if holding := [f"Z_{n}" for n, own in facts if own.t2]:
        return Judgement("contradicted", f"{text} It holds in {listed(holding)}.", exhibits)
    return Judgement("confirmed", text, exhibits)

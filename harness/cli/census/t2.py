"""The command that proves (T2) for a period."""

import json
from contextlib import closing
from dataclasses import asdict

import click

import vuza
from harness.cli.common.options import SECONDS, THREADS, json_option
from harness.cli.common.progress import Progress

_WHY_OPEN = {
    "undecided": "undecided within the time limit",
    "feasible": "the program has a solution, which need not come from sets",
}


@click.command()
@click.argument("n", type=int)
@click.option("--timeout", type=SECONDS, metavar="S", help="Give up after this long: 600, 10m, 2h.")
@click.option("--threads", type=THREADS, default=1, metavar="T", help="Solve T cases at a time.  [default: 1]")
@json_option
def t2(n: int, timeout: float | None, threads: int, as_json: bool) -> int:
    """Prove that every tiling of N beats satisfies the condition (T2).

    That the census of a period misses no canon depends on this condition of Coven and Meyerowitz. The proof is an
    integer program, and trusts the solver CP-SAT. The exit code is 1 if (T2) is not proved, which is no counterexample.

    \b
    Examples:
      vuza t2 180
      vuza t2 900 --threads 2 --timeout 10m --json
    """
    with closing(Progress()) as progress:
        proof = vuza.prove_t2(n, timeout=timeout, threads=threads, progress=progress.show)
    cases = f"{len(proof.cases)} cases of Z_{n} and its divisors"
    if as_json:
        open_cases = [asdict(case) for case in proof.open_cases]
        click.echo(json.dumps({"n": n, "proved": proof.proved, "open_cases": open_cases} | asdict(proof)))
    elif proof:
        click.echo(f"Proved: every tiling of Z_{n} satisfies (T2).")
        click.echo(f"All {cases} are infeasible. This trusts {proof.solver}.")
    else:
        click.echo(f"Not proved, which is no counterexample. Of the {cases}, {len(proof.open_cases)} stay open:")
        for case in proof.open_cases:
            click.echo(f"  Z_{case.n}, S = {{{','.join(map(str, case.S))}}}: {_WHY_OPEN[case.outcome]}")
    return int(not proof)

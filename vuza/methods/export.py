"""The models that our methods solve, as files for any other solver."""

import tempfile
from contextlib import closing
from logging import WARNING
from pathlib import Path
from typing import Any

from vuza.algebra.rhythm import Rhythm
from vuza.errors import InputError
from vuza.logger import caution
from vuza.methods.csa.lp_format import lp_text
from vuza.methods.csa.method import PAPER_CAVEAT, AnyCsa
from vuza.methods.csa.model import Settings
from vuza.methods.interface import Log
from vuza.methods.registry import create
from vuza.methods.sat import Sat, encoding

_OPTIONS = {"lp": ["formulation", "objective"], "mps": ["formulation", "objective"], "cnf": []}
KINDS = tuple(_OPTIONS)


def model_text(rhythm: Rhythm, kind: str, options: dict[str, Any], method: str | None = None) -> str:
    if kind not in KINDS:
        raise InputError(f"a model can be written as {', '.join(KINDS)}, not as {kind!r}")
    if method is not None:
        if kind == "cnf":
            raise InputError("the model of a method can be written as lp or mps; cnf is always the SAT encoding")
        return _master_problem(rhythm, kind, method, options)
    if unknown := [option for option in options if option not in _OPTIONS[kind]]:
        known = " and ".join(_OPTIONS[kind]) or "none"
        raise InputError(f"the option {unknown[0]!r} does not change a model written as {kind}, which takes {known}")
    return _dimacs(rhythm) if kind == "cnf" else _master_problem(rhythm, kind, "csa-highs", options)


def _dimacs(rhythm: Rhythm) -> str:
    Sat().check_size(rhythm, "decide")
    lines, variables = [], rhythm.n
    for clause in encoding(rhythm):
        lines.append(" ".join(map(str, [*clause, 0])))
        variables = max(variables, *map(abs, clause))
    comment = (
        f"c Aperiodic complements B of a rhythm in Z_{rhythm.n}. For i < {rhythm.n}, variable i + 1 says: i is in B."
    )
    return "\n".join([comment, f"p cnf {variables} {len(lines)}", *lines, ""])


def _master_problem(rhythm: Rhythm, kind: str, name: str, options: dict[str, Any]) -> str:
    from vuza.methods.csa.highs import Backend

    if not isinstance(method := create(name, **options), AnyCsa):
        raise InputError(f"{name} has no model to export: it is no subclass of vuza.CSA")
    method.check_size(rhythm, "decide")
    if method.formulation == "paper":
        caution(PAPER_CAVEAT, WARNING)
    model = method.model(rhythm, None)
    if kind == "lp":
        return lp_text(model)
    with closing(Backend(model, Settings(), Log())) as backend, tempfile.TemporaryDirectory() as folder:
        backend.write(path := Path(folder, f"master.{kind}"))
        return path.read_text()

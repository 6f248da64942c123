"""`make bench` times these. `make test` runs each once, for its answer alone."""

import pytest

from harness.spec.load import load_spec
from tests.support import usable
from vuza.algebra.rhythm import Rhythm
from vuza.methods.interface import Log
from vuza.methods.registry import REGISTRY

QUICK = ["fillout-jit", "split"]
CASES = [
    *(("table2", "r03-A", "enumerate", method) for method in REGISTRY),
    *(("standard", "11", "enumerate", method) for method in [*QUICK, "sat"]),
    ("standard", "33", "enumerate", "split"),
    ("standard", "29", "count", "split"),
    *(("hard", name, "count", "split") for name in ["szabo-1800", "szabo-4900", "z1260-3.4.9-3"]),
    ("hard", next(i.id for i in load_spec("hard").instances if i.task == "enumerate"), "enumerate", "split"),
    *(("table1", "z1050", "decide", method) for method in [*QUICK, "csa-highs", "csa-cpsat"]),
]


@pytest.mark.parametrize(("spec_name", "instance_id", "task", "name"), CASES)
def test_method(benchmark, spec_name, instance_id, task, name):
    spec, method = load_spec(spec_name), usable(name)
    instance = spec.by_id[instance_id]
    rhythm = Rhythm(instance.n, instance.rhythm)
    work = {
        "enumerate": lambda: sum(map(len, method.classes(rhythm, spec.up_to, Log()))),
        "count": lambda: method.count(rhythm, spec.up_to, Log()),
        "decide": lambda: bool(method.decide(rhythm, Log())),
    }[task]
    method.prepare(task)
    benchmark.group = f"{spec_name} {instance_id}: {task}"
    benchmark.extra_info["method"] = name
    expected = "aperiodic_complement" if task == "decide" else f"{spec.up_to}_classes"
    assert benchmark.pedantic(work, warmup_rounds=1, rounds=9) == getattr(instance.expect, expected)

"""`vuza run --dry-run`."""

import re

from tests.support import Z72, run, write_spec


def files(folder):
    return {path: (path.stat().st_mtime_ns, path.is_file() and path.read_bytes()) for path in folder.rglob("*")}


def forecast(spec, *flags):
    """Each method's runs, those stored and those to run; and all the text."""
    before, done = files(spec.parent), run(spec, "--dry-run", *flags)
    assert done.returncode == 0 and files(spec.parent) == before, done.stderr
    found = re.findall(r"^(\S+) +(\d+) +(\d+) +(\d+) ", done.stdout, re.MULTILINE)
    return {name: tuple(map(int, counts)) for name, *counts in found}, " ".join(done.stdout.split())


def test_a_dry_run_foretells_the_run_and_writes_nothing(tmp_path):
    instances = [Z72, Z72 | {"id": "twin"}, {"id": "z4", "n": 4, "rhythm": [0, 2]}]
    spec = write_spec(tmp_path, methods=["fillout", "sat"], instances=instances, timeout=10, repeat=2)
    counts, text = forecast(spec)
    assert counts == {"fillout": (6, 0, 6), "sat": (6, 0, 6)} and "this takes 80 s" in text
    assert "this takes 30 s" in forecast(spec, "--jobs", 3)[1]

    assert run(spec, "--only", "z4").returncode == 0
    counts, text = forecast(spec)
    assert counts == {"fillout": (6, 2, 4), "sat": (6, 2, 4)} and "z72, twin" in text and "z4" not in text
    assert "4 stored runs belong to other code, options" in forecast(spec, "--seed", 1)[1]
    counts, text = forecast(spec, "--fresh", "--without", "sat")
    assert counts == {"fillout": (6, 0, 6)} and "set aside" in text
    assert "4 of 12 runs are stored already" in run(spec).stderr

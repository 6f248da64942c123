"""Small programs for the tests of `--plugin solver.yaml`."""

import json
import shutil

import vuza
from tests.support import ROOT, Z72, rows, vuza_here, write_spec

EXAMPLE = ROOT / "examples/fewest-first"
LINES = [" ".join(map(str, b)) for b in vuza.complements(vuza.Rhythm(72, Z72["rhythm"]), method="fillout")]
"""The six translation classes of Z72, which make two affine ones."""


def example_in(folder):
    shutil.copytree(EXAMPLE, folder, ignore=shutil.ignore_patterns("solve"), dirs_exist_ok=True)
    return folder / "solver.yaml"


def described(folder, **keys):
    (folder / "solver.yaml").write_text(json.dumps({"name": "mine"} | keys, indent=1))
    return folder / "solver.yaml"


def script(folder, text, **keys):
    """A shell script, beside which the file `lines` holds LINES."""
    (folder / "lines").write_text("".join(f"{line}\n" for line in LINES))
    (folder / "solve.sh").write_text(text)
    return described(folder, **{"run": "sh solve.sh {n} {onsets}"} | keys)


def in_c(folder, body, **keys):
    """A program with this body of `main`."""
    headers = "".join(f"#include <{name}.h>\n" for name in ("signal", "stdio", "stdlib", "string", "time", "unistd"))
    (folder / "solve.c").write_text(f"{headers}int main(int argc, char **argv) {{\n{body}\n}}\n")
    return described(folder, **{"build": "cc -O1 -o solve solve.c", "run": "./solve {n} {onsets}"} | keys)


def run_program(file, *flags, **spec):
    """The command's result and the rows, of a spec that by default runs `mine` on Z72."""
    spec, out = (
        write_spec(file.parent, **{"methods": "mine", "instances": Z72, "up_to": "translation"} | spec),
        file.parent / "out",
    )
    done = vuza_here("run", spec, "--plugin", file, "--out", out, "--no-report", *flags)
    return done, rows(out) if (out / "runs.csv").exists() else []


def one_row(file, **spec):
    return run_program(file, **spec)[1][0]

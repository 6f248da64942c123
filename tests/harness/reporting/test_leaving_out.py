"""A method that is left out of a report leaves no trace in it."""

import json

from tests.support import Z72, rows, vuza_here, write_spec


def outputs(folder, *suffixes):
    files = [*(folder / "tables").iterdir(), folder / "report.html"]
    return {file.name: file.read_text() for file in files if not suffixes or file.suffix in suffixes}


def test_report_without_a_method(tmp_path):
    spec = write_spec(tmp_path, methods=["fillout", {"name": "csa-highs", "label": "rival"}], instances=Z72)
    vuza_here("run", spec, "--out", out := tmp_path / "out")
    assert "rival" in outputs(out)["summary.tex"] and (out / "plots/tail.png").exists()
    done = vuza_here("report", out, "--without", "csa-highs")
    assert done.returncode == 0 and not any("rival" in text for text in [done.stdout, *outputs(out).values()])
    assert len(rows(out)) == 2 and not (out / "plots/tail.png").exists()
    assert vuza_here("report", out, "--without", "rivel").returncode == 2
    vuza_here("report", out)
    assert "rival" in outputs(out)["report.html"]


def test_latex_has_nothing_of_a_run_under_gurobis_bundled_licence(tmp_path):
    out = tmp_path / "out"
    vuza_here("run", "smoke", "--only", "r01-A,r01-B", "--method", "csa-highs,fillout", "--out", out, "--no-report")
    for file in out / "runs.csv", out / "iterations.csv", out / "manifest.json":
        file.write_text(file.read_text().replace("csa-highs", "csa-gurobi").replace(",highs,", ",gurobi,"))
    manifest = json.loads((out / "manifest.json").read_text())
    manifest["methods"]["csa-gurobi"]["size_limited"] = True
    (out / "manifest.json").write_text(json.dumps(manifest))
    vuza_here("report", out)
    assert any("csa-gurobi" in text for text in outputs(out, ".md").values())
    assert outputs(out, ".tex") and not any("gurobi" in text.lower() for text in outputs(out, ".tex").values())

"""What a run prints is kept."""

from tests.support import Z72, faulty, rows, run, write_spec


def test_what_runs_print_is_kept_and_failures_point_to_it(tmp_path):
    methods = [faulty("none"), faulty("chatter"), faulty("print_and_hang"), faulty("fail_once", file=f"{tmp_path}/x")]
    spec = write_spec(tmp_path, methods=[*methods, {"name": "csa-cpsat", "verbose": True}], instances=Z72, timeout=1.5)
    done, out = run(spec), tmp_path / "out"
    quiet, chatter, hung, failed, solver = found = rows(out)
    text = {row["method"]: (out / "logs" / row["log"]).read_text() for row in found[1:]}

    assert quiet["log"] == "" and (chatter["status"], chatter["message"]) == ("ok", "")
    assert text["chatter"].startswith("first words") and text["chatter"].endswith("last words\n")
    assert "bytes are left out" in text["chatter"] and len(text["chatter"]) < (1 << 20) + 100
    assert (hung["status"], text["print_and_hang"]) == ("timeout", "from Python, from C")
    assert f"logs/{failed['log']}" in done.stderr and "in fail_once" in text["fail_once"]
    assert text["csa-cpsat"].count("CpSolverResponse summary") == int(solver["iterations"])  # not the warm-up's
    assert float(solver["solver_s"]) < float(solver["wall_s"]) and quiet["solver_s"] == ""

    (out / "logs/mine.log").touch()
    assert run(write_spec(tmp_path, methods=[faulty("none")], instances=Z72), "--fresh").returncode == 0
    assert [file.name for file in (out / "logs").iterdir()] == ["mine.log"]
    assert (out / "previous/001/logs" / hung["log"]).read_text() == text["print_and_hang"]

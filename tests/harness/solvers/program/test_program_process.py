"""What a program finds when it starts."""

from pathlib import Path

from tests.programs import one_row, run_program, script
from tests.support import Z72, vuza_here


def log_of(folder, row):
    return (folder / "out/logs" / row["log"]).read_text()


def test_env_sets_variables_and_quoted_operators_are_arguments(tmp_path):
    text = 'test "$LINES_WANTED $BEATS $1" = "6 72 a<b" && cat lines'
    file = script(tmp_path, text, run="sh solve.sh 'a<b'", env={"LINES_WANTED": 6, "BEATS": "{n}"})
    assert one_row(file)["referee"] == "confirmed"
    assert vuza_here("count", 72, "0,8,16,18,26,34", "--plugin", file, "--method", "mine").stdout == "6\n"


def test_each_run_has_a_scratch_folder_of_its_own(tmp_path):
    text = 'ls -A "$1"; echo "$1" >&2; echo $2 >"$1/n"; sleep 0.5; test $(cat "$TMPDIR/n") = 72 && cat lines; true'
    instances = [Z72, {"id": "z6", "n": 6, "rhythm": [0, 1, 2]}]
    done, found = run_program(script(tmp_path, text, run="sh solve.sh {scratch} {n}"), "--jobs", 2, instances=instances)
    assert done.returncode == 0
    folders = {Path(log_of(tmp_path, row).strip()) for row in found}
    assert len(folders) == 2
    assert not any(folder.exists() for folder in folders)


def test_no_signal_is_ignored_at_the_start(tmp_path):
    row = one_row(script(tmp_path, "cat lines; grep SigIgn /proc/self/status >&2"))
    assert int(log_of(tmp_path, row).split()[1], 16) % 2**31 == 0


def test_opening_standard_error_again_loses_nothing_of_the_log(tmp_path):
    row = one_row(script(tmp_path, "echo first >&2; echo second >/dev/stderr; echo third >&2; cat lines"))
    assert log_of(tmp_path, row) == "first\nsecond\nthird\n"

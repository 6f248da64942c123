"""A program's clock, memory and limits."""

import pytest

from harness.measuring.supervisor import in_a_group_of_its_own
from tests.programs import LINES, in_c, one_row, run_program, script
from tests.support import VUZA, Z72, wait_until, write_spec


def test_time_and_memory_hold_none_of_ours(tmp_path):
    row = one_row(in_c(tmp_path, f'puts("{LINES[0]}");'), memory=20)
    assert row["status"] == "ok" and 0 < float(row["peak_rss_mb"]) < 10 and float(row["cpu_s"]) < 0.05


def test_a_childs_time_and_memory_count(tmp_path):
    child = "volatile char *p = malloc(80 << 20); for (int i = 0; i < 80 << 20; i += 512) p[i] = 1;"
    child += "while (clock() < 200000);"
    file = in_c(tmp_path, f"if (!fork()) {{ {child} }}")
    row = one_row(file)
    assert float(row["peak_rss_mb"]) > 80 and float(row["wall_s"]) > 0.19 < float(row["cpu_s"])
    assert one_row(file, memory=50)["status"] == "memout"


def holding(megabytes):
    return f"volatile char *p = malloc({megabytes} << 20); for (int i = 0; i < {megabytes} << 20; i += 512) p[i] = 1;"


def test_pages_that_children_share_count_once(tmp_path):
    body = holding(200) + "for (int i = 0; i < 4; i++) if (!fork()) { usleep(400000); _exit(0); } usleep(500000);"
    row = one_row(in_c(tmp_path, body), memory=300)
    assert row["status"] == "ok"
    assert 200 < float(row["peak_rss_mb"]) < 220


def test_pages_that_children_do_not_share_add_up(tmp_path):
    assert one_row(in_c(tmp_path, "fork(); fork();" + holding(60) + "sleep(3);"), memory=200)["status"] == "memout"


def test_the_peak_of_a_moment_counts_where_the_kernel_tells_it(tmp_path):
    with in_a_group_of_its_own() as peak:
        if peak._group is None:
            pytest.skip("this system gives a process no control group of its own")
    both_hold_it = "char c; write(ends[child][1], &c, 1); read(ends[!child][0], &c, 1);"
    body = "int ends[2][2]; pipe(ends[0]); pipe(ends[1]); int child = !fork();" + holding(40) + both_hold_it
    found = run_program(in_c(tmp_path, body), repeat=5)[1]
    assert all(65 < float(row["peak_rss_mb"]) < 90 for row in found)


def test_a_file_that_it_writes_is_no_memory(tmp_path):
    row = one_row(script(tmp_path, "head -c 200000000 /dev/zero >big; rm big; cat lines"))
    assert float(row["peak_rss_mb"]) < 20


def test_after_the_limit_whole_lines_give_a_lower_bound_and_sigterm_comes_first(tmp_path):
    text = "trap 'touch asked' TERM; head -2 lines; printf '0 1 2'; while :; do sleep 0.05; done"
    row = one_row(script(tmp_path, text), timeout=0.5)
    assert [row[c] for c in ("status", "translation_classes", "lower_bound")] == ["timeout", "2", "true"]
    assert (tmp_path / "asked").exists()


def test_a_program_that_ends_tidily_on_sigterm_is_no_complete_search(tmp_path):
    row = one_row(script(tmp_path, "trap 'exit 0' TERM; head -2 lines; sleep 30 & wait"), timeout=0.3)
    assert (row["status"], row["lower_bound"]) == ("timeout", "true")


def test_a_program_that_keeps_to_the_limit_by_itself_is_no_complete_search(tmp_path):
    row = one_row(script(tmp_path, "head -2 lines; sleep 1.85", run="sh solve.sh {timeout}"), timeout=2)
    assert (row["status"], row["translation_classes"]) == ("timeout", "2")


@pytest.mark.parametrize("where", ["", ">&2"], ids=["output", "standard error"])
def test_endless_printing_has_its_own_status(tmp_path, where):
    row = one_row(script(tmp_path, f"yes '{LINES[0]}' {where}"), timeout=100)
    assert row["status"] == "output_limit" and "limit" in row["message"]
    assert sum(file.stat().st_size for file in (tmp_path / "out").rglob("*")) < 20 << 20


def test_a_million_lines_are_read(tmp_path):
    row = one_row(script(tmp_path, 'yes "$(cat lines)" | head -1000000'))
    assert (row["status"], row["translation_classes"]) == ("ok", "6")


@pytest.mark.parametrize("command", ["run", "count"])
def test_a_killed_command_leaves_no_program(tmp_path, family, command):
    file = script(tmp_path, "trap '' TERM; touch started; sleep 100 & sleep 100")
    spec = write_spec(tmp_path, methods="mine", instances=Z72)
    words = [spec, "--out", tmp_path / "out"] if command == "run" else ["72", "0,8,16,18,26,34", "--method", "mine"]
    process = family.start(*VUZA, command, *words, "--plugin", file)
    wait_until((tmp_path / "started").exists)
    process.kill()
    process.communicate()
    wait_until(lambda: not family.alive(), 20)

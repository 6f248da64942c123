"""The report, in a real browser."""

from playwright.sync_api import expect

from harness.analysis.checked_runs import CheckedRuns
from harness.dataset import REFERENCE
from harness.reporting.pages.report import Picture
from harness.reporting.pages.report import page as report_page
from harness.reporting.tables.files import tables_of
from harness.reporting.tables.pairs import beside_the_paper
from harness.store.folder import read_folder
from tests.support import FAULTY, Z72, faulty, vuza_here, write_spec


def test_table_2_fits_the_page_at_1280_pixels(page, tmp_path):
    results = CheckedRuns(read_folder(REFERENCE / "table2"))
    (tmp_path / "report.html").write_bytes(
        report_page(results, [beside_the_paper(results, results.spec.tables[0])], [])
    )
    page.goto((tmp_path / "report.html").as_uri())
    first = page.locator(".scroll").first
    assert "FP B" in first.inner_text() and first.evaluate("box => box.scrollWidth <= box.clientWidth")


def opened(page, tmp_path, name):
    results = CheckedRuns(read_folder(REFERENCE / name))
    (tmp_path / "report.html").write_bytes(report_page(results, list(tables_of(results).values()), []))
    page.goto((tmp_path / "report.html").as_uri())
    return results


def test_the_report_of_table_2_begins_with_its_findings(page, tmp_path):
    opened(page, tmp_path, "table2")
    findings = page.locator("#findings")
    assert all(
        part in findings.inner_text() for part in ("30 of the 32", "We find 12 (1)", "on Gurobi, found the opposite")
    )
    expect(findings).to_be_in_viewport(ratio=1)


def test_sorting_finds_the_worst_instance_and_filtering_keeps_the_order(page, tmp_path):
    results, table = opened(page, tmp_path, "survey"), page.locator("section.table").first
    ranked = sorted(results.instances, key=lambda one: -results.timing(one.id, "split").cost)
    for _ in range(2):
        table.get_by_role("button", name="split").click()
    assert table.locator("tbody td").first.inner_text() == ranked[0].id
    table.get_by_label("Filter").fill("z360-")
    assert table.locator("tbody td").first.inner_text() == next(one.id for one in ranked if one.n == 360)
    assert table.locator("tbody tr").count() == sum(one.n == 360 for one in ranked)


def test_a_long_table_shows_a_part_but_sorts_and_filters_all_of_its_rows(page, tmp_path, monkeypatch):
    monkeypatch.setattr("harness.reporting.pages.report.ROWS_AT_A_TIME", 5)
    results, table = opened(page, tmp_path, "survey"), page.locator("section.table").first
    assert table.locator("tbody tr").count() == 5
    for _ in range(2):
        table.locator("th button").nth(1).click()
    assert table.locator("tbody td").nth(1).inner_text() == "600"
    table.get_by_label("Filter").fill("z360-")
    matching = sum(one.n == 360 for one in results.instances)
    expect(table.locator("output")).to_have_text(f"5 of {matching} matching rows")
    table.get_by_role("button", name="Show more").click()
    assert table.locator("tbody tr").count() == matching


def test_on_a_phone_the_column_that_stays_in_view_leaves_room_for_the_others(page, tmp_path):
    page.set_viewport_size({"width": 360, "height": 740})
    opened(page, tmp_path, "fairness")
    widths = [cell.bounding_box()["width"] for cell in page.locator("section.table th:first-child").all()]
    assert widths and max(widths) < 180


def test_a_cell_opens_its_runs(page, tmp_path):
    runs = opened(page, tmp_path, "fairness").timing("r01-A", "fillout").runs
    page.locator("section.table tbody button").first.focus()
    page.keyboard.press("Enter")
    expect(page.locator("#viewer h2")).to_have_text("fillout on r01-A: 5 runs")
    cells = [row.split("\t") for row in page.locator("#viewer tbody tr").all_inner_texts()]
    assert [(row[0], row[4]) for row in cells] == [(str(run.seed), f"{run.wall_s:.4g}") for run in runs]
    page.keyboard.press("Escape")
    assert page.locator("#viewer").is_hidden() and "seed=" not in page.locator("dl").inner_text()


def test_close_closes_the_dialog(page, tmp_path):
    results = CheckedRuns(read_folder(REFERENCE / "fairness"))
    picture = Picture("A plot", "", (REFERENCE / "fairness/plots/seeds.png").read_bytes())
    (tmp_path / "report.html").write_bytes(report_page(results, list(tables_of(results).values()), [picture]))
    page.goto((tmp_path / "report.html").as_uri())
    for opener in "section.table tbody button", "figure button":
        page.locator(opener).first.click()
        expect(page.locator("#viewer")).to_be_visible()
        page.get_by_role("button", name="Close").click()
        expect(page.locator("#viewer")).to_be_hidden()


def test_printing_shows_every_row(page, tmp_path, monkeypatch):
    monkeypatch.setattr("harness.reporting.pages.report.ROWS_AT_A_TIME", 100)
    results, box = opened(page, tmp_path, "survey"), page.locator("section.table .scroll").first
    page.emulate_media(media="print")
    page.evaluate("dispatchEvent(new Event('beforeprint'))")
    assert box.locator("tbody tr").count() == len(results.instances) > 100
    assert box.evaluate("box => box.scrollHeight <= box.clientHeight + 1")


def test_sorting_shows_the_top_and_a_status_can_be_filtered_by(page, tmp_path):
    results, table = opened(page, tmp_path, "survey"), page.locator("section.table").first
    table.locator(".scroll").evaluate("box => box.scrollTop = 1000")
    table.get_by_role("button", name="split").dispatch_event("click")
    assert table.locator(".scroll").evaluate("box => box.scrollTop") == 0
    table.get_by_label("Filter").fill("timeout")
    expected = {run.instance for run in results.runs if run.status == "timeout"}
    assert set(table.locator("tbody td:first-child").all_inner_texts()) == expected != set()


def test_a_click_beside_the_dialog_closes_it_and_a_log_unfolds(page, tmp_path):
    spec = write_spec(tmp_path, methods=[faulty("chatter")], instances=Z72, plots=[])
    vuza_here("run", spec, "--out", tmp_path / "out", "--plugin", FAULTY)
    page.goto((tmp_path / "out/report.html").as_uri())
    page.locator("section.table tbody button").click()
    expect(page.locator("#viewer pre")).to_be_hidden()
    page.locator("#viewer summary").click()
    expect(page.locator("#viewer pre")).to_contain_text("last words", use_inner_text=True)
    page.mouse.click(1, 1)
    expect(page.locator("#viewer")).to_be_hidden()


def test_each_verdict_leads_to_its_plot_or_table(page, tmp_path):
    folders = [REFERENCE / name for name in ("table1", "tail-highs")]
    assert vuza_here("claims", *folders, "--page", tmp_path / "claims.html").returncode == 0
    page.goto((tmp_path / "claims.html").as_uri())
    expect(page.locator("#counts")).to_contain_text("vuza run table2")
    page.locator("#table1-t2 a").click()
    expect(page.locator(":target table")).to_contain_text("fails: lacks {12,36}")
    page.locator("#tail a").click()
    expect(picture := page.locator(":target img")).to_be_in_viewport()
    width = picture.bounding_box()["width"]
    picture.click()
    assert picture.bounding_box()["width"] > width

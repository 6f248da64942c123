"""The atlas and the report, in a real browser."""

import os
import shutil
import subprocess
import sys
from dataclasses import replace

import pytest
from playwright.sync_api import expect, sync_playwright

import vuza
from harness.analysis.checked_runs import CheckedRuns
from harness.dataset import REFERENCE
from harness.reporting.pages.atlas import atlas_page
from harness.reporting.pages.report import Picture
from harness.reporting.pages.report import page as report_page
from harness.reporting.tables.files import tables_of
from harness.reporting.tables.pairs import beside_the_paper
from harness.store.folder import read_folder
from tests import oracle

SAFARI = """
window.changes = 0;
const replace = history.replaceState.bind(history);
history.replaceState = (...given) => { if (++changes > 100) throw new Error("SecurityError"); replace(...given); };
"""


@pytest.fixture(scope="module")
def atlas(tmp_path_factory):
    path = tmp_path_factory.mktemp("atlas") / "atlas.html"
    subprocess.run([sys.executable, "-m", "harness.dataset", "atlas", path], check=True, capture_output=True)
    return path.as_uri()


@pytest.fixture(scope="module")
def window():
    """Each test gets a tab in it, as a window takes a second to open. The pages store nothing."""
    found = next(filter(None, map(shutil.which, ["chromium", "chromium-browser", "google-chrome"])), None)
    if not found:
        (pytest.fail if os.environ.get("CI") else pytest.skip)("needs Chromium")
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=found)
        context = browser.new_context(offline=True, viewport={"width": 1280, "height": 900})
        context.grant_permissions(["clipboard-read", "clipboard-write"])
        context.new_page()  # or the window would close with each tab
        yield context


@pytest.fixture
def page(window):
    page, faults, requests = window.new_page(), [], []
    page.on("pageerror", lambda error: faults.append(error))
    page.on("console", lambda message: faults.append(message.text))
    page.on("request", lambda request: requests.append(request.url))
    page.add_init_script(
        "window.tones = []; const start = OscillatorNode.prototype.start;"
        "OscillatorNode.prototype.start = function (t) { tones.push(this.frequency.value); start.call(this, t); };"
    )
    yield page
    assert faults == [] and all(url.startswith(("file:", "data:", "blob:")) for url in requests)
    page.close()


def shown(page):
    return [tuple(map(int, page.input_value(f"#{name}").split())) for name in ("inner", "outer")]


def press(page, *keys):
    for key in keys:
        page.keyboard.press(key)


def tones_played(page, count):
    """Those of the first beats. The focus is on the button Play."""
    page.evaluate("tones.length = 0")
    press(page, "Enter")
    while len(tones := page.evaluate("tones")) < count:
        expect(page.locator("#play")).to_have_text("Stop")
        page.wait_for_timeout(50)
    press(page, "Enter")
    return tones[:count]


def test_it_opens_with_a_canon_that_plays(page, atlas):
    page.goto(atlas)
    assert page.locator("#opening").inner_text().count(".") == 3 and page.locator("#period option").count() == 191
    inner, outer = shown(page)
    assert oracle.tiles(72, inner, outer) and page.locator("#score .onset").count() == 72
    press(page, "Tab")
    voices, tones = [next(b for b in outer if (beat - b) % 72 in inner) for beat in range(8)], tones_played(page, 8)
    assert [tones.index(tone) for tone in tones] == [voices.index(voice) for voice in voices]
    page.check("#in-turn")
    page.focus("#play")
    entered = [b for beat in range(30) for b in outer if beat - b in inner][:6]
    tones = tones_played(page, 6)
    assert [tones.index(tone) for tone in tones] == [entered.index(voice) for voice in entered]


def test_by_keyboard_alone(page, atlas):
    page.goto(atlas)
    press(page, *["Tab"] * 6, "ArrowDown")
    assert page.input_value("#voices") == "6" and len(shown(page)[1]) == 6
    press(page, "ArrowDown")
    periods = page.locator("#period option").all_inner_texts()
    assert page.input_value("#period") == "120" and len(shown(page)[1]) == 10 and "72" not in periods
    press(page, "Home", "Tab", "ArrowDown", "Tab", "End", "Tab", "Tab", "Tab", "ArrowRight")
    expect(page.locator("#canon-title")).to_have_text("12 voices, 144 beats: families 2.9.16-1 and 3.4.8-2")
    inner, outer = shown(page)
    press(page, *["Tab"] * 6, "Enter", "Shift+Tab", "Shift+Tab", "Shift+Tab", "Enter")  # exchange, and copy A
    expect(page.locator("#status")).to_contain_text("copied")
    assert page.evaluate("navigator.clipboard.readText()") == " ".join(map(str, outer))
    assert shown(page) == [outer, inner]


def test_going_to_a_family_and_linking_to_it(page, atlas):
    page.goto(atlas)
    for text, title in ("1764/2.7.9.49-1", "1764 beats"), ("3.4.8-2", "144 beats: families 3.4.8-2"):
        page.fill("#family", text)
        press(page, "Enter")
        expect(page.locator("#canon-title")).to_contain_text(title)
    page.fill("#family", "5-9")
    press(page, "Enter")
    expect(page.locator("#status")).to_contain_text("no family 5-9")
    page.select_option("#voices", "24")
    page.click("#link")
    link, canon = page.evaluate("navigator.clipboard.readText()"), shown(page)
    expect(page).to_have_url(link)
    page.goto("about:blank")
    page.goto(link)
    assert shown(page) == canon and page.input_value("#voices") == "24"
    page.click("#swap")
    assert shown(page) == canon[::-1] and page.input_value("#voices") == ""


def test_a_held_arrow_key_stays_within_safaris_limit(page, atlas):
    page.add_init_script(SAFARI)
    page.goto(atlas + "#144/2.9.16-1/3.4.8-1")
    page.focus("#pairs [aria-pressed=true]")
    hold = "keys => keys.forEach(key => document.activeElement.dispatchEvent(new KeyboardEvent('keydown', key)))"
    page.evaluate(hold, [{"key": key, "bubbles": True} for key in ["ArrowRight", "ArrowLeft"] * 60 + ["ArrowRight"]])
    expect(page).to_have_url(atlas + "#144/2.9.16-1/3.4.8-2")
    assert page.evaluate("changes") <= 1 + page.evaluate("performance.now()") / 400


@pytest.mark.parametrize("in_turn", [False, True])
def test_the_saved_midi_is_that_of_the_library(page, atlas, in_turn):
    page.goto(atlas + "#1764/2.3-1")
    page.set_checked("#in-turn", in_turn)
    page.fill("#tempo", "95")
    expect(page.locator("#tempo-shown")).to_have_text("95")
    with page.expect_download() as saving:
        page.click("#save")
    inner, outer = shown(page)
    expected = vuza.canon_of(inner, 1764, complement=outer).midi(tempo=95, in_turn=in_turn, cycles=4 if in_turn else 1)
    assert saving.value.path().read_bytes() == expected and len(outer) == 294


def test_it_fits_a_phone(page, atlas):
    page.set_viewport_size({"width": 360, "height": 740})
    for address in "#1680/2.5.7.16-13", "":
        page.goto(atlas + address)
        assert page.evaluate("document.documentElement.scrollWidth") <= 360
    assert page.locator("#play").bounding_box()["y"] < 500


def test_an_incomplete_period_has_no_totals(page, tmp_path):
    census = replace(vuza.census_of(72), open_splits=(((2,), (3, 4, 8, 9)),))
    (tmp_path / "atlas.html").write_bytes(atlas_page([census]))
    page.goto((tmp_path / "atlas.html").as_uri())
    expect(page.locator("#totals")).to_contain_text("INCOMPLETE")


def test_the_report_of_a_census_has_the_atlas_of_its_periods(page, tmp_path):
    results = CheckedRuns(read_folder(REFERENCE.parents[1] / "tests/harness/samples/format-2"))
    (tmp_path / "report.html").write_bytes(report_page(results, [], []))
    page.goto((tmp_path / "report.html").as_uri() + "#72/2.8.9-1/3.4-1")
    expect(page.locator("#totals")).to_contain_text("9 Vuza rhythms up to translation, which form 18 canons")
    assert [len(rhythm) for rhythm in shown(page)] == [12, 6]


def test_table_2_fits_the_page_at_1280_pixels(page, tmp_path):
    results = CheckedRuns(read_folder(REFERENCE / "table2"))
    (tmp_path / "report.html").write_bytes(
        report_page(results, [beside_the_paper(results, results.spec.tables[0])], [])
    )
    page.goto((tmp_path / "report.html").as_uri())
    first = page.locator(".scroll").first
    assert "FP B" in first.inner_text() and first.evaluate("box => box.scrollWidth <= box.clientWidth")


def test_every_dot_is_reached_by_the_arrow_keys_and_plays(page, atlas):
    page.goto(atlas + "#420")
    has_diagonal = "split => split.A.some(a => !a.tiles_with.includes(split.B[0].id))"
    name = page.evaluate(f"period.splits.find({has_diagonal}).name")
    page.select_option("#split", name)
    expect(page.locator("#play")).to_have_text("Play")
    dots = page.locator("#pairs button").count()
    for keys in ("ArrowRight", "ArrowLeft"), ("ArrowDown", "ArrowUp"):
        page.focus("#pairs [aria-pressed=true]")
        seen = set()
        for key in [keys[0]] * dots + [keys[1]] * dots:
            press(page, key)
            seen.add(page.evaluate("document.activeElement.dataset.pair"))
        assert len(seen) == dots > 1
    expect(page.locator("#play")).to_have_text("Stop")
    page.wait_for_timeout(200)
    assert page.evaluate("tones.length")


def test_a_link_keeps_the_tempo_and_the_turns_and_survives_a_full_stop(page, atlas):
    page.goto(atlas + "#144/2.9.16-1/3.4.8-2")
    page.fill("#tempo", "95")
    page.check("#in-turn")
    page.click("#link")
    link, canon = page.evaluate("navigator.clipboard.readText()"), shown(page)
    page.goto("about:blank")
    page.goto(link + ".")
    assert shown(page) == canon and page.input_value("#tempo") == "95" and page.is_checked("#in-turn")
    page.select_option("#voices", str(len(canon[1])))
    page.select_option("#voices", "")
    assert shown(page) == canon
    page.fill("#family", "1680")
    press(page, "Enter")
    expect(page.locator("#canon-title")).to_contain_text("1680 beats")
    page.set_viewport_size({"width": 360, "height": 740})
    page.goto(atlas + "#144/9-9")
    expect(page.locator("#bad-address")).to_be_in_viewport()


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
    press(page, "Enter")
    expect(page.locator("#viewer h2")).to_have_text("fillout on r01-A: 5 runs")
    cells = [row.split("\t") for row in page.locator("#viewer tbody tr").all_inner_texts()]
    assert [(row[0], row[4]) for row in cells] == [(str(run.seed), f"{run.wall_s:.4g}") for run in runs]
    press(page, "Escape")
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


def test_choosing_the_voices_leads_to_the_shortest_such_canon(page, atlas):
    page.goto(atlas + "#1680")
    page.select_option("#voices", "10")
    expect(page.locator("#canon-title")).to_contain_text("10 voices, 120 beats")


def test_an_exchange_is_kept_when_a_dot_is_chosen(page, atlas):
    page.goto(atlas + "#144/2.9.16-1/3.4.8-1")
    page.click("#swap")
    page.locator("#pairs [aria-pressed=false]").first.click()
    expect(page.locator("#canon-title")).to_contain_text("families 3.4.8-2 and 2.9.16-1")


def test_on_a_phone_stop_is_in_reach_of_a_dot(page, atlas):
    page.set_viewport_size({"width": 360, "height": 740})
    page.goto(atlas + "#1680")
    page.locator("#pairs button").last.click()
    expect(page.get_by_role("button", name="Stop")).to_be_in_viewport(ratio=1)
    page.get_by_role("button", name="Stop").click()
    expect(page.locator("#play")).to_have_text("Play")


def test_go_without_a_family_is_no_error(page, atlas):
    page.goto(atlas)
    page.select_option("#period", "144")
    page.get_by_role("button", name="Go", exact=True).click()
    assert page.locator("#status").inner_text() == "" and page.input_value("#period") == "144"


@pytest.mark.parametrize("button", ["#link", "#copy-inner", "#copy-outer"])
def test_the_message_of_copying_stands_beside_its_button(page, atlas, button):
    page.goto(atlas + "#1680")
    page.click(button)
    expect(page.locator("#status")).to_contain_text("copied")
    assert abs(page.locator("#status").bounding_box()["y"] - page.locator(button).bounding_box()["y"]) < 70


def test_large_totals_are_given_exactly_and_any_tempo_is_kept(page, atlas):
    page.goto(atlas + "#1680&tempo=96")
    assert page.locator("#exact-totals span").all_inner_texts() == page.evaluate("[period.rhythms, period.canons]")
    assert len(page.evaluate("period.canons")) > 50 and page.input_value("#tempo") == "96"

"""The atlas, in a real browser."""

import subprocess
import sys
from dataclasses import replace

import pytest
from playwright.sync_api import expect

import vuza
from harness.analysis.checked_runs import CheckedRuns
from harness.dataset import REFERENCE
from harness.reporting.pages.atlas import atlas_page
from harness.reporting.pages.report import page as report_page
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


def test_each_rhythm_is_copied_by_its_own_button(page, atlas):
    page.goto(atlas)
    for name, rhythm in zip(("inner", "outer"), shown(page), strict=True):
        page.click(f"#copy-{name}")
        assert page.evaluate("navigator.clipboard.readText()") == " ".join(map(str, rhythm))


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

"""The planner in a real JupyterLab."""

import re

import pytest
from playwright.sync_api import expect

KIDNEYS = "6,62\n6,65\n5,78\n5,63\n6,05\n6,48\n5,50\n5,37"


@pytest.fixture
def page(lab):
    lab.run_cells("import wmwssp_widgets as wmw\nwmw.Planner()")
    expect(lab.page.get_by_text("You need 24 per group")).to_be_visible()
    return lab.page


def choose(page, label, option):
    # Dropdowns show their spaces as non-breaking ones.
    page.get_by_label(label, exact=True).select_option(label=option.replace(" ", "\xa0"))


def type_in(page, label, value):
    page.get_by_label(label, exact=True).fill(value)
    page.get_by_label(label, exact=True).press("Enter")


def handle(page, label):
    row = page.locator(".widget-hbox", has=page.get_by_label(label, exact=True)).last
    return row.get_by_role("slider")


def upload(page, button, files):
    with page.expect_file_chooser() as chooser:
        page.get_by_role("button", name=button).click()
    chooser.value.set_files(files)


def download(page, link):
    with page.expect_download() as downloaded:
        page.get_by_role("link", name=link).click()
    return downloaded.value.path()


def test_sliders_move_the_answer_and_the_picture_but_not_the_layout(page):
    picture = page.locator("img.widget-image").last
    handle(page, "Power").scroll_into_view_if_needed()
    before, place = picture.get_attribute("src"), picture.bounding_box()
    distance = place["y"] - page.get_by_role("heading", name="3. The design").bounding_box()["y"]
    start = handle(page, "Power").bounding_box()
    page.mouse.move(start["x"] + 5, start["y"] + 5)
    page.mouse.down()
    page.mouse.move(start["x"] + 90, start["y"] + 5, steps=15)
    page.mouse.up()
    expect(page.get_by_text("for 99 % power")).to_be_visible()
    expect(picture).not_to_have_attribute("src", before)
    assert picture.bounding_box() == place
    assert place["x"] + place["width"] <= 1280
    # The longest answer must not move the picture either.
    type_in(page, "Reference share", "0.1")
    type_in(page, "Drop-out", "0.2")
    expect(page.get_by_text("With 20 % drop-out")).to_be_visible()
    heading = page.get_by_role("heading", name="3. The design")
    assert picture.bounding_box()["y"] - heading.bounding_box()["y"] == distance
    overflowing = "all => all.filter(e => e.scrollWidth > e.clientWidth + 1).length"
    assert page.locator(".widget-box").evaluate_all(overflowing) == 0


def test_the_keyboard_is_enough(page):
    type_in(page, "Power", "0.89")
    expect(page.get_by_text("for 89 % power")).to_be_visible()
    page.keyboard.press("Tab")
    page.keyboard.press("ArrowRight")
    expect(page.get_by_text("You need 31 per group, 62 in total, for 90 % power")).to_be_visible()
    type_in(page, "Power", "80")
    expect(page.get_by_text("For 80 %, write 0.8.")).to_be_visible()
    expect(page.get_by_label("Power", exact=True)).to_have_value("80")


def test_paste_download_save_and_reload(lab, page):
    choose(page, "Reference", "Typed or pasted values")
    page.get_by_label("Reference values").fill(KIDNEYS)
    expect(page.get_by_text("n = 8;")).to_be_visible()
    type_in(page, "Shift", "0.3")
    expect(page.get_by_text("You need 30 per group")).to_be_visible()
    page.get_by_role("button", name="Prepare the downloads").click()
    assert "requires 30 per group" in download(page, "Report (HTML)").read_text(encoding="utf-8")
    assert "reference.shift(0.3)" in download(page, "Code (Python)").read_text(encoding="utf-8")
    study = download(page, "Study (JSON)").read_bytes()

    lab.run_cells("import wmwssp_widgets as wmw\nwmw.Planner(example='beta')")
    upload(
        page, "Open a saved study", {"name": "s.json", "mimeType": "text/plain", "buffer": study}
    )
    expect(page.get_by_text("You need 30 per group")).to_be_visible()
    expect(page.get_by_label("Reference values")).to_have_value(KIDNEYS)


def test_an_upload_whose_labels_look_like_markup(page):
    table = "grade;control;drug\n<b>mild</b>;85%;90%\n$5-$10;10%;7,5%\nsevere;5%;2,5%\n"
    choose(page, "Reference", "A file")
    upload(
        page,
        "Choose a file",
        {"name": "t.csv", "mimeType": "text/csv", "buffer": table.encode("utf-16")},
    )
    page.get_by_label("This order is right").check()
    type_in(page, "Power", "0.9")
    expect(page.get_by_text("You need 877 per group")).to_be_visible()
    expect(page.get_by_text("<b>mild</b> < $5-$10 < severe").first).to_be_visible()
    expect(page.locator(".jupyter-widgets b, .jupyter-widgets mjx-container")).to_have_count(0)


def test_a_file_over_the_limit_arrives_and_is_refused(page):
    choose(page, "Reference", "A file")
    upload(
        page,
        "Choose a file",
        {"name": "x.csv", "mimeType": "text/csv", "buffer": b"1\n" * 14_000_000},
    )
    expect(page.get_by_text("larger than the limit of 25 MB")).to_be_visible()


def test_slow_work_arrives_by_itself(page):
    type_in(page, "Reference share", "0.25")
    page.get_by_label("Verified design").check()
    expect(page.get_by_text("This design is verified")).to_be_visible()
    page.get_by_role("button", name="Pilot's uncertainty").click()
    expect(page.get_by_text(re.compile(r"Resampled pilots give N from \d+"))).to_be_visible()


def test_labels_in_a_result_stay_text(lab):
    lab.run_cells(
        "import wmwssp_widgets as wmw",
        "wmw.Distribution.from_counts([1, 2], labels=['$5-$' + '10', '<b>' + 'x'])",
    )
    expect(lab.page.get_by_role("rowheader", name="$5-$10")).to_be_visible()
    expect(lab.page.locator(".jp-OutputArea b, .jp-OutputArea mjx-container")).to_have_count(0)

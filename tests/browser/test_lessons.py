"""Every lesson in a real JupyterLab."""

import pytest
from playwright.sync_api import expect

import run


@pytest.mark.parametrize("name", sorted(path.name for path in run.ROOT.glob("notebooks/*.ipynb")))
def test_a_lesson_runs_and_its_widget_answers(lab, name):
    lab.run_lesson(name)
    page = lab.page
    # The first widget's picture must answer its first control.
    picture = page.locator("img.widget-image:visible").first
    expect(picture).to_be_visible()
    before = picture.get_attribute("src")
    if name.startswith("02"):
        page.get_by_role("button", name="Shuffle", exact=True).click()
    else:
        page.locator(".noUi-handle:visible").first.press("End")
    expect(picture).not_to_have_attribute("src", before)
    expect(
        page.locator("mjx-merror, [data-mime-type='application/vnd.jupyter.stderr']")
    ).to_have_count(0)
    # A dollar sign that is left over is a formula that was not typeset.
    expect(page.locator(".jp-RenderedMarkdown", has_text="$")).to_have_count(0)

"""``python run.py app``: the planner alone, through Voilà."""

from playwright.sync_api import expect

from tests.browser.harness import START_SECONDS


def test_the_app_shows_the_planner_and_no_code(app_server, page):
    app_server.visit(page)
    expect(page.get_by_text("24 per group").first).to_be_visible(timeout=START_SECONDS * 1000)
    expect(page.get_by_text("wmw.Planner()")).to_have_count(0)
    expect(page.locator(".jp-CodeCell .jp-InputArea-editor")).to_have_count(0)

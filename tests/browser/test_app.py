"""``python run.py app``: the planner alone, through Voilà, for the one who started it."""

import http.client
import re
import sys
import time
from urllib.parse import urlsplit

import pytest
from playwright.sync_api import expect

import run
from tests.browser import harness
from tests.browser.harness import START_SECONDS

KERNEL = "/api/kernels/00000000-0000-0000-0000-000000000000"
WEBSOCKET = {
    "Connection": "Upgrade",
    "Upgrade": "websocket",
    "Sec-WebSocket-Version": "13",
    "Sec-WebSocket-Key": "AAAAAAAAAAAAAAAAAAAAAA==",
}


def expect_the_planner(page):
    expect(page.get_by_text("24 per group").first).to_be_visible(timeout=START_SECONDS * 1000)


def answer(server, path, headers):
    """The status and the redirection that the server on loopback answers a request with."""
    connection = http.client.HTTPConnection(urlsplit(server.url).netloc, timeout=START_SECONDS)
    try:
        connection.request("GET", path, headers=headers)
        response = connection.getresponse()
        return response.status, urlsplit(response.getheader("Location", "")).path
    finally:
        connection.close()


def test_the_app_shows_the_planner_and_no_code(app_server, page):
    app_server.visit(page)
    expect_the_planner(page)
    expect(page.get_by_text("wmw.Planner()")).to_have_count(0)
    expect(page.locator(".jp-CodeCell .jp-InputArea-editor")).to_have_count(0)


@pytest.mark.parametrize("query", ["", "?token=wrong"])
def test_without_the_token_there_is_no_planner_and_no_kernel(app_server, query):
    assert answer(app_server, f"/{query}", {}) == (302, "/login")
    assert answer(app_server, f"{KERNEL}{query}", {}) == (403, "")
    assert answer(app_server, f"{KERNEL}/channels{query}", WEBSOCKET) == (403, "")


@pytest.mark.parametrize(
    ("path", "headers", "usual"),
    [
        ("/login", {}, 302),
        (KERNEL, {}, 404),
        (f"{KERNEL}/channels", WEBSOCKET, 404),
        ("/", {}, 200),
    ],
)
def test_a_foreign_host_is_refused_even_with_the_token(app_server, path, headers, usual):
    path, port = f"{path}?token={app_server.token}", urlsplit(app_server.url).port
    assert answer(app_server, path, headers | {"Host": f"foreign.example:{port}"})[0] == 403
    assert answer(app_server, path, headers | {"Host": f"localhost:{port}"})[0] == usual


def test_the_link_that_is_printed_and_the_one_that_is_opened_let_the_user_in(browser, tmp_path):
    opened, stand_in = tmp_path / "opened", tmp_path / "browser.py"
    stand_in.write_text(
        f"import pathlib, sys; pathlib.Path({str(opened)!r}).write_text(sys.argv[1])"
    )
    command = [*run.command(["app"]), f'--Voila.browser="{sys.executable}" "{stand_in}" %s']
    with harness.serve(command, tmp_path, as_a_user=True) as server:
        deadline = time.monotonic() + START_SECONDS
        while not (opened.exists() and opened.read_text()) and time.monotonic() < deadline:
            time.sleep(0.1)
        log = (tmp_path / "server.log").read_text("utf-8")
        (printed,) = re.findall(rf"{server.url}/\?token=[0-9a-f]{{32,}}", log)
        assert "token" not in urlsplit(opened.read_text()).query
        for link in printed, opened.read_text():
            with harness.new_page(browser) as page:
                page.goto(link, timeout=START_SECONDS * 1000)
                expect_the_planner(page)


def test_the_app_warns_before_entries_are_lost(app_server, page):
    app_server.visit(page)
    expect_the_planner(page)
    page.get_by_label("Power", exact=True).click()
    page.keyboard.press("ControlOrMeta+a")
    page.keyboard.type("90")
    with page.expect_event("dialog") as asked:
        page.evaluate("setTimeout(() => location.reload())")
    assert asked.value.type == "beforeunload"
    asked.value.dismiss()
    page.get_by_label("Power", exact=True).press("Enter")
    expect(page.get_by_text("You need 31 per group")).to_be_visible()

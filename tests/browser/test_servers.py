"""What the launcher's options do to real servers."""

import nbformat
import pytest
from playwright.sync_api import expect

import run
from tests.browser import harness

UPLOAD_CELL = """
import ipywidgets as widgets

upload, size = widgets.FileUpload(), widgets.Label()
upload.observe(lambda _: setattr(size, "value", f"{len(upload.value[0].content)} bytes"), "value")
widgets.VBox([upload, size])
"""
# A saved study that holds a 25 MB upload as base64; the default limit is 10 MiB.
LARGE = 35_000_000


@pytest.fixture
def large_file(tmp_path):
    file = tmp_path / "study.json"
    file.write_bytes(bytes(LARGE))
    return file


def upload(page, file):
    with page.expect_file_chooser(timeout=harness.START_SECONDS * 1000) as chooser:
        page.locator("button.widget-upload").click(timeout=harness.START_SECONDS * 1000)
    chooser.value.set_files(file)


def test_a_large_upload_reaches_the_kernel_in_jupyterlab(lab, large_file):
    lab.run_cells(UPLOAD_CELL)
    upload(lab.page, large_file)
    expect(lab.page.get_by_text(f"{LARGE} bytes")).to_be_visible()


def test_a_large_upload_reaches_the_kernel_in_voila(page, large_file, tmp_path):
    notebook = tmp_path / "upload.ipynb"
    nbformat.write(
        nbformat.v4.new_notebook(cells=[nbformat.v4.new_code_cell(UPLOAD_CELL)]), notebook
    )
    command = [str(notebook) if part.endswith(".ipynb") else part for part in run.command(["app"])]
    with harness.serve(command, tmp_path) as server:
        server.visit(page)
        upload(page, large_file)
        expect(page.get_by_text(f"{LARGE} bytes")).to_be_visible()


def test_jupyterlab_opens_on_the_first_lesson(lab):
    lab.server.visit(lab.page)
    tab = lab.page.locator("#jp-main-dock-panel .lm-TabBar-tab.lm-mod-current")
    expect(tab).to_have_text("00_start_here.ipynb", timeout=harness.START_SECONDS * 1000)


def test_jupyterlab_needs_its_token(lab_server, page):
    url = f"{lab_server.url}/api/contents"
    assert page.request.get(url).status == 403
    assert page.request.get(url, params={"token": lab_server.token}).status == 200

"""The examples in the README and the manual run, and the links lead somewhere."""

import re
from pathlib import Path

import pytest

ROOT = Path(__file__).parent.parent
PAGES = {
    path: path.read_text(encoding="utf-8")
    for path in [ROOT / "README.md", *sorted(ROOT.glob("docs/*.md"))]
}
EXAMPLES = [
    pytest.param(code, id=path.name)
    for path, page in PAGES.items()
    for code in re.findall(r"```python\n(.*?)```", page, re.S)
]


@pytest.mark.parametrize("code", EXAMPLES)
def test_an_example_prints_what_its_comments_say(code, capsys, monkeypatch, tmp_path):
    monkeypatch.chdir(tmp_path)
    exec(code, {})
    expected = re.findall(r"^print\(.*\)  # (.*)", code, re.M)
    assert expected
    assert capsys.readouterr().out.splitlines() == expected


def test_links_lead_to_files_and_headings():
    for path, page in PAGES.items():
        for target, anchor in re.findall(r"\]\((?!https?:)([^)#]+)#?([^)]*)\)", page):
            file = (path.parent / target).resolve()
            assert file.exists(), (path.name, target)
            if anchor:
                headings = re.findall(r"^#+ (.*)", file.read_text(encoding="utf-8"), re.M)
                assert anchor in [h.lower().replace(" ", "-") for h in headings], (
                    path.name,
                    anchor,
                )

"""``python -m wmwssp_widgets course FOLDER``."""

import subprocess
import sys
from pathlib import Path

import pytest

import run
from wmwssp_widgets.__main__ import main
from wmwssp_widgets.course import copying


def contents(folder):
    files = (file for file in folder.rglob("*") if file.is_file())
    return {file.relative_to(folder).as_posix(): file.read_text() for file in files}


@pytest.fixture
def course(tmp_path, monkeypatch):
    """A small course, with the litter that working in it leaves."""
    source = tmp_path / "source"
    for name in ("a.ipynb", "data/b.csv", ".ipynb_checkpoints/a.ipynb", "__pycache__/c.pyc"):
        (source / name).parent.mkdir(parents=True, exist_ok=True)
        (source / name).write_text("original")
    monkeypatch.setattr(copying, "course_folder", lambda: source)
    return source


def test_the_command_copies_every_lesson(tmp_path):
    command = [sys.executable, "-m", "wmwssp_widgets", "course", "my class/week 1"]
    subprocess.run(command, cwd=tmp_path, check=True)
    lessons = {file.name: file.read_bytes() for file in (run.ROOT / "notebooks").glob("*.ipynb")}
    copies = {file.name: file.read_bytes() for file in tmp_path.glob("my class/week 1/*.ipynb")}
    assert copying.FIRST_LESSON in copies
    assert copies == lessons


def test_a_second_copy_keeps_work_and_restores_what_was_deleted(course, tmp_path, capsys):
    folder = tmp_path / "mine"
    main(["course", str(folder)])
    (folder / "a.ipynb").write_text("my answers")
    (folder / "data" / "b.csv").unlink()
    main(["course", str(folder)])
    assert contents(folder) == {"a.ipynb": "my answers", "data/b.csv": "original"}
    assert f"kept   {folder / 'a.ipynb'}" in capsys.readouterr().out


def test_a_failed_copy_says_why_and_leaves_no_half_lesson(course, tmp_path, monkeypatch):
    def fill_the_disk(source, target):
        Path(target).write_text("orig")
        raise OSError("No space left on device")

    monkeypatch.setattr(copying.shutil, "copyfile", fill_the_disk)
    with pytest.raises(SystemExit, match="No space left"):
        main(["course", str(tmp_path / "mine")])
    assert contents(tmp_path / "mine") == {}


def test_a_file_in_place_of_the_folder_is_refused(course, tmp_path):
    file = tmp_path / "notes"
    file.write_text("my notes")
    with pytest.raises(SystemExit, match=r"Could not copy the course to .*notes"):
        main(["course", str(file)])
    assert file.read_text() == "my notes"

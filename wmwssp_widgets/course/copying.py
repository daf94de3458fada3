"""Copy the course's notebooks out of the package, for a student to work in."""

import shutil
from pathlib import Path

FIRST_LESSON = "00_start_here.ipynb"


def course_folder() -> Path:
    """Return where the lessons are: in the package for a wheel, beside it for a checkout."""
    here = Path(__file__).resolve().parent
    for folder in (here / "notebooks", here.parents[1] / "notebooks"):
        if (folder / FIRST_LESSON).is_file():
            return folder
    raise FileNotFoundError("this installation has no lessons; install wmwssp-widgets again")


def copy_course(destination: Path) -> tuple[list[Path], list[Path]]:
    """Copy the files that ``destination`` lacks; return those copied and those left alone."""
    source = course_folder()
    copied: list[Path] = []
    kept: list[Path] = []
    for name in sorted(file.relative_to(source) for file in source.rglob("*") if file.is_file()):
        if any(part.startswith((".", "__pycache__")) for part in name.parts):
            continue
        target = destination / name
        if target.exists() or target.is_symlink():
            kept.append(target)
        else:
            _copy_whole(source / name, target)
            copied.append(target)
    return copied, kept


def _copy_whole(source: Path, target: Path) -> None:
    """Copy all or nothing: the next run would take half a lesson for a student's work."""
    target.parent.mkdir(parents=True, exist_ok=True)
    partial = target.with_name(f".{target.name}.part")
    try:
        # Without the source's permissions, which are read-only in some installations.
        shutil.copyfile(source, partial)
        partial.replace(target)
    finally:
        partial.unlink(missing_ok=True)

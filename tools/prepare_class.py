"""Write what a teacher hands out and marks with: ``python run.py class [FOLDER]``.

FOLDER is an nbgrader course. Files that are already there are left alone.
"""

import argparse
import subprocess
import sys
from pathlib import Path

from wmwssp_widgets.course.copying import copy_course, write_whole

ASSIGNMENTS = Path(__file__).resolve().parent.parent / "assignments"
GUIDE = """
The class is in {folder}
  lessons/   to hand out: the lessons without worked answers
  release/   to hand out: the assignments
  source/    to keep: the assignments with their solutions and hidden tests

docs/teaching.md says how to mark them."""


def add_assignments(folder: Path) -> None:
    """Copy the assignments' sources, and have nbgrader make the students' versions of them."""
    for file in [ASSIGNMENTS / "nbgrader_config.py", *ASSIGNMENTS.glob("source/*/*.ipynb")]:
        target = folder / file.relative_to(ASSIGNMENTS)
        if not target.exists():
            write_whole(target, file.read_bytes())
    for source in sorted(ASSIGNMENTS.glob("source/*/")):
        if not (folder / "release" / source.name).exists():
            generate = ["-m", "nbgrader", "generate_assignment", source.name, "--log-level=ERROR"]
            subprocess.run([sys.executable, *generate], cwd=folder, check=True)


def main() -> None:
    """Prepare the folder that the command line names, and say what is in it."""
    parser = argparse.ArgumentParser(prog="python run.py class", description=__doc__)
    parser.add_argument("folder", metavar="FOLDER", type=Path, nargs="?", default=Path("class"))
    folder = parser.parse_args().folder.expanduser().resolve()
    try:
        _, kept = copy_course(folder / "lessons", answers=False)
        add_assignments(folder)
    except (OSError, subprocess.CalledProcessError) as error:
        sys.exit(f"Could not write the class to {folder}: {error}")
    if kept:
        print("Files that were already there were left alone. Delete one to have it written anew.")
    print(GUIDE.format(folder=folder))


if __name__ == "__main__":
    main()

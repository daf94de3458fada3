"""The command line: ``python -m wmwssp_widgets course FOLDER``."""

import argparse
import sys
from pathlib import Path

from wmwssp_widgets.course.copying import FIRST_LESSON, copy_course


def main(arguments: list[str] | None = None) -> None:
    """Run the command that the arguments name; by default, those of the command line."""
    parser = argparse.ArgumentParser(prog="python -m wmwssp_widgets")
    commands = parser.add_subparsers(dest="command", required=True)
    summary = "copy the lessons into a folder, leaving files that are already there alone"
    course = commands.add_parser("course", help=summary, description=summary)
    course.add_argument("folder", metavar="FOLDER", type=Path, help="made if it does not exist")
    course.add_argument("--no-answers", action="store_true", help="leave out the worked answers")
    options = parser.parse_args(arguments)
    folder = options.folder.expanduser()

    try:
        copied, kept = copy_course(folder, answers=not options.no_answers)
    except OSError as error:
        sys.exit(f"Could not copy the course to {folder}: {error}")
    for file in copied:
        print(f"copied {file}")
    for file in kept:
        print(f"kept   {file} (already there)")
    print(f'Start with: jupyter lab "{folder / FIRST_LESSON}"')


if __name__ == "__main__":
    main()

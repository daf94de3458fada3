"""What can be read. Every limit lies well above the size of a pilot study."""

from importlib import import_module
from types import ModuleType

from wmwssp_widgets.compute.common.messages import InputError

MAX_FILE_BYTES = 25 * 2**20
MAX_UNPACKED_BYTES = 100 * 2**20
MAX_ROWS = 2**20  # as many as a sheet of Excel has
MAX_COLUMNS = 2_000
MAX_CELLS = 5_000_000
MAX_CATEGORIES = 200
MAX_READER_SECONDS = 60
MAX_READER_BYTES = 2 * 2**30


def check_size(size: int) -> None:
    """Refuse a file or a pasted text of more than `MAX_FILE_BYTES`."""
    if size > MAX_FILE_BYTES:
        raise InputError(
            f"The data are larger than the limit of {MAX_FILE_BYTES // 2**20} MB.",
            "Keep only the columns with the group and the outcome.",
        )


def check_extent(rows: int, columns: int) -> None:
    """Refuse a table with too many rows, columns or cells."""
    for size, limit, unit in (
        (rows, MAX_ROWS, "rows"),
        (columns, MAX_COLUMNS, "columns"),
        (rows * columns, MAX_CELLS, "cells"),
    ):
        if size > limit:
            raise InputError(
                f"The data span more than the limit of {limit:,} {unit}.",
                "Copy only the rows and columns that you need to a new file.",
            )


def check_categories(number: int, what: str) -> None:
    """Refuse too many groups, text categories or rows of a frequency table."""
    if number > MAX_CATEGORIES:
        raise InputError(
            f"There are {number:,} different entries, more than the limit of {MAX_CATEGORIES} "
            f"{what}.",
            "Choose another column or layout.",
        )


def optional_reader(module: str, purpose: str) -> ModuleType:
    """Import a library of the extra "formats", or say how to get it."""
    try:
        return import_module(module)
    except ImportError:
        raise InputError(
            f"Reading {purpose} needs {module}:",
            "pip install 'wmwssp-widgets[formats]'. Or save the data as CSV.",
        ) from None

"""Designs and their real power as tidy tables."""

from typing import TYPE_CHECKING, Any, TypeAlias

from wmwssp_widgets.compute.trials.result import Power

if TYPE_CHECKING:
    import pandas as pd

Row: TypeAlias = dict[str, str | float | None]

COLUMN_TYPES = {
    "n1": "Int64",
    "n2": "Int64",
    "total": "Int64",
    "real_power": "Float64",
    "standard_error": "Float64",
    "power_method": "string",
}


def power_columns(found: Power) -> Row:
    """A design's cells."""
    sizes = found.n1, found.n2, found.n1 + found.n2
    cells = (*sizes, found.power, found.standard_error, found.method)
    return dict(zip(COLUMN_TYPES, cells, strict=True))


def data_frame(rows: list[Row], types: dict[str, str]) -> "pd.DataFrame":
    """A table in which a row without an answer has <NA>, and its `note` says why."""
    import pandas as pd  # slow to import, and needed for tables only

    columns: dict[str, Any] = types | COLUMN_TYPES | {"note": "string"}
    cells = {name: [row.get(name) for row in rows] for name in columns}
    return pd.DataFrame({name: pd.array(cells[name], dtype=kind) for name, kind in columns.items()})

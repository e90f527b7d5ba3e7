"""The cells of a DataFrame."""

from datetime import date, datetime
from decimal import Decimal
from typing import TYPE_CHECKING

from toughdb.readers.formats.grid import Cell, Grid
from toughdb.readers.limits import check_extent

if TYPE_CHECKING:
    import pandas as pd

_LARGEST_EXACT_INTEGER = 10**15


def frame_grid(frame: "pd.DataFrame") -> Grid:
    """Rows are numbered as in a saved file: the header is row 1. A named index counts as a column."""
    check_extent(*frame.shape)
    named = [name for name in frame.index.names if name is not None and name not in frame.columns]
    if named:
        frame = frame.reset_index(level=named)
    header: list[Cell] = [
        " ".join(map(str, label)) if isinstance(label, tuple) else str(label)
        for label in list[object](frame.columns)
    ]
    columns = [_cells(frame.iloc[:, i]) for i in range(frame.shape[1])]
    rows = [header, *map(list, zip(*columns, strict=True))]
    return Grid(rows, range(1, len(rows) + 1))


def _cells(series: "pd.Series") -> list[Cell]:
    missing = series.isna().tolist()
    if str(series.dtype).lower() in ("float16", "float32"):
        # Widened directly, 12.7 would become 12.699999809265137.
        values = [None if gap else float(str(v)) for v, gap in zip(series.array, missing, strict=True)]
    else:
        values = series.tolist()
    return ["" if gap else native(value) for value, gap in zip(values, missing, strict=True)]


def native(value: object) -> Cell:
    """The cell for a value that a library has already typed."""
    if isinstance(value, str):
        return str(value)
    if isinstance(value, bool):
        return str(value).upper()
    if isinstance(value, float | Decimal) or (isinstance(value, int) and abs(value) < _LARGEST_EXACT_INTEGER):
        return float(value)
    if isinstance(value, datetime):
        return value.date() if value.time() == datetime.min.time() else value.isoformat(" ")
    return value if isinstance(value, date) else str(value)

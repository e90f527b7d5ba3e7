"""The most that one file may hold. Each limit is far above real use, and bounds the memory needed."""

from toughdb.readers.findings import too_large

MAX_FILE_BYTES = 256 * 2**20
MAX_UNPACKED_BYTES = 1024 * 2**20
MAX_ROWS = 2_000_000
MAX_COLUMNS = 2_048
MAX_CELLS = 40_000_000
"""Rows times columns of the rectangle that holds a sheet's values, empty cells included."""
MAX_POINTS = 5_000_000
"""Rows of a text file of tensile curves."""
MAX_NAME_LENGTH = 200
MAX_FAULTS_PER_COLUMN = 1_000
"""Further faults in one column are counted, not listed."""


def check_extent(rows: int, columns: int, cells: int | None = None) -> None:
    """Refuse a sheet that is too large, before any memory is spent on it."""
    remedy = "Split the file, or delete stray cells far from the table"
    if rows > MAX_ROWS:
        raise too_large(f"there are more than {MAX_ROWS:,} rows", remedy)
    if columns > MAX_COLUMNS:
        raise too_large(f"there are more than {MAX_COLUMNS:,} columns", remedy)
    if (rows * columns if cells is None else cells) > MAX_CELLS:
        raise too_large(f"the values are spread over more than {MAX_CELLS:,} cells", remedy)

"""Check the options of a reading."""

from toughdb.errors import ToughdbError
from toughdb.readers.kinds import COLUMNS
from toughdb.readers.table import ReadOptions


def check_options(options: ReadOptions) -> None:
    """Raise `ToughdbError` for an unknown column."""
    for name in (*options.values, *options.columns.values()):
        if name not in COLUMNS:
            raise ToughdbError(f"There is no column {name}.")

"""Decide what a bound such as "<5" or ">300" is worth in a column of measurements."""

from collections.abc import Sequence
from dataclasses import dataclass, field

from toughdb.readers.findings import Findings, listed, quote
from toughdb.readers.formats.grid import Cell, text_of
from toughdb.readers.kinds import Column
from toughdb.readers.values.cells import ColumnValues


@dataclass
class Bounds:
    """The bounds in one column, by position, with their cells as written."""

    close: dict[int, str] = field(default_factory=dict)
    """They leave so little room that they stand for the value."""
    loose: dict[int, str] = field(default_factory=dict)
    """As values they would bend a fitted curve."""


def find_bounds(column: Column, read: ColumnValues, cells: Sequence[Cell]) -> Bounds:
    """Sort the bounds of a column that has a `bound_margin`."""
    found = Bounds()
    if read.bounds is None or column.bound_margin is None:
        return found
    for position, (sign, value) in enumerate(zip(read.bounds, read.values, strict=True)):
        if sign and value is not None:
            # Only a share has a top that a measurement can reach.
            end = column.least if sign == "<" else column.most if column.share else None
            close = end is not None and abs(value - end) <= column.bound_margin
            (found.close if close else found.loose)[position] = text_of(cells[position]).strip()
    return found


def note_bounds(bounds: Bounds, required: bool, rows: Sequence[int], label: str, findings: Findings) -> None:
    """Say what became of each bound."""
    loose = "the test is stored as withdrawn, and enters no fit" if required else "it is kept unread"
    for cells, text in (
        (bounds.close, "a bound was read as its value, which it leaves little room to differ from"),
        (bounds.loose, f"a bound is no measured value, so {loose}"),
    ):
        if cells:
            found = listed(map(quote, dict.fromkeys(cells.values())), 4)
            findings.note(f"{text}: {found}", [rows[position] for position in cells], label)

"""A short table of numbers that a command takes as an argument, and does not store."""

from dataclasses import dataclass, field

from toughdb.faults import FaultCode
from toughdb.readers.findings import Findings, Refusal
from toughdb.readers.formats.decoding import decode
from toughdb.readers.formats.delimited import split
from toughdb.readers.formats.grid import Cell, Formatted, Grid, text_of
from toughdb.readers.formats.workbooks import is_workbook, workbook_grids
from toughdb.readers.reading import FileReading
from toughdb.readers.values.numbers import Written, parse_number

MAX_TABLE_BYTES = 2 * 2**20
MAX_TABLE_ROWS = 10_000


@dataclass(frozen=True)
class TableFile:
    """A CSV file or a workbook, whether read from disk or uploaded."""

    name: str
    content: bytes = field(repr=False)


def only_grid(file: TableFile) -> Grid:
    if len(file.content) > MAX_TABLE_BYTES:
        raise Refusal(
            FaultCode.SMALL_TABLE,
            f"the file is larger than {MAX_TABLE_BYTES // 2**20} MiB",
            "Give only the columns that are needed",
        )
    if is_workbook(file.content):
        grids = [grid for grid in workbook_grids(file.content) if not grid.hidden]
    else:
        grids = [split(decode(file.content, None, Findings(FileReading(), file.name)))]
    filled = [grid for grid in grids if any(text_of(cell).strip() for row in grid.rows for cell in row)]
    if len(filled) != 1:
        problem = f"{len(filled)} sheets hold values" if filled else "the file is empty"
        raise Refusal(FaultCode.SMALL_TABLE, problem, "Give a file with one table")
    return filled[0]


def plain_number(cell: Cell) -> Written | None:
    """A cell's number, if it holds one and nothing else."""
    if isinstance(cell, Formatted):
        cell = cell.value
    if isinstance(cell, float):
        return Written(cell, cell)
    found = parse_number(cell) if isinstance(cell, str) else None
    return None if found is None or found.bound or found.rest or found.upper else found


def filled_rows(grid: Grid) -> list[tuple[int, list[Cell]]]:
    """Each with its number, without empty rows and comments."""
    return [
        (number, row)
        for number, row in zip(grid.numbers, grid.rows, strict=False)
        if any(text_of(cell).strip() for cell in row) and not text_of(row[0]).startswith("#")
    ]

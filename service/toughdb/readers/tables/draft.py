"""A table while it is being made of a block."""

from collections.abc import Sequence
from itertools import zip_longest

from toughdb.readers.findings import Findings
from toughdb.readers.formats.grid import Cell, Grid
from toughdb.readers.options import CheckedOptions
from toughdb.readers.reading import TableReading
from toughdb.readers.tables.layout import Block
from toughdb.readers.tables.row_faults import RowFaults
from toughdb.readers.values.cells import ColumnValues


class Draft:
    """What the steps of the assembly share."""

    def __init__(self, grid: Grid, block: Block, options: CheckedOptions, findings: Findings) -> None:
        self.grid = grid
        self.block = block
        self.options = options
        self.findings = findings
        self.kind = block.match.kind
        self.headers = block.match.headers
        self.rows = [grid.rows[index] for index in block.body]
        self.count = len(self.rows)
        numbers = list(map(grid.numbers.__getitem__, block.body))
        self.table = TableReading(self.kind.name, findings.file, grid.sheet, numbers, {}, [], [])
        self.unread: dict[int, Sequence[Cell]] = {}
        self.bounded: dict[str, Sequence[Cell]] = {}
        self.faults = RowFaults(self.table, findings)
        self.cells: list[Sequence[Cell]] = list(zip_longest(*self.rows, fillvalue=""))
        self.cells += [("",) * self.count] * (len(self.headers) - len(self.cells))


def copy_value(source: ColumnValues, origin: int, target: ColumnValues, position: int) -> None:
    target.values[position] = source.values[origin]
    if source.bounds:
        target.bounds = target.bounds or [""] * len(target.values)
        target.bounds[position] = source.bounds[origin]
    if source.uppers:
        target.uppers = target.uppers or [None] * len(target.values)
        target.uppers[position] = source.uppers[origin]

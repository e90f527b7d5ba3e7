"""Part a table's sound rows from its faulty ones, where the user has asked to skip those."""

from collections import defaultdict
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import replace
from itertools import zip_longest

from toughdb.errors import Fault
from toughdb.faults import FaultCode, Phrase, Want
from toughdb.readers.findings import Findings, Refusal
from toughdb.readers.formats.grid import Grid, column_letters, text_of
from toughdb.readers.options import UNREAD, CheckedOptions
from toughdb.readers.reading import FileReading, SkippedRow, TableReading
from toughdb.readers.tables.layout import Block
from toughdb.readers.tables.row_faults import is_of_one_row

ReadBlock = Callable[[Grid, Block, CheckedOptions, Findings], list[TableReading]]
"""Gives a block's own table, and then its companions."""

_NEARLY_ALL = 3 / 4
_FEWEST = 3
"""Fewer faults than this show nothing of their column."""
# Celsius under a header that says K is impossible below zero, and silently wrong above it.
_IMPOSSIBLE_SHARE = 1 / 3
_FEWEST_IMPOSSIBLE = 4
"""Different values, as one mark for a missing value, such as -999, says nothing of the unit."""


def sifted(
    read: ReadBlock, grid: Grid, block: Block, options: CheckedOptions, findings: Findings
) -> list[TableReading]:
    """What `read` gives of a block, without its faulty rows if they are to be skipped."""
    if not options.skip_faulty:
        return _hosted(read(grid, block, options, findings))
    sifting = Sifting(read, grid, block, options, findings)
    findings.reading.faults += sifting.reading.faults
    findings.reading.notes += sifting.reading.notes
    return list(sifting.reading.tables)


def _hosted(tables: list[TableReading]) -> list[TableReading]:
    for companion in tables[1:]:
        companion.host = tables[0]
    return tables


class Sifting:
    """One block, which is read anew whenever rows are left out, so that these have no say in the rest."""

    def __init__(
        self, read: ReadBlock, grid: Grid, block: Block, options: CheckedOptions, findings: Findings
    ) -> None:
        self._read, self._grid, self._block, self._options = read, grid, block, options
        self._findings = findings
        self._indexes = {grid.numbers[index]: index for index in block.body}
        self._skipped: dict[int, SkippedRow] = {}
        self._whole: TableReading | None = None
        self.reading = FileReading()
        """Of the rows that are left."""
        self.leave_out({})

    def leave_out(self, faults: Mapping[int, Sequence[Fault]]) -> None:
        """Skip these rows, by number, and then any that are faulty without them."""
        while True:
            self._record(faults)
            self._read_rest()
            table = self.reading.tables[0]
            table.skipped = sorted(self._skipped.values(), key=lambda skipped: skipped.row)
            if not table.row_faults:
                return
            doubted = list(doubted_columns(table))
            if doubted or not is_siftable(table):
                # The faults of rows are shown only where they are the cause.
                left = (f for f in self.reading.faults if doubted or not f.row_only)
                self.reading.faults = [*left, *doubted] or self.reading.faults
                return
            faults = _by_row(table)

    def _record(self, faults: Mapping[int, Sequence[Fault]]) -> None:
        for position, number in enumerate(self.reading.tables[0].rows) if faults else ():
            if number in faults:
                table = self.reading.tables[0]
                self._skipped[number] = table.skipping(position, faults[number], self._cells(number))

    def _cells(self, number: int) -> dict[str, str]:
        cells: dict[str, str] = {}
        row = self._grid.rows[self._indexes[number]]
        for i, (header, cell) in enumerate(zip_longest(self._block.match.headers, row)):
            if cell is not None and (text := text_of(cell)).strip():
                label = header.label if header else f"column {column_letters(i)}"
                cells[f"{label} (column {column_letters(i)})" if label in cells else label] = text
        return cells

    def _read_rest(self) -> None:
        body = [index for index in self._block.body if self._grid.numbers[index] not in self._skipped]
        rest = replace(self._block, body=body, conditions=self._conditions())
        earlier = self.reading.tables
        self.reading = FileReading(overruled=self._findings.reading.overruled)
        findings = replace(self._findings, reading=self.reading)
        tables = self.reading.tables = _hosted(self._read(self._grid, rest, self._options, findings))
        if self._skipped and not body:
            self.reading.notes.clear()
        for table in tables:
            table.sifting, table.applied = self, self._options.applied
        if earlier:
            _keep_numbers(tables[0], earlier[0])
        self._whole = self._whole or tables[0]

    def _conditions(self) -> dict[int, str]:
        """A split may name a condition after the median of its doses."""
        return _names(self._whole, "condition") if self._whole and self._options.split_by else {}


def _names(table: TableReading, column: str) -> dict[int, str]:
    """By row. Names that are made from values must be those that the mended file will give, or it is stored twice."""
    names = zip(table.rows, table.values.get(column, ()), strict=False)
    return {number: name for number, name in names if name}


def _keep_numbers(table: TableReading, earlier: TableReading) -> None:
    """Equal rows without names are numbered, also across tables side by side, and a skipped one keeps its number."""
    for column in table.values.keys() & {"specimen", "condition"}:
        names, before = table.values[column], _names(earlier, column)
        for position, (number, name) in enumerate(zip(table.rows, names, strict=True)):
            if name and before.get(number, "").startswith(name.partition(" #")[0] + " #"):
                names[position] = before[number]


def _by_row(table: TableReading) -> dict[int, list[Fault]]:
    faults = defaultdict(list)
    for position, header, refusal in table.row_faults:
        row = table.rows[position]
        said = table.file, refusal.problem, refusal.remedy, table.sheet, row, header
        faults[row].append(Fault(*said, code=refusal.code, row_only=True))
    return faults


def is_siftable(table: TableReading) -> bool:
    """Whether each faulty row has faults of its own, and no others."""
    return table.faulty == {position for position, _, _ in table.row_faults} and all(
        is_of_one_row(header, refusal) for _, header, refusal in table.row_faults
    )


def is_nearly_all(wrong: int, count: int) -> bool:
    """Whether so many are wrong that the rest cannot be trusted."""
    return wrong >= max(_FEWEST, _NEARLY_ALL * count)


def doubted_columns(table: TableReading) -> Iterator[Fault]:
    """A fault for each column whose faulty cells cast doubt on its others."""
    columns: dict[str | None, dict[int, Refusal]] = defaultdict(dict)
    for position, header, refusal in table.row_faults:
        if is_of_one_row(header, refusal):
            columns[header][position] = refusal
    for header, wrong in columns.items():
        name = next((r.column for r in table.readings if r.header == header and r.column), "")
        passed = sum(v is not None and i not in wrong for i, v in enumerate(table.values.get(name, ())))
        filled = len(wrong) + passed
        impossible = [r.problem for r in wrong.values() if r.code is FaultCode.IMPOSSIBLE_VALUE]
        if (
            is_nearly_all(len(wrong), len(table.rows))
            or (passed and is_nearly_all(len(wrong), filled))
            or (
                passed
                and len(set(impossible)) >= _FEWEST_IMPOSSIBLE
                and len(impossible) >= _IMPOSSIBLE_SHARE * filled
            )
        ):
            yield too_many(table, header, len(wrong), unread=bool(name))


def too_many(table: TableReading, header: str | None, count: int, *, unread: bool = False) -> Fault:
    """Why faults of single rows are not skipped."""
    problem = (
        f"{count:,} of {len(table.rows):,} rows are faulty, too many to trust the rest, so none is skipped"
    )
    keep = (", or keep the column unread with ", Want("map", header, UNREAD)) if unread else ()
    remedy = Phrase("Settle their faults", *keep)
    return Fault(table.file, problem, remedy, table.sheet, None, header, code=FaultCode.TOO_FAULTY)

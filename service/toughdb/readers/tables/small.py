"""A short table of numbers that a command takes as an argument, and does not store."""

import re
import unicodedata
from collections.abc import Sequence
from dataclasses import dataclass, field
from pathlib import Path

from toughdb.errors import Fault, ToughdbError
from toughdb.faults import FaultCode
from toughdb.readers.findings import Findings, Refusal, quote
from toughdb.readers.formats.decoding import decode
from toughdb.readers.formats.delimited import split
from toughdb.readers.formats.grid import Broken, Cell, Formatted, Grid, column_letters, text_of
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


def table_file(path: Path) -> TableFile:
    """A file from disk, read no further than it takes to know that it is too large."""
    try:
        with path.open("rb") as file:
            return TableFile(str(path), file.read(MAX_TABLE_BYTES + 1))
    except OSError as error:
        raise ToughdbError(
            f"{path}: {error.strerror or error}. Check the path and its permissions."
        ) from None


@dataclass(frozen=True)
class Quantity:
    """A column to read, and its plausible range."""

    name: str
    header: str
    """A pattern that finds its header, in lower case, with or without spaces and punctuation."""
    low: float
    high: float
    has_unit: bool = False
    """Then it needs a header, which carries the unit, and may be zero, as where an R-curve starts."""

    def is_headed(self, text: str) -> bool:
        text = unicodedata.normalize("NFKC", text).casefold()
        return any(re.search(self.header, form) for form in (text, re.sub(r"[\W_]", "", text)))


class SmallTable:
    """The numbers of a file, in `columns`: by quantity, for the one of `layouts` that its headers fit.

    Other columns are left unread. A file of just two columns without units may have any headers, or none.
    """

    def __init__(self, file: TableFile, layouts: Sequence[Sequence[Quantity]], least_rows: int) -> None:
        self.name = file.name.strip() or "table"
        try:
            self._grid = grid = _only_grid(file)
        except Refusal as refusal:
            fault = Fault(self.name, refusal.problem, refusal.remedy, row=refusal.row, code=refusal.code)
            raise ToughdbError(str(fault)) from None
        self._rows = [
            (number, row)
            for number, row in zip(grid.numbers, grid.rows, strict=False)
            if any(map(_text, row)) and not text_of(row[0]).startswith("#")
        ]
        self._headers: list[str] = []
        self._places = self._by_position(layouts[0]) or self._by_header(layouts)
        if not least_rows <= len(self._rows) <= MAX_TABLE_ROWS:
            found = f"found {len(self._rows):,} row(s) of values"
            raise self.fault(found, f"Give {least_rows} to {MAX_TABLE_ROWS:,}")
        cells = {q: [_cell(row, place) for _, row in self._rows] for q, place in self._places.items()}
        marks = {w.mark for column in cells.values() for w in map(_plain_number, column) if w and w.mark}
        if len(marks) > 1:
            raise self.fault("both a decimal point and a decimal comma are used", "Use one of them")
        self._mark = next(iter(marks), grid.decimal)
        self.columns = {
            q: [self._value(c, i, q) for i, c in enumerate(column)] for q, column in cells.items()
        }

    def fault(
        self, problem: str, remedy: str, index: int | None = None, of: Quantity | None = None
    ) -> ToughdbError:
        """An error that names the file, the row of the value with this index, and the column of a quantity."""
        row = None if index is None else self._rows[index][0]
        place = None if of is None else self._places[of]
        column = None if place is None else _text(_cell(self._headers, place)) or column_letters(place)
        fault = Fault(self.name, problem, remedy, self._grid.sheet, row, column, code=FaultCode.SMALL_TABLE)
        return ToughdbError(str(fault))

    def _by_position(self, layout: Sequence[Quantity]) -> dict[Quantity, int] | None:
        """Headers may put the columns the other way round."""
        places = sorted({i for _, row in self._rows for i, cell in enumerate(row) if _text(cell)})
        if len(places) != len(layout) or any(quantity.has_unit for quantity in layout):
            return None
        if not any(_plain_number(cell) or isinstance(cell, Broken) for cell in self._rows[0][1]):
            self._headers = list(map(_text, self._rows.pop(0)[1]))
        return max(
            (dict(zip(layout, order, strict=True)) for order in (places, places[::-1])),
            key=lambda order: sum(q.is_headed(_text(_cell(self._headers, i))) for q, i in order.items()),
        )

    def _by_header(self, layouts: Sequence[Sequence[Quantity]]) -> dict[Quantity, int]:
        self._headers = headers = [_text(cell) for _, row in self._rows[:1] for cell in row]
        found = [
            {q: [i for i, h in enumerate(headers) if q.is_headed(h)] for q in layout} for layout in layouts
        ]
        fitting = [{q: at[0] for q, at in f.items()} for f in found if all(len(at) == 1 for at in f.values())]
        if len(fitting) != 1 or len(set(fitting[0].values())) < len(fitting[0]):
            wanted = "; or else ".join(", ".join(q.name for q in layout) for layout in layouts)
            problem = f"the headers are {quote(', '.join(headers))}"
            raise self.fault(problem, f"Give each of these once: {wanted}", 0 if self._rows else None)
        del self._rows[0]
        for index, (_, row) in enumerate(self._rows):
            # An unquoted decimal comma between commas shifts every later cell.
            if any(map(_text, row[len(headers) :])):
                raise self.fault(
                    "the row has more cells than there are headers", "Check its separators", index
                )
        return fitting[0]

    def _value(self, cell: Cell, index: int, quantity: Quantity) -> float:
        written, found, place = _plain_number(cell), quote(text_of(cell)), (index, quantity)
        if written is None:
            raise self.fault(f"{found} is not a number", f"Give {quantity.name} as a plain number", *place)
        # Between commas a point is the decimal mark. A quoted comma there may still be either.
        by_separator = "point" if self._grid.separator == "," and "," not in found else None
        if (value := written.value(self._mark or by_separator)) is None:
            raise self.fault(f"{found} can be read two ways", "Write it with a fourth decimal", *place)
        if not (quantity.low <= value <= quantity.high or (quantity.has_unit and value == 0)):
            what = quantity.name if quantity.has_unit else f"{quantity.name}, which has no unit,"
            remedy = f"Give {what} from {quantity.low:g} to {quantity.high:g}"
            raise self.fault(f"{found} is out of range", remedy, *place)
        return value


def _cell(row: Sequence[Cell], place: int) -> Cell:
    return row[place] if place < len(row) else ""


def _text(cell: Cell) -> str:
    return text_of(cell).strip()


def _only_grid(file: TableFile) -> Grid:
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
    filled = [grid for grid in grids if any(_text(cell) for row in grid.rows for cell in row)]
    if len(filled) != 1:
        problem = f"{len(filled)} sheets hold values" if filled else "the file is empty"
        raise Refusal(FaultCode.SMALL_TABLE, problem, "Give a file with one table")
    return filled[0]


def _plain_number(cell: Cell) -> Written | None:
    """A cell's number, if it holds one and nothing else."""
    if isinstance(cell, Formatted):
        cell = cell.value
    if isinstance(cell, float):
        return Written(cell, cell)
    found = parse_number(cell) if isinstance(cell, str) else None
    return None if found is None or found.bound or found.rest or found.upper else found

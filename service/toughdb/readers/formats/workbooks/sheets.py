"""What the workbook formats share. Calamine reads the values, and a survey adds what it leaves out."""

import io
import re
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from functools import partial

from toughdb.readers.findings import unreadable_file
from toughdb.readers.formats.frames import native
from toughdb.readers.formats.grid import Broken, Cell, Formatted, Grid, is_named
from toughdb.readers.limits import check_extent
from toughdb.readers.values.texts import storable
from toughdb.readers.values.units import is_unit

damaged = partial(
    unreadable_file, "the workbook is damaged", "Open it in a spreadsheet program, and save it again"
)
encrypted = partial(unreadable_file, "the workbook is encrypted", "Save a copy without a password")
UNCACHED = Broken(
    "=…",
    "the cell has a formula whose result was never saved",
    "Open the workbook in a spreadsheet program, recalculate it, and save it",
)
BUILT_IN_FORMATS = {9: "0%", 10: "0.00%"}

_LITERALS = re.compile(r'"[^"]*"|[\\_*].|\[[^\]]*\]')

Area = tuple[tuple[int, int], tuple[int, int]]
"""The first and the last cell, each as row and column from 0."""


def error_cell(text: str) -> Broken:
    """A cell that shows an error."""
    return Broken(
        text, f"the cell holds the spreadsheet error {text}", "Correct the formula, or empty the cell"
    )


def telling_format(code: str) -> str | None:
    """The code "%" or "000" of a number format that changes what a number says, and otherwise None."""
    if "%" in _LITERALS.sub("", code):
        return "%"
    return code if re.fullmatch("00+", code) else None


def formatted(value: float, code: str) -> Cell:
    """A number under a telling format."""
    if code == "%":
        return Formatted(value, f"{value * 100:.12g}%")
    return Formatted(value, f"{value:0{len(code)}.0f}") if value.is_integer() else value


@dataclass
class Survey:
    """What calamine does not tell of a sheet: it gives errors as empty cells, and knows no formats."""

    broken: dict[tuple[int, int], Broken] = field(default_factory=dict)
    formats: dict[tuple[int, int], str] = field(default_factory=dict)
    hidden_rows: set[int] = field(default_factory=set)
    caution: str | None = None
    height: int = 0
    width: int = 0

    def include(self, row: int, column: int) -> None:
        """Count a filled cell. Calamine holds the whole rectangle, so one far cell could exhaust memory."""
        if row >= self.height or column >= self.width:
            self.height, self.width = max(self.height, row + 1), max(self.width, column + 1)
            check_extent(self.height, self.width)


def fill_merged(rows: list[list[Cell]], areas: list[Area]) -> None:
    """Repeat a merged cell down its rows; and across, unless it is a title or a remark."""
    covered = 0
    for (top, left), (bottom, right) in areas:
        if top >= len(rows) or left >= len(rows[top]) or (value := rows[top][left]) == "":
            continue
        across = not isinstance(value, str) or is_unit(value)
        for row in rows[top : bottom + 1]:
            span = range(left, min((right if across else left) + 1, len(row)))
            covered += len(span)
            for column in span:
                row[column] = value
        check_extent(0, 0, covered)


def is_wanted(sheet: str, visible: bool, names: Sequence[str]) -> bool:
    """Whether a sheet's cells are needed."""
    return is_named(sheet, names) if names else visible


def calamine_grids(content: bytes, surveys: Mapping[str, Survey], names: Sequence[str]) -> Iterator[Grid]:
    """The worksheets that were surveyed."""
    import python_calamine as calamine

    try:
        book = calamine.load_workbook(io.BytesIO(content))
        for about in book.sheets_metadata:
            if about.typ != calamine.SheetTypeEnum.WorkSheet:
                continue
            if not is_wanted(about.name, about.visible == calamine.SheetVisibleEnum.Visible, names):
                yield Grid([], [], storable(about.name), hidden=True)
                continue
            survey = surveys[about.name]
            sheet = book.get_sheet_by_name(about.name)
            rows = [
                [cell if isinstance(cell, str | float) else native(cell) for cell in row]
                for row in sheet.to_python(skip_empty_area=False)
            ]
            _amend(rows, survey)
            fill_merged(rows, sheet.merged_cell_ranges or [])
            numbers, name = range(1, len(rows) + 1), storable(about.name)
            yield Grid(rows, numbers, name, hidden_rows=survey.hidden_rows, caution=survey.caution)
    except calamine.PasswordError:
        raise encrypted() from None
    except BaseException as error:
        # A panic in the Rust library is not an Exception, and its class cannot be imported.
        if isinstance(error, calamine.CalamineError) or type(error).__name__ == "PanicException":
            raise damaged() from None
        raise


def _amend(rows: list[list[Cell]], survey: Survey) -> None:
    rows += [[] for _ in range(survey.height - len(rows))]
    for cells in rows:
        cells += [""] * (survey.width - len(cells))
    for (row, column), broken in survey.broken.items():
        rows[row][column] = broken
    for (row, column), code in survey.formats.items():
        if isinstance(value := rows[row][column], float):
            rows[row][column] = formatted(value, code)

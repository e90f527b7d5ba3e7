"""What web pages and Excel 2003 XML share: text with raised and lowered parts, and cells placed one by one."""

import re

from toughdb.readers.formats.grid import Cell, Grid
from toughdb.readers.formats.workbooks.sheets import Area, fill_merged
from toughdb.readers.limits import check_extent

_RAISED = str.maketrans("0123456789+-−–", "⁰¹²³⁴⁵⁶⁷⁸⁹⁺⁻⁻⁻")
_EXPONENT = re.compile(r"[-+−–]?[0-9]+")
_DEGREE = re.compile(r"(?<![^\W\d])[o⁰]\0(?=\s?[CF]\b)")


class RichText:
    """Collects a cell's text so that raised or lowered digits never join the number before them."""

    def __init__(self) -> None:
        self._parts: list[str] = []
        self._shifted: list[str] | None = None
        self._raised = False

    def add(self, text: str) -> None:
        (self._parts if self._shifted is None else self._shifted).append(text)

    def shift(self, *, raised: bool) -> None:
        self.unshift()
        self._shifted, self._raised = [], raised

    def unshift(self) -> None:
        text, self._shifted = "".join(self._shifted or ()).strip(), None
        if not text:
            return
        if not self._raised:
            after_digit = bool(self._parts) and self._parts[-1][-1:].isdigit() and text[0].isdigit()
            self._parts.append(f"_{text}" if after_digit else text)
        elif _EXPONENT.fullmatch(text) or text in ("o", "°", "º"):
            self._parts.append(text.translate(_RAISED) + "\0")
        else:
            self._parts.append(f"^{text}" if text[0].isalnum() or text[0] in "-−." else text)

    def text(self) -> str:
        self.unshift()
        text = "".join(self._parts)
        # A raised o or 0 before C or F is typed for the degree sign.
        return _DEGREE.sub("°", text).replace("\0", "") if "\0" in text else text


class Sheet:
    """A grid that is filled cell by cell, within the limits."""

    def __init__(self, name: str | None = None) -> None:
        self.grid = Grid([], [], name)
        self.width = 0
        self._merged: list[Area] = []

    def put(self, row: int, column: int, cell: Cell, down: int = 0, across: int = 0) -> None:
        if cell == "":
            return
        rows = self.grid.rows
        if row >= len(rows) or column + across >= self.width:
            self.width = max(self.width, column + across + 1)
            check_extent(max(len(rows), row + 1), self.width)
            rows += [[] for _ in range(row + 1 - len(rows))]
        rows[row] += [""] * (column + 1 - len(rows[row]))
        rows[row][column] = cell
        if down or across:
            self._merged.append(((row, column), (row + down, column + across)))

    def finished(self) -> Grid:
        for row in self.grid.rows:
            row += [""] * (self.width - len(row))
        fill_merged(self.grid.rows, self._merged)
        self.grid.numbers = range(1, len(self.grid.rows) + 1)
        return self.grid

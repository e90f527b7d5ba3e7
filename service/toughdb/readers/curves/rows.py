"""Rows of a sheet or of a text, one at a time or as whole columns. Text is split only when asked for."""

import csv
import io
import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import pairwise, zip_longest
from typing import Protocol

from toughdb.readers.findings import malformed
from toughdb.readers.formats.grid import Cell, Grid, text_of
from toughdb.readers.limits import MAX_COLUMNS, check_extent

_OPEN_QUOTE = re.compile(r'(?:^|[,;\t])"(?:[^"]|"")*\Z')
_LONGEST_CELL_LINES = 200
_LOOSE_CELLS = {
    "  ": re.compile(r'"[^"]*"|[-+.\d]\S*(?= +[-+.\d]|\s*$)|\S+(?: \S+)*'),
    " ": re.compile(r'"[^"]*"|[(\[]\S*|\S+(?: [(\[][^)\]]*[)\]])?'),
}


class Rows(Protocol):
    @property
    def numbers(self) -> Sequence[int]:
        """Each row's number in the file."""

    @property
    def separator(self) -> str | None: ...

    def row(self, index: int) -> Sequence[Cell]: ...

    def columns(self, start: int, stop: int) -> list[Sequence[Cell]]:
        """The cells of these rows by column, with short rows filled up."""


def filled(row: Sequence[Cell]) -> list[str]:
    return [text for cell in row if (text := text_of(cell).strip())]


def filled_rows(rows: Rows, start: int, stop: int) -> Iterator[tuple[int, Sequence[Cell]]]:
    """The rows that are not blank, with their indices."""
    for index in range(start, min(stop, len(rows.numbers))):
        if filled(row := rows.row(index)):
            yield index, row


@dataclass
class SheetRows:
    grid: Grid
    separator: None = None

    @property
    def numbers(self) -> Sequence[int]:
        return self.grid.numbers

    def row(self, index: int) -> Sequence[Cell]:
        return self.grid.rows[index]

    def columns(self, start: int, stop: int) -> list[Sequence[Cell]]:
        return list(zip_longest(*self.grid.rows[start:stop], fillvalue=""))


@dataclass
class TextRows:
    lines: list[str]
    numbers: Sequence[int]
    separator: str

    def row(self, index: int) -> Sequence[Cell]:
        line = self.lines[index]
        if len(line) > MAX_COLUMNS:
            check_extent(1, line.count(self.separator))
        if self.separator in _LOOSE_CELLS:
            return [cell.strip('"') for cell in _LOOSE_CELLS[self.separator].findall(line.lstrip("#% "))]
        try:
            return next(csv.reader([line.rstrip("\r\n")], delimiter=self.separator, skipinitialspace=True))
        except csv.Error:
            problem = "a cell is longer than 131,072 characters, or its quotes do not pair"
            raise malformed(problem, "Correct the row", self.numbers[index]) from None

    def columns(self, start: int, stop: int) -> list[Sequence[Cell]]:
        lines = self.lines[start:stop]
        if self.separator not in _LOOSE_CELLS and (regular := self._regular(lines)):
            return regular
        return list(zip_longest(*map(self.row, range(start, start + len(lines))), fillvalue=""))

    def _regular(self, lines: list[str]) -> list[Sequence[Cell]] | None:
        """Rows of one width are split in one go, several times faster than one by one."""
        separator = self.separator
        text = "".join(lines).replace("\r\n", "\n").replace("\r", "\n").removesuffix("\n")
        if '"' in text:
            try:
                rows = list(csv.reader(lines, delimiter=separator, skipinitialspace=True))
            except csv.Error:
                return None
            check_extent(len(rows), max(map(len, rows)))
            return list(zip_longest(*rows, fillvalue="")) if len(rows) == len(lines) else None
        widths = {line.count(separator) + 1 for line in lines}
        check_extent(len(lines), width := max(widths))
        if len(widths) > 1:
            return list(zip_longest(*(line.split(separator) for line in text.split("\n")), fillvalue=""))
        cells = text.replace("\n", separator).split(separator)
        return [cells[i::width] for i in range(width)]


def records(text: str) -> tuple[list[str], Sequence[int]]:
    """The lines of a text and their numbers, with those of one quoted cell joined."""
    lines = io.StringIO(text, newline="").readlines()
    odd = [i for i, line in enumerate(lines) if line.count('"') % 2] if '"' in text else []
    inner: set[int] = set()
    for first, last in pairwise(odd):
        if first not in inner and last - first < _LONGEST_CELL_LINES and _OPEN_QUOTE.search(lines[first]):
            lines[first] = "".join(lines[first : last + 1])
            inner.update(range(first + 1, last + 1))
    if not inner:
        return lines, range(1, len(lines) + 1)
    kept = [i for i in range(len(lines)) if i not in inner]
    return [lines[i] for i in kept], [i + 1 for i in kept]

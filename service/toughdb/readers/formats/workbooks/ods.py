"""Read an ods workbook.

Calamine gives none of this format's merged cells, errors or per cent signs, and expands repeated cells before
their number can be checked. Finding those takes a full parse, so the values come from the same one.
"""

from datetime import datetime
from xml.parsers.expat import ParserCreate
from zipfile import ZipFile

from toughdb.readers.formats.frames import native
from toughdb.readers.formats.grid import Cell, Grid
from toughdb.readers.formats.workbooks.sheets import (
    UNCACHED,
    Area,
    encrypted,
    error_cell,
    fill_merged,
    formatted,
)
from toughdb.readers.limits import MAX_COLUMNS, MAX_ROWS, check_extent

_CELL_TAGS = ("table-cell", "covered-table-cell")
# Comments and drawings hold paragraphs that are not the cell's text.
_ASIDES = ("annotation", "frame", "custom-shape", "shapes")
_SPACES = {"s": " ", "tab": "\t", "line-break": "\n"}
_MOST_SPACES = 100
_MANIFEST_BYTES = 2**20


def grids(archive: ZipFile) -> list[Grid]:
    """The sheets of the workbook."""
    if "META-INF/manifest.xml" in archive.namelist():
        with archive.open("META-INF/manifest.xml") as manifest:
            if b"encryption-data" in manifest.read(_MANIFEST_BYTES):
                raise encrypted()
    reader = _Reader()
    parser = ParserCreate()
    parser.buffer_text = True
    parser.StartElementHandler = reader.start
    parser.EndElementHandler = reader.end
    parser.CharacterDataHandler = reader.text
    with archive.open("content.xml") as stream:
        parser.ParseFile(stream)
    return reader.grids


def _cell(attributes: dict[str, str], text: str) -> Cell:
    sort = attributes.get("office:value-type")
    formula = "table:formula" in attributes
    if attributes.get("calcext:value-type") == "error" or (formula and text.startswith(("#", "Err:"))):
        return error_cell(text[:20])
    if sort in ("float", "currency", "percentage") and "office:value" in attributes:
        value = float(attributes["office:value"])
        if sort == "percentage":
            return formatted(value, "%")
        return (
            formatted(value, "0" * len(text))
            if len(text) > 1 and text[0] == "0" and text.isdecimal()
            else value
        )
    if sort == "date" and "office:date-value" in attributes:
        return native(datetime.fromisoformat(attributes["office:date-value"]))
    return (
        text
        or attributes.get("office:string-value", "")
        or attributes.get("office:boolean-value", "").upper()
    )


class _Reader:
    def __init__(self) -> None:
        self.grids: list[Grid] = []
        self._hidden_styles: set[str] = set()
        self._style = ""
        self._aside = 0
        self._cells_held = 0
        self._merged: list[Area] = []
        self._row_at = self._column_at = self._width = 0
        self._row: list[Cell] = []
        self._row_attributes: dict[str, str] = {}
        self._attributes: dict[str, str] = {}
        self._paragraphs: list[list[str]] = []
        self._in_paragraph = False

    def start(self, tag: str, attributes: dict[str, str]) -> None:
        tag = tag.rpartition(":")[2]
        if self._aside or tag in _ASIDES:
            self._aside += 1
        elif tag in _CELL_TAGS:
            self._attributes, self._paragraphs = attributes, []
        elif tag == "p":
            self._paragraphs.append([])
            self._in_paragraph = True
        elif tag in _SPACES:
            self.text(_SPACES[tag] * min(int(attributes.get("text:c", 1)), _MOST_SPACES))
        elif tag == "table-row":
            self._row, self._column_at, self._row_attributes = [], 0, attributes
        elif tag == "table":
            hidden = attributes.get("table:style-name") in self._hidden_styles
            self.grids.append(Grid([], [], attributes.get("table:name", ""), hidden=hidden))
            self._row_at, self._width, self._merged = 0, 0, []
        elif tag == "style":
            self._style = attributes.get("style:name", "")
        elif tag == "table-properties" and attributes.get("table:display") == "false":
            self._hidden_styles.add(self._style)

    def text(self, text: str) -> None:
        if self._in_paragraph and not self._aside:
            self._paragraphs[-1].append(text)

    def end(self, tag: str) -> None:
        tag = tag.rpartition(":")[2]
        if self._aside:
            self._aside -= 1
        elif tag == "p":
            self._in_paragraph = False
        elif tag in _CELL_TAGS:
            self._end_cell()
        elif tag == "table-row":
            self._end_row()
        elif tag == "table":
            grid = self.grids[-1]
            self._cells_held += len(grid.rows) * self._width
            check_extent(0, 0, self._cells_held)
            for row in grid.rows:
                row += [""] * (self._width - len(row))
            fill_merged(grid.rows, self._merged)
            grid.numbers = range(1, len(grid.rows) + 1)

    def _end_cell(self) -> None:
        attributes = self._attributes
        cell = _cell(attributes, "\n".join(map("".join, self._paragraphs)))
        if (
            cell == ""
            and "table:formula" in attributes
            and not self._paragraphs
            and "office:string-value" not in attributes
        ):
            cell = UNCACHED
        repeats = max(int(attributes.get("table:number-columns-repeated", 1)), 1)
        if cell != "":
            self._width = max(self._width, self._column_at + repeats)
            check_extent(self._row_at + 1, self._width)
            self._row += [""] * (self._column_at - len(self._row)) + [cell] * repeats
            down = min(int(attributes.get("table:number-rows-spanned", 1)), MAX_ROWS) - 1
            across = min(int(attributes.get("table:number-columns-spanned", 1)), MAX_COLUMNS) - 1
            if down or across:
                self._merged.append(
                    ((self._row_at, self._column_at), (self._row_at + down, self._column_at + across))
                )
        self._column_at += repeats

    def _end_row(self) -> None:
        grid = self.grids[-1]
        repeats = max(int(self._row_attributes.get("table:number-rows-repeated", 1)), 1)
        if self._row:
            check_extent(self._row_at + repeats, self._width)
            grid.rows += [[] for _ in range(self._row_at - len(grid.rows))]
            grid.rows += [list(self._row) for _ in range(repeats)]
            if self._row_attributes.get("table:visibility", "visible") != "visible":
                grid.hidden_rows.update(range(self._row_at + 1, self._row_at + repeats + 1))
        self._row_at += repeats

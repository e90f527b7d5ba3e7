"""Read the XML workbooks of Excel 2003."""

from datetime import datetime
from xml.parsers.expat import ExpatError, ParserCreate

from toughdb.readers.findings import unreadable_file
from toughdb.readers.formats.frames import native
from toughdb.readers.formats.grid import Cell, Grid
from toughdb.readers.formats.markup.cells import RichText, Sheet
from toughdb.readers.formats.workbooks.sheets import UNCACHED, damaged, error_cell, formatted, telling_format
from toughdb.readers.limits import MAX_COLUMNS, check_extent


def grids(text: str) -> list[Grid]:
    """The sheets of the workbook."""
    reader = _Reader()
    parser = ParserCreate()
    parser.buffer_text = True
    parser.StartDoctypeDeclHandler = _refuse_definitions
    parser.StartElementHandler = reader.start
    parser.EndElementHandler = reader.end
    parser.CharacterDataHandler = reader.text
    try:
        parser.Parse(text.lstrip(), True)
    except (ExpatError, ValueError):
        raise damaged() from None
    return reader.grids


def _refuse_definitions(*_: object) -> None:
    """Entities could swell without bound or name other files, and no workbook has any."""
    raise unreadable_file(
        "the XML has a document type, which no workbook has", "Save the table as xlsx or CSV"
    )


def _count(attributes: dict[str, str], name: str, least: int) -> int:
    count = int(attributes.get(name, least))
    if count < least:
        raise damaged()
    return count


def _value(sort: str, text: str, code: str | None) -> Cell:
    try:
        if sort == "Number":
            return formatted(float(text), code) if code else float(text)
        if sort == "DateTime":
            return native(datetime.fromisoformat(text.strip()))
    except ValueError:
        return text
    if sort == "Boolean":
        return "TRUE" if text.strip() == "1" else "FALSE"
    return error_cell(text[:20]) if sort == "Error" else text


class _Reader:
    def __init__(self) -> None:
        self.grids: list[Grid] = []
        self._sheet = Sheet()
        self._formats: dict[str, str | None] = {}
        self._style = self._sort = ""
        self._column_styles: dict[int, str] = {}
        self._row_style: str | None = None
        self._row = self._column = self._cells_held = 0
        """How many rows of the sheet, and columns of the row, lie behind."""
        self._attributes: dict[str, str] = {}
        self._cell: Cell = ""
        self._text: RichText | None = None
        self._in_comment = False

    def start(self, tag: str, attributes: dict[str, str]) -> None:
        tag = tag.rpartition(":")[2]
        attributes = {name.rpartition(":")[2]: value for name, value in attributes.items()}
        if self._in_comment or tag == "Comment":
            self._in_comment = True
        elif tag == "Cell":
            self._column = _count(attributes, "Index", self._column + 1)
            self._attributes, self._cell = attributes, UNCACHED if "Formula" in attributes else ""
        elif tag in ("Data", "Visible"):
            self._sort, self._text = attributes.get("Type", ""), RichText()
        elif tag in ("Sup", "Sub") and self._text:
            self._text.shift(raised=tag == "Sup")
        elif tag == "Row":
            self._row, self._column = _count(attributes, "Index", self._row + 1), 0
            self._row_style = attributes.get("StyleID")
            if attributes.get("Hidden") == "1":
                self._sheet.grid.hidden_rows.add(self._row)
            self._row += _count(attributes, "Span", 0)
        elif tag == "Column":
            first = _count(attributes, "Index", self._column + 1)
            self._column = first + _count(attributes, "Span", 0)
            styled = range(first, min(self._column, MAX_COLUMNS) + 1)
            self._column_styles |= dict.fromkeys(styled, attributes.get("StyleID", ""))
        elif tag == "Worksheet":
            self._sheet, self._row, self._column = Sheet(attributes.get("Name", "")), 0, 0
            self._column_styles = {}
        elif tag == "Style":
            self._style = attributes.get("ID", "")
            self._formats[self._style] = self._formats.get(attributes.get("Parent", ""))
        elif tag == "NumberFormat" and (code := attributes.get("Format")):
            self._formats[self._style] = "%" if code == "Percent" else telling_format(code)

    def text(self, text: str) -> None:
        if self._text:
            self._text.add(text)

    def end(self, tag: str) -> None:
        tag = tag.rpartition(":")[2]
        if self._in_comment:
            self._in_comment = tag != "Comment"
        elif tag == "Data" and self._text:
            style = (
                self._attributes.get("StyleID")
                or self._row_style
                or self._column_styles.get(self._column, "")
            )
            self._cell, self._text = _value(self._sort, self._text.text(), self._formats.get(style)), None
        elif tag == "Cell":
            if not self._row:
                raise damaged()
            down, across = (_count(self._attributes, name, 0) for name in ("MergeDown", "MergeAcross"))
            self._sheet.put(self._row - 1, self._column - 1, self._cell, down, across)
            self._column += across
        elif tag in ("Sup", "Sub") and self._text:
            self._text.unshift()
        elif tag == "Visible" and self._text:
            self._sheet.grid.hidden, self._text = "Hidden" in self._text.text(), None
        elif tag == "Worksheet":
            self._cells_held += len(self._sheet.grid.rows) * self._sheet.width
            check_extent(0, 0, self._cells_held)
            self.grids.append(self._sheet.finished())

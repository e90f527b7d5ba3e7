"""Read a web page as one sheet: its tables one under another, and each other line of text as a row."""

import math
import re
from html.parser import HTMLParser

from toughdb.readers.findings import malformed, unreadable_file
from toughdb.readers.formats.grid import Cell, Grid
from toughdb.readers.formats.markup.cells import RichText, Sheet
from toughdb.readers.limits import MAX_ROWS, check_extent
from toughdb.readers.values.numbers import parse_number
from toughdb.readers.values.units import is_unit

_UNSEEN = ("script", "style", "title", "xml", "template")
_LINES = frozenset(["p", "div", "br", "li", "caption", "h1", "h2", "h3", "h4", "h5", "h6"])
_GROUPS = ("table", "thead", "tbody", "tfoot")
_HIDDEN = re.compile(r"display\s*:\s*none", re.IGNORECASE)
_SHIFTED = re.compile(r"vertical-align\s*:\s*(super|sub)", re.IGNORECASE)
_SHIFTED_CLASS = re.compile(r"\.([\w-]{1,40})\s*\{[^{}]{0,600}?" + _SHIFTED.pattern, re.IGNORECASE)
# Not a date, a per cent or a name with leading zeros, for which the stored number would mislead.
_PLAIN_NUMBER = re.compile(r"-?(?!0\d)(?!\d+\.\d+\.)\d[\d., ]*(?:E[+-]?\d+)?|#+", re.IGNORECASE)
_ROW = re.compile(r"<tr[\s>]", re.IGNORECASE)
_STRUCK = ("s", "del", "strike")
_STRUCK_STYLE = re.compile("line-through", re.IGNORECASE)
_COUNT = re.compile(r"\s*([0-9]{1,9})")


def grid(text: str) -> Grid:
    reader = _Reader(len(_ROW.findall(text)))
    try:
        reader.feed(text)
        reader.close()
    except (AssertionError, ValueError):  # how the parser refuses a malformed declaration or reference
        raise unreadable_file("the web page is damaged", "Save the table as xlsx or CSV") from None
    in_cell = reader.is_in_cell
    reader.end_cell()
    if reader.depth and in_cell and text[-1].isdigit():
        raise malformed("the page stops in a cell's number, so it is cut off", "Save or send the page again")
    if reader.depth:
        reader.sheet.grid.caution = "the page stops inside a table, so it may be cut off"
    return reader.sheet.finished()


def _span(attributes: dict[str, str | None], name: str) -> int:
    """How many further rows or columns a cell covers."""
    found = _COUNT.match(attributes.get(name) or "")
    if found and name == "rowspan" and int(found[1]) == 0:
        return MAX_ROWS
    return max(int(found[1]) - 1, 0) if found else 0


def _value(text: str, attributes: dict[str, str | None]) -> Cell:
    """Excel and LibreOffice keep a number's full value beside the rounded one that they show."""
    stored = attributes.get("x:num") or attributes.get("sdval")
    if stored and _PLAIN_NUMBER.fullmatch(text):
        try:
            return float(stored) if math.isfinite(float(stored)) else text
        except ValueError:
            return text
    return text


class _Reader(HTMLParser):
    def __init__(self, rows: int) -> None:
        super().__init__()
        self._rows = rows
        self.sheet = Sheet()
        self.depth = 0
        self._text = RichText()
        self._cell: dict[str, str | None] | None = None
        self._row, self._column = -1, 0
        self._in_row = False
        self._unseen = self._shifted_by = self._parted_by = ""
        self._classes: dict[str, str] = {}
        self._spanning: dict[int, tuple[int, Cell]] = {}
        """By column, the last row that a cell from above covers, and what it shows there."""

    @property
    def is_in_cell(self) -> bool:
        return self._cell is not None

    def handle_starttag(self, tag: str, attrs: list[tuple[str, str | None]]) -> None:
        attributes = dict(attrs)
        if self._unseen or tag in _UNSEEN:
            self._unseen = self._unseen or tag
        elif tag in ("td", "th"):
            self.end_cell()
            if not self._in_row:
                self._start_row()
            self._cell = attributes
        elif tag == "tr":
            self.end_cell()
            self._start_row()
            if "hidden" in attributes or _HIDDEN.search(attributes.get("style") or ""):
                self.sheet.grid.hidden_rows.add(self._row + 1)
        elif tag in _GROUPS:
            self._end_group()
            self.depth += tag == "table"
        elif tag in _LINES:
            self._end_line()
        elif shift := self._shift(tag, attributes):
            self._text.shift(raised=shift != "sub")
            self._shifted_by = tag
        elif self._cell is not None:
            self._part(tag, attributes.get("style") or "")

    def _part(self, tag: str, style: str) -> None:
        """Keep a struck-out value or a hidden sorting key from joining the digits beside it."""
        if tag in _STRUCK or _STRUCK_STYLE.search(style):
            self._end_line()
            self._parted_by = tag
        elif _HIDDEN.search(style):  # Excel hides the end of a long text so, which must stay joined
            self._parted_by = tag

    def _shift(self, tag: str, attributes: dict[str, str | None]) -> str | None:
        if tag in ("sup", "sub"):
            return tag
        styled = _SHIFTED.search(attributes.get("style") or "")
        return styled[1].lower() if styled else self._classes.get(attributes.get("class") or "")

    def handle_endtag(self, tag: str) -> None:
        if self._unseen:
            self._unseen = "" if tag in (self._unseen, "head") else self._unseen
        elif tag in ("td", "th", "tr"):
            self.end_cell()
            self._in_row = self._in_row and tag != "tr"
        elif tag in _GROUPS:
            self._end_group()
            if tag == "table":
                self.depth = max(self.depth - 1, 0)
                self._row += 1
        elif tag in _LINES:
            self._end_line()
        elif tag == self._shifted_by:
            self._text.unshift()
            self._shifted_by = ""
        elif tag == self._parted_by:
            self._end_line()
            self._parted_by = ""

    def handle_data(self, data: str) -> None:
        if self._unseen == "style":
            self._classes |= {name: shift.lower() for name, shift in _SHIFTED_CLASS.findall(data)}
        elif not self._unseen:
            self._text.add(data)

    def _start_row(self) -> None:
        self._row, self._column, self._in_row = self._row + 1, 0, True
        if self._spanning:
            check_extent(self._row, max(self._spanning))
            self._spanning = {at: span for at, span in self._spanning.items() if span[0] >= self._row}
            for column, (_, cell) in self._spanning.items():
                self.sheet.put(self._row, column, cell)

    def _end_group(self) -> None:
        self.end_cell()
        self._in_row, self._spanning = False, {}

    def _end_line(self) -> None:
        if self._cell is None:
            self.end_cell()
        else:
            # Not a space, which between digits is a thousands mark.
            self._text.add("\x1e")

    def end_cell(self) -> None:
        """Place the text so far: in the open cell, or else in a row of its own."""
        lines = [line for part in self._text.text().split("\x1e") if (line := " ".join(part.split()))]
        text = "".join(
            line if not i else f"{'; ' if lines[i - 1][-1].isdigit() and line[0].isdigit() else ' '}{line}"
            for i, line in enumerate(lines)
        )
        attributes, self._cell, self._text = self._cell, None, RichText()
        if attributes is None:
            if text and not self._in_row:
                self._row += 1
                self.sheet.put(self._row, 0, text)
            return
        while self._column in self._spanning:
            self._column += 1
        cell, down, across = (
            _value(text, attributes),
            _span(attributes, "rowspan"),
            _span(attributes, "colspan"),
        )
        check_extent(min(down + 1, self._rows), self._column + across + 1)
        # A spreadsheet repeats a merged number across its columns, and a merged title stays in the first.
        shown = [cell, *[cell if across and _is_spread(cell) else ""] * across]
        for column, part in enumerate(shown, self._column):
            self.sheet.put(self._row, column, part)
            if down:
                self._spanning[column] = (self._row + down, part)
        self._column += across + 1


def _is_spread(cell: Cell) -> bool:
    if not isinstance(cell, str):
        return True
    number = parse_number(cell)
    return is_unit(cell) or (number is not None and not number.rest)

"""Survey the sheets of an xlsx workbook."""

import posixpath
from collections.abc import Sequence
from functools import lru_cache
from xml.etree.ElementTree import Element, fromstring
from xml.parsers.expat import ParserCreate
from zipfile import ZipFile

from toughdb.readers.formats.workbooks.sheets import (
    BUILT_IN_FORMATS,
    UNCACHED,
    Survey,
    damaged,
    error_cell,
    is_wanted,
    telling_format,
)

_MOST_INDEX_BYTES = 32 * 2**20
_CHUNK_BYTES = 2**20


def survey(archive: ZipFile, names: Sequence[str]) -> dict[str, Survey]:
    """The survey of each sheet that will be read, by name."""
    parts = {name.lower(): name for name in archive.namelist()}
    targets = {
        link.get("Id"): link.get("Target", "") for link in _tree(archive, "xl/_rels/workbook.xml.rels")
    }
    formats = _formats(_tree(archive, parts["xl/styles.xml"])) if "xl/styles.xml" in parts else {}
    if strings := parts.get("xl/sharedstrings.xml"):
        # Unpacked here first, so that a part larger than it claims never reaches calamine.
        with archive.open(strings) as stream:
            while stream.read(_CHUNK_BYTES):
                pass
    surveys = {}
    for sheet in _tree(archive, "xl/workbook.xml").iterfind("{*}sheets/{*}sheet"):
        if is_wanted(sheet.get("name", ""), sheet.get("state", "visible") == "visible", names):
            link = next((value for key, value in sheet.items() if key.endswith("}id")), None)
            path = posixpath.normpath(posixpath.join("/xl", targets[link])).lstrip("/")
            surveys[sheet.get("name", "")] = _Surveyor(formats).run(archive, parts[path.lower()])
    return surveys


def _tree(archive: ZipFile, name: str) -> Element:
    if archive.getinfo(name).file_size > _MOST_INDEX_BYTES:
        raise damaged()
    return fromstring(archive.read(name))


def _formats(styles: Element) -> dict[str, str]:
    """The telling formats, by the style number that cells carry."""
    codes = {str(number): code for number, code in BUILT_IN_FORMATS.items()}
    codes |= {f.get("numFmtId", ""): f.get("formatCode", "") for f in styles.iterfind("{*}numFmts/{*}numFmt")}
    used = (codes.get(style.get("numFmtId", ""), "") for style in styles.iterfind("{*}cellXfs/{*}xf"))
    return {str(number): code for number, code in enumerate(map(telling_format, used)) if code}


@lru_cache(maxsize=4096)
def _column_index(letters: str) -> int:
    index = 0
    for letter in letters.upper():
        index = index * 26 + ord(letter) - ord("A") + 1
    if index < 1:
        raise ValueError(letters)
    return index - 1


class _Surveyor:
    def __init__(self, formats: dict[str, str]) -> None:
        self._formats = formats
        self._survey = Survey()
        self._row = self._column = -1
        self._cell: dict[str, str] = {}
        self._formula = self._filled = False
        self._value: str | None = None

    def run(self, archive: ZipFile, name: str) -> Survey:
        parser = ParserCreate()
        parser.buffer_text = True
        parser.StartElementHandler = self._start
        parser.EndElementHandler = self._end
        parser.CharacterDataHandler = self._text
        with archive.open(name) as stream:
            parser.ParseFile(stream)
        return self._survey

    def _start(self, tag: str, attributes: dict[str, str]) -> None:
        tag = tag.rpartition(":")[2]
        if tag == "c":
            self._cell, self._formula, self._filled, self._value = attributes, False, False, None
            if place := attributes.get("r"):
                letters = place.rstrip("0123456789")
                self._row, self._column = int(place[len(letters) :]) - 1, _column_index(letters)
            else:
                self._column += 1
        elif tag == "v":
            self._value = ""
        elif tag == "is":
            self._filled = True
        elif tag == "f":
            self._formula = True
        elif tag == "row":
            self._row, self._column = int(attributes.get("r", self._row + 2)) - 1, -1
            if attributes.get("hidden") in ("1", "true"):
                self._survey.hidden_rows.add(self._row + 1)

    def _text(self, text: str) -> None:
        if self._value == "":
            self._value = text.strip()

    def _end(self, tag: str) -> None:
        if tag.rpartition(":")[2] != "c" or not (self._filled or self._formula or self._value is not None):
            return
        place, sort = (self._row, self._column), self._cell.get("t")
        self._survey.include(*place)
        if sort == "e":
            self._survey.broken[place] = error_cell((self._value or "#N/A")[:20])
        elif self._formula and not (self._value or self._filled or (sort == "str" and self._value == "")):
            self._survey.broken[place] = UNCACHED
        elif code := self._formats.get(self._cell.get("s", "0")):
            self._survey.formats[place] = code

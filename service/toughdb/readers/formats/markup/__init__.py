"""The cells of web pages and of Excel 2003 XML, which many programs save under the name of a workbook."""

import codecs
import re

from toughdb.readers.findings import Findings, unreadable_file
from toughdb.readers.formats.decoding import decode
from toughdb.readers.formats.grid import Grid

_HEAD_BYTES = 8192
_OPENING = re.compile(
    r"\s*<(?:\?xml|!doctype|!--|(?:html|head|meta|title|style|body|table|div|p|h\d|br|(?:ss:)?workbook)[\s>/])",
    re.IGNORECASE,
)
_ARCHIVE = re.compile(r"(?:[\w-]+:.*\n(?:[ \t].*\n)*){0,8}?content-type: *multipart/related", re.IGNORECASE)
_DECLARED = re.compile(r"<(?:\?xml[^>]*encoding|meta[^>]*charset)\s*=\s*[\"']?([\w-]+)", re.IGNORECASE)
_SPREADSHEET = re.compile(r"<(?:\w+:)?Workbook[\s>]")
_TABLE = re.compile(r"<tr[\s>]", re.IGNORECASE)
_MARKS = b"\0\xef\xbb\xbf\xfe\xff"


def _head(content: bytes) -> str:
    """The opening of a file, good enough in any encoding to find tags in."""
    return content[:_HEAD_BYTES].translate(None, _MARKS).decode("latin-1")


def is_markup(content: bytes) -> bool:
    head = _head(content)
    return bool(_OPENING.match(head) or _ARCHIVE.match(head))


def markup_grids(content: bytes, encoding: str | None, findings: Findings) -> list[Grid]:
    """The sheets of the file. Nothing that it refers to is fetched."""
    from toughdb.readers.formats.markup import pages, spreadsheet_ml  # few files need their parsers

    parts = _archived_pages(content) if _ARCHIVE.match(_head(content)) else [(content, None)]
    texts = [decode(part, encoding or _declared(part, charset), findings) for part, charset in parts]
    if len(texts) == 1 and _SPREADSHEET.search(texts[0][:_HEAD_BYTES]):
        return spreadsheet_ml.grids(texts[0])
    grids = [pages.grid(text) for text in texts if _TABLE.search(text)]
    if grids := [grid for grid in grids if grid.rows]:
        for number, grid in enumerate(grids if len(grids) > 1 else (), 1):
            grid.sheet = f"page {number}"
        return grids
    raise unreadable_file(
        "the file is a web page or XML that holds no table", "Save the table as xlsx or CSV"
    )


def _declared(content: bytes, charset: str | None) -> str | None:
    found = _DECLARED.search(_head(content))
    try:
        name = codecs.lookup(charset or (found[1] if found else "")).name
        "a".encode(name)
    except (LookupError, ValueError):
        return None
    # Programs write Unicode's names over any bytes, and the bytes themselves show those encodings.
    if name.startswith(("utf", "ascii", "unicode", "raw", "idna", "puny")):
        return None
    return "cp1252" if name == "iso8859-1" else name


def _archived_pages(content: bytes) -> list[tuple[bytes, str | None]]:
    """The pages of an MHTML file, each with the encoding that its headers name."""
    from email import message_from_bytes

    try:
        parts = list(message_from_bytes(content.removeprefix(codecs.BOM_UTF8)).walk())
    except RecursionError:
        return []
    return [
        (page, part.get_content_charset())
        for part in parts
        if part.get_content_type() == "text/html" and isinstance(page := part.get_payload(decode=True), bytes)
    ]

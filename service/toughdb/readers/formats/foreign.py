"""Files that hold no readable table, known by their content, each with the way to get one."""

import re
import zlib
from collections.abc import Collection

from toughdb.readers.findings import Refusal, unreadable_file

_SAVE = "Save the table as xlsx or CSV"
_ASK = "Ask for the table as xlsx or CSV, or type it into a spreadsheet"
_UNPACK = "Unpack it, and load the files in it"
_EXPORT = "Export the values as text, CSV or xlsx from the program that wrote it"
_ZWICK = (
    "a Zwick testXpert binary file",
    "Open it in testXpert, and export the channels (force, strain, travel) and the specimen's sizes as ASCII or Excel",
)
_ZWICK_MARK = b"\xaf\xbe\xad\xde"
_GZIP = b"\x1f\x8b\x08"
_SIGNATURES = [
    (re.compile(pattern, re.DOTALL), what, remedy)
    for pattern, what, remedy in (
        (_ZWICK_MARK, *_ZWICK),
        (rb"(?:\xef\xbb\xbf)?\s*%PDF-", "a PDF document", _ASK),
        (rb"%!PS|\xc5\xd0\xd3\xc6", "a PostScript document", _ASK),
        (rb"\{\\rtf", "a text document in RTF", _SAVE),
        (rb"\x89PNG", "a PNG image", _ASK),
        (rb"\xff\xd8\xff", "a JPEG image", _ASK),
        (rb"GIF8[79]a", "a GIF image", _ASK),
        (rb"II[*+]\0|MM\0[*+]", "a TIFF image", _ASK),
        (rb"BM.{4}\0{4}", "a BMP image", _ASK),
        (rb"RIFF.{4}WEBP|\0.{3}ftyp(?:hei|mif|avi)", "an image", _ASK),
        (rb"RIFF.{4}AVI |\0.{3}ftyp", "a video", _EXPORT),
        (_GZIP, "a gzip archive", _UNPACK),
        (rb"7z\xbc\xaf|Rar!\x1a|BZh\d1AY|\xfd7zXZ|\x28\xb5\x2f\xfd|PK\x05\x06", "an archive", _UNPACK),
        (rb".{257}ustar(?:\0|  \0)", "a tar archive", _UNPACK),
        (rb"TDS[mh].\0", "a LabVIEW TDMS binary file", _EXPORT),
        (rb"MATLAB \d\.\d MAT-file", "a MATLAB binary file", _EXPORT),
        (rb"\x89HDF", "an HDF5 binary file", _EXPORT),
        (rb"CPYU?A \d", "an Origin project", _EXPORT),
        (rb"SQLite format 3\0|\0\x01\0\0Standard (?:Jet|ACE)", "a database file", _EXPORT),
        (rb"PAR1\x15", "a Parquet file", _EXPORT),
        (rb"\x09[\0\x02\x04][\x04\x06]\0", "a workbook in a format older than Excel 97", _SAVE),
    )
]
_MEMBERS = {
    "word/document.xml": (
        "a Word document",
        "Copy its table into a spreadsheet, and save that as xlsx or CSV",
    ),
    "worddocument": ("a Word document", "Copy its table into a spreadsheet, and save that as xlsx or CSV"),
    "ppt/presentation.xml": ("a PowerPoint presentation", _SAVE),
    "powerpoint document": ("a PowerPoint presentation", _SAVE),
    "xl/workbook.bin": ("a binary Excel workbook (xlsb)", "Save it as xlsx"),
    "index/document.iwa": ("a Numbers or Pages document", "Export it as xlsx or CSV"),
}
_CONTROLS = re.compile("[\0-\x08\x0e-\x19\x1c-\x1f]")
_HEAD_BYTES = 4096
_LEAST_CONTROLS = 4
_CONTROL_SHARE = 0.03
"""A tenth of random bytes are control characters, and next to none of a text."""


def refuse_foreign(content: bytes) -> None:
    """Raise `Refusal` for a file whose first bytes are those of a format that is not read."""
    head = content[:_HEAD_BYTES]
    if head.startswith(_GZIP) and _unzipped(head).startswith(_ZWICK_MARK):
        raise _is(*_ZWICK)
    for signature, what, remedy in _SIGNATURES:
        if signature.match(head):
            raise _is(what, remedy)


def refuse_binary(content: bytes, encoding: str | None) -> None:
    """Raise `Refusal` for bytes that no encoding would make a text of."""
    head = content[:_HEAD_BYTES].decode(encoding or "latin-1", "replace").rstrip("\0")
    # UTF-16 in a script other than Latin shows only by its line ends.
    wide = encoding is None and "\r\0\n" in head
    if not wide and len(_CONTROLS.findall(head)) >= max(_LEAST_CONTROLS, _CONTROL_SHARE * len(head)):
        raise _is("binary, and neither text nor a workbook", _EXPORT)


def foreign_container(members: Collection[str], otherwise: str, remedy: str) -> Refusal:
    """The refusal of a zip or compound file that is no workbook, by the names of its parts."""
    return _is(*next((_MEMBERS[m.lower()] for m in members if m.lower() in _MEMBERS), (otherwise, remedy)))


def _is(what: str, remedy: str) -> Refusal:
    return unreadable_file(f"the file is {what}", remedy)


def _unzipped(head: bytes) -> bytes:
    try:
        return zlib.decompressobj(zlib.MAX_WBITS | 16).decompress(head, len(_ZWICK_MARK))
    except zlib.error:
        return b""

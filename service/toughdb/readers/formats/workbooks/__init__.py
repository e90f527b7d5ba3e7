"""The cells of xlsx, xls and ods workbooks."""

import io
import struct
import zipfile
import zlib
from collections.abc import Iterator, Sequence
from xml.etree.ElementTree import ParseError
from xml.parsers.expat import ExpatError

from toughdb.readers.findings import too_large
from toughdb.readers.formats.foreign import foreign_container
from toughdb.readers.formats.grid import Grid
from toughdb.readers.formats.workbooks import ods, xls, xlsx
from toughdb.readers.formats.workbooks.sheets import calamine_grids, damaged
from toughdb.readers.limits import MAX_UNPACKED_BYTES

_ZIP = b"PK\x03\x04"
_COMPOUND = b"\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1"
# What the parsers of the containers raise on bytes that are cut short or altered.
_DAMAGE = (
    zipfile.BadZipFile, zlib.error, struct.error, ParseError, ExpatError, EOFError, LookupError, ValueError,
    OverflowError, OSError, RuntimeError,
)  # fmt: skip


def is_workbook(content: bytes) -> bool:
    """Judged by the content, since many a ".xls" is text."""
    return content.startswith((_ZIP, _COMPOUND))


def workbook_grids(content: bytes, names: Sequence[str] = ()) -> Iterator[Grid]:
    """Each worksheet in turn. Raises `Refusal` for a workbook that is damaged, encrypted or too large.

    A sheet that will not be read, being hidden or not among the `names` given, may come without its cells.
    """
    try:
        if content.startswith(_COMPOUND):
            yield from calamine_grids(content, xls.survey(content), names)
            return
        archive = zipfile.ZipFile(io.BytesIO(content))
        # zipfile never unpacks more of a part than its stated size.
        if sum(part.file_size for part in archive.infolist()) > MAX_UNPACKED_BYTES:
            raise too_large(
                f"the workbook unpacks to more than {MAX_UNPACKED_BYTES // 2**20:,} MiB",
                "Split it, or save the table as CSV",
            )
        if "xl/workbook.xml" in archive.namelist():
            yield from calamine_grids(content, xlsx.survey(archive, names), names)
        elif "content.xml" in archive.namelist():
            yield from ods.grids(archive)
        else:
            raise foreign_container(
                archive.namelist(),
                "an archive, but not an xlsx or ods workbook",
                "Unpack it, or export its values as xlsx or CSV",
            )
    except _DAMAGE:
        raise damaged() from None

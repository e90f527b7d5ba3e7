"""Listing attached files, and giving one back."""

from dataclasses import dataclass

from toughdb.db.connection import Connection
from toughdb.db.queries.lookup import Record, row_by_id, rows_of
from toughdb.formatting import file_name


@dataclass(frozen=True)
class MediaType:
    """How a file of one type begins, and how its name ends."""

    signatures: tuple[bytes, ...]
    endings: tuple[str, ...]


MEDIA_TYPES = {
    "image/png": MediaType((b"\x89PNG\r\n\x1a\n",), (".png",)),
    "image/jpeg": MediaType((b"\xff\xd8\xff",), (".jpg", ".jpeg")),
    # Both byte orders, of TIFF and of BigTIFF.
    "image/tiff": MediaType((b"II*\0", b"MM\0*", b"II+\0", b"MM\0+"), (".tif", ".tiff")),
    "application/pdf": MediaType((b"%PDF-",), (".pdf",)),
}


def attachments_of(connection: Connection, material: str) -> list[Record]:
    """The files of a material and of its specimens. `material` is its name as stored."""
    return rows_of(connection, "attachments", material, "specimen NULLS FIRST, attachment_id", by="material")


def attachment_content(connection: Connection, attachment_id: int) -> tuple[str, str, bytes]:
    """A safe name, the media type and the bytes. The name ends as its type does, lest it be opened as a page."""
    row = row_by_id(connection, "attachments", "attachment_id", attachment_id, "attachment")
    name, endings = file_name(row["file_name"]), MEDIA_TYPES[row["media_type"]].endings
    query = "SELECT content FROM lab.source_files WHERE sha256 = %s"
    content = connection.execute(query, [row["sha256"]], binary=True).fetchall()[0][0]
    return name if name.lower().endswith(endings) else name + endings[0], row["media_type"], content

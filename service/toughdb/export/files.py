"""Writing sheets as a workbook or a folder of CSV files, and giving back a source file."""

import hashlib
import io
import tempfile
from collections.abc import Iterable
from contextlib import ExitStack, suppress
from datetime import date
from itertools import takewhile
from pathlib import Path
from typing import Any

import xlsxwriter

from toughdb.db.connection import Connection, records
from toughdb.db.queries.attachments import attachment_content
from toughdb.drafts import drafted, finish, writing_to
from toughdb.errors import NotFoundError, ToughdbError
from toughdb.export.tables import Sheet
from toughdb.formatting import first_lines, plain, write_csv

_SHORTEST_HASH = 8
# What a folder's export wrote, as `sha256sum` lists files. Neither name nor headers tell an exported file
# from a laboratory's own, which may be a template that it has filled in.
_WRITTEN = ".toughdb-export"

_SOURCES = """
    SELECT sha256, min(name) AS name, min(loaded_at) AS loaded_at FROM lab.sources
    WHERE sha256 IS NOT NULL
      AND (lab.name_key(name) = lab.name_key(%(given)s) OR %(long)s AND starts_with(sha256, lower(%(given)s)))
    GROUP BY sha256 ORDER BY loaded_at
"""


def write_sheets(sheets: Iterable[Sheet], path: Path, *, overwrite: bool = False) -> list[str]:
    """A workbook where the name ends in .xlsx, else a folder. Returns the names of the sheets."""
    if path.suffix.lower() == ".xlsx":
        with drafted(path, overwrite=overwrite) as draft:
            return _write_workbook(sheets, draft)
    if path.suffix.lower() in (".csv", ".xls", ".ods", ".zip"):
        raise ToughdbError(f"Cannot export to {path}. Name an .xlsx file, or a folder for the CSV files.")
    with writing_to(path), ExitStack() as on_failure:
        if path.exists() and not path.is_dir():
            raise ToughdbError(f"{path} exists, and is not a folder. Choose another name.")
        for new in reversed([*takewhile(lambda folder: not folder.exists(), [path, *path.parents])]):
            new.mkdir(exist_ok=True)
            on_failure.callback(new.rmdir)
        names = _write_folder(sheets, path, overwrite=overwrite)
        on_failure.pop_all()
    return names


def other_files(folder: Path, written: Iterable[str]) -> list[str]:
    """What else a folder holds, which an ingest of the folder would meet."""
    there = {path.name for path in folder.iterdir()} if folder.is_dir() else set()
    return sorted(name for name in there.difference(written) if not name.startswith("."))


def _write_folder(sheets: Iterable[Sheet], folder: Path, *, overwrite: bool) -> list[str]:
    earlier = _earlier_export(folder)
    if earlier and not overwrite:
        raise ToughdbError(f"{earlier[0]} exists. Choose another folder, or give --force.")
    with tempfile.TemporaryDirectory(dir=folder, prefix=".toughdb-") as drafts:
        names = []
        for sheet in sheets:
            path = folder / f"{sheet.name}.csv"
            if path.is_dir():
                raise ToughdbError(f"{path} is a folder. Move it away, or export to another folder.")
            if path.exists() and not overwrite:
                raise ToughdbError(f"{path} exists. Choose another folder, or give --force.")
            # With a byte order mark, spreadsheets open it as UTF-8.
            with (draft := Path(drafts, path.name)).open("w", encoding="utf-8-sig", newline="") as out:
                rows = iter(sheet.rows)
                write_csv(out, next(rows), rows)
            finish(draft, path)
            names.append(path.name)
        listing = "".join(f"{_entry(Path(drafts, name))}\n" for name in names)
        Path(drafts, _WRITTEN).write_text(listing, encoding="utf-8")
        for name in names:
            Path(drafts, name).replace(folder / name)
        # Left in place, they would load together with the new files.
        for path in earlier:
            if path.name not in names:
                path.unlink()
        Path(drafts, _WRITTEN).replace(folder / _WRITTEN)
    return names


def _entry(path: Path) -> str:
    with path.open("rb") as file:
        return f"{hashlib.file_digest(file, 'sha256').hexdigest()}  {path.name}"


def _earlier_export(folder: Path) -> list[Path]:
    """The files that an export wrote there, and that nobody has changed since."""
    if not (folder / _WRITTEN).is_file():
        return []
    entries = set((folder / _WRITTEN).read_text(encoding="utf-8", errors="replace").splitlines())
    names = {entry.partition("  ")[2] for entry in entries}
    listed = (path for path in sorted(folder.glob("*.csv")) if path.name in names and path.is_file())
    return [path for path in listed if _entry(path) in entries]


class _Archive(io.BytesIO):
    def close(self) -> None:
        """After a failure XlsxWriter leaves its ZIP file open, which writes here when it is collected."""


def _write_workbook(sheets: Iterable[Sheet], path: Path) -> list[str]:
    options = {"constant_memory": True, "default_date_format": "yyyy-mm-dd", "use_zip64": True}
    # XlsxWriter leaves its temporary files behind when it fails, so they go where the draft is.
    book = xlsxwriter.Workbook(archive := _Archive(), options | {"tmpdir": str(path.parent)})
    try:
        _fill(book, sheets)
        book.close()
    except xlsxwriter.exceptions.FileCreateError as error:
        raise error.args[0] from None
    finally:
        for part in (book, *book.worksheets()):
            for file in filter(None, (part.fh, getattr(part, "row_data_fh", None))):
                with suppress(OSError):
                    file.close()
    path.write_bytes(archive.getbuffer())
    return [page.name for page in book.worksheets()]


def _fill(book: Any, sheets: Iterable[Sheet]) -> None:
    bold, text = book.add_format({"bold": True}), book.add_format({"num_format": "@"})
    for sheet in sheets:
        page = book.add_worksheet(sheet.name)
        for r, row in enumerate(sheet.rows):
            for c, value in enumerate(row):
                if r == 0:
                    # Names typed in later, such as 007, then stay as they are typed.
                    named = (
                        value in ("material", "specimen", "heat", "condition") and "curve" not in sheet.name
                    )
                    page.set_column(c, c, max(14, len(plain(value)) + 2), text if named else None)
                if value is None:
                    continue
                if isinstance(value, float) or (isinstance(value, date) and value.year > 1900):
                    failed = page.write(r, c, value)
                else:  # as a string, whatever it looks like
                    failed = page.write_string(r, c, plain(value), None if r else bold)
                if failed:
                    raise ToughdbError(f"{sheet.name} is too large for a workbook. Export to a folder.")


def source_content(connection: Connection, given: str) -> tuple[str, bytes]:
    """A source's name and bytes, by its name or the start of its SHA-256."""
    found = records(connection, _SOURCES, {"given": given, "long": len(given) >= _SHORTEST_HASH})
    if not found:
        raise NotFoundError(
            f"No source has the name or SHA-256 {given}. The view reports.sources lists them."
        )
    if len(found) > 1:
        choices = first_lines([f"{row['sha256'][:12]} of {row['loaded_at']:%Y-%m-%d %H:%M}" for row in found])
        raise ToughdbError(
            f"Several files were loaded as {given}: {', '.join(choices)}. Name one by its SHA-256."
        )
    query = "SELECT content FROM lab.source_files WHERE sha256 = %s"
    return found[0]["name"], connection.execute(query, [found[0]["sha256"]], binary=True).fetchall()[0][0]


def write_source(connection: Connection, given: str, path: Path, *, overwrite: bool = False) -> Path:
    name, content = source_content(connection, given)
    path = path / Path(name).name if path.is_dir() else path
    with drafted(path, overwrite=overwrite) as draft:
        draft.write_bytes(content)
    return path


def write_attachment(
    connection: Connection, attachment_id: int, path: Path, *, overwrite: bool = False
) -> Path:
    name, _, content = attachment_content(connection, attachment_id)
    path = path / name if path.is_dir() else path
    with drafted(path, overwrite=overwrite) as draft:
        draft.write_bytes(content)
    return path

"""Writing sheets as a workbook or a folder of CSV files, and giving back a source file."""

import shutil
import tempfile
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from datetime import date
from pathlib import Path

import xlsxwriter

from toughdb.db.connection import Connection, records
from toughdb.errors import NotFoundError, ToughdbError
from toughdb.export.tables import Sheet
from toughdb.formatting import first_lines, plain, write_csv

_SHORTEST_HASH = 8

_SOURCES = """
    SELECT sha256, min(name) AS name, min(loaded_at) AS loaded_at FROM lab.sources
    WHERE sha256 IS NOT NULL
      AND (lab.name_key(name) = lab.name_key(%(given)s) OR %(long)s AND starts_with(sha256, lower(%(given)s)))
    GROUP BY sha256 ORDER BY loaded_at
"""


@contextmanager
def drafted(path: Path, *, overwrite: bool) -> Iterator[Path]:
    """A path to write to, which takes the place of `path` only once all has gone well."""
    if not path.absolute().parent.is_dir():
        raise ToughdbError(f"Cannot write {path}: its folder does not exist. Create that first.")
    if path.exists() and not (overwrite and path.is_file()):
        raise ToughdbError(f"{path} exists. Choose another name, or overwrite a file with --force.")
    with tempfile.TemporaryDirectory(dir=path.parent, prefix=".toughdb-") as folder:
        yield Path(folder, "draft")
        Path(folder, "draft").replace(path)


def write_sheets(sheets: Iterable[Sheet], path: Path, *, overwrite: bool = False) -> list[str]:
    """A workbook where the name ends in .xlsx, else a folder. Returns the names of the sheets."""
    if path.suffix.lower() == ".xlsx":
        with drafted(path, overwrite=overwrite) as draft:
            return _write_workbook(sheets, draft)
    if path.suffix.lower() in (".csv", ".xls", ".ods", ".zip"):
        raise ToughdbError(f"Cannot export to {path}. Name an .xlsx file, or a folder for the CSV files.")
    return _write_folder(sheets, path, overwrite=overwrite)


def _write_folder(sheets: Iterable[Sheet], folder: Path, *, overwrite: bool) -> list[str]:
    folder.mkdir(parents=True, exist_ok=True)
    with tempfile.TemporaryDirectory(dir=folder, prefix=".toughdb-") as drafts:
        names = []
        for sheet in sheets:
            names.append(f"{sheet.name}.csv")
            if (folder / names[-1]).exists() and not overwrite:
                raise ToughdbError(f"{folder / names[-1]} exists. Choose another folder, or give --force.")
            # With a byte order mark, spreadsheets open it as UTF-8.
            with Path(drafts, names[-1]).open("w", encoding="utf-8-sig", newline="") as out:
                rows = iter(sheet.rows)
                write_csv(out, next(rows), rows)
        for name in names:
            shutil.move(Path(drafts, name), folder / name)
    return names


def _write_workbook(sheets: Iterable[Sheet], path: Path) -> list[str]:
    options = {"constant_memory": True, "default_date_format": "yyyy-mm-dd", "use_zip64": True}
    with xlsxwriter.Workbook(path, options) as book:
        bold, text = book.add_format({"bold": True}), book.add_format({"num_format": "@"})
        for sheet in sheets:
            page = book.add_worksheet(sheet.name)
            for r, row in enumerate(sheet.rows):
                for c, value in enumerate(row):
                    if r == 0:
                        # Names typed in later, such as 007, then stay as they are typed.
                        named = (
                            value in ("material", "specimen", "heat", "condition")
                            and "curve" not in sheet.name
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
        return [page.name for page in book.worksheets()]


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

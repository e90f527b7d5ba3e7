"""Turn the bytes of a laboratory's file into typed tables in our units."""

from toughdb.readers.files import SUFFIXES, read_file, read_frame
from toughdb.readers.kinds import KINDS, Column, Kind
from toughdb.readers.limits import MAX_FILE_BYTES
from toughdb.readers.options import check_options
from toughdb.readers.reading import ColumnReading, FileReading, ReadOptions, TableReading

__all__ = [
    "KINDS",
    "MAX_FILE_BYTES",
    "SUFFIXES",
    "Column",
    "ColumnReading",
    "FileReading",
    "Kind",
    "ReadOptions",
    "TableReading",
    "check_options",
    "read_file",
    "read_frame",
]

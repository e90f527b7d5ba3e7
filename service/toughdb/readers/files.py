"""Read clean CSV."""

import csv
import io
from datetime import date
from typing import Any

from toughdb.errors import Fault
from toughdb.readers.kinds import KINDS
from toughdb.readers.table import ColumnReading, FileReading, ReadOptions, Table

SUFFIXES = frozenset({".csv"})
_NONE = ReadOptions()


def read_file(name: str, content: bytes, options: ReadOptions = _NONE) -> FileReading:
    """The table in a clean CSV file."""
    header, *rows = csv.reader(io.StringIO(content.decode("utf-8-sig"), newline=""))
    for key in ("fractography", "toughness", "properties", "materials"):
        kind = KINDS[key]
        if kind.marks & set(header):
            break
    else:
        return FileReading(
            faults=[Fault(name, "no known table", "Name the columns with --map HEADER=COLUMN")]
        )
    values: dict[str, list[Any]] = {}
    for key, column in kind.columns.items():
        if key in header or key in options.values:
            parse: Any = {"number": float, "date": date.fromisoformat}.get(column.type, str)
            cells = [(r[header.index(key)] if key in header else "") or options.values.get(key) for r in rows]
            values[key] = [parse(c.lstrip("<")) if c else None for c in cells]
            if column.less_than:
                values[f"{key}_less_than"] = [bool(c and c[0] == "<") for c in cells]
    readings = [ColumnReading(h, h if h in values else None) for h in header]
    numbers = list(range(2, len(rows) + 2))
    return FileReading([Table(kind.name, name, None, numbers, values, [None] * len(rows), readings)])


def read_frame(name: str, frame: Any, options: ReadOptions = _NONE) -> FileReading:
    """The table in a DataFrame."""
    return read_file(name, frame.to_csv(index=False).encode(), options)

"""What goes into the reading layer, and what comes out."""

import shlex
from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any, Self

from toughdb.errors import Across, Fault
from toughdb.faults import Mention, Phrase, Want, as_flag

if TYPE_CHECKING:
    from toughdb.readers.findings import Refusal
    from toughdb.readers.pooling.survey import Survey
    from toughdb.readers.profiles.formats import Applied
    from toughdb.readers.profiles.shelf import Shelf
    from toughdb.readers.seen import Seen
    from toughdb.readers.tables.sifting import Sifting

DATA_SET = ("material", "condition", "orientation")
"""The columns that say which tests belong together."""


@dataclass(frozen=True)
class ReadOptions:
    """What the user says about the files, beyond what they say themselves."""

    values: Mapping[str, str] = field(default_factory=dict)
    """`--set COLUMN=VALUE`: a value for rows that lack one."""
    columns: Mapping[str, str] = field(default_factory=dict)
    """`--map HEADER=COLUMN`: the meaning of a header."""
    units: Mapping[str, str] = field(default_factory=dict)
    """`--unit HEADER=UNIT`: the unit of a column, named by its header or by our name."""
    decimal: str | None = None
    """`--decimal point|comma`."""
    dates: str | None = None
    """`--dates dmy|mdy`."""
    encoding: str | None = None
    """`--encoding NAME`."""
    sheets: tuple[str, ...] = ()
    """`--sheet NAME`: the only sheets to read."""
    split_by: tuple[str, ...] = ()
    """`--split-by HEADER`: columns whose values part the tests into conditions."""
    skip_faulty: bool = False
    """`--skip-faulty`: store the sound rows, and keep the others on record."""
    profile: str | None = None
    """`--profile NAME`: the profile that comes before the others, and must fit a table."""
    no_profile: bool = False
    """`--no-profile`."""
    shelf: "Shelf | None" = field(default=None, compare=False, repr=False)
    """The stored profiles, which an ingest puts here."""

    @classmethod
    def of(cls, options: Iterable[Sequence[Any]]) -> Self:
        """The reverse of `each`, from the option, name and value of each."""
        given: dict[str, list[tuple[Any, Any]]] = defaultdict(list)
        for option, name, value in options:
            given[option].append((name, value))
        values, columns, units = (dict(given[option]) for option in ("set", "map", "unit"))
        decimal, dates, encoding = (dict(given[o]).get(None) for o in ("decimal", "dates", "encoding"))
        sheets, splits = (tuple(value for _, value in given[option]) for option in ("sheet", "split_by"))
        return cls(values, columns, units, decimal, dates, encoding, sheets, splits, "skip_faulty" in given)

    def each(self) -> list[Want]:
        """The options that say how to read, one by one."""
        return [
            *(Want("set", name, str(value)) for name, value in self.values.items()),
            *(Want("map", header, column) for header, column in self.columns.items()),
            *(Want("unit", header, unit) for header, unit in self.units.items()),
            *([Want("decimal", None, self.decimal)] if self.decimal else []),
            *([Want("dates", None, self.dates)] if self.dates else []),
            *([Want("encoding", None, self.encoding)] if self.encoding else []),
            *(Want("sheet", None, sheet) for sheet in self.sheets),
            *(Want("split_by", None, header) for header in self.split_by),
            *([Want("skip_faulty")] if self.skip_faulty else []),
        ]

    def flags(self) -> str:
        """The options, as a shell would take them."""
        words = []
        for one in self.each():
            words.append(as_flag(Mention(one.option)))
            if one.value is not None:
                words.append(one.value if one.name is None else f"{one.name}={one.value}")
        return shlex.join(words)


@dataclass(frozen=True)
class ColumnReading:
    """How one column of a file was understood."""

    header: str
    column: str | None
    """Our name for it, or None where it was kept unread."""
    unit: str | None = None
    """The unit that the file's values were in."""
    how: str = ""
    """Anything else worth showing, such as "from --set"."""


@dataclass(frozen=True)
class SkippedRow:
    """A faulty row that was left out."""

    row: int
    faults: tuple[Fault, ...]
    cells: dict[str, str]
    """By header."""
    names: dict[str, str]
    """Its data set and specimen, as far as they could be read."""


@dataclass
class TableReading:
    """One table of a known kind, in our units. All its lists have one entry for each row."""

    kind: str
    file: str
    sheet: str | None
    rows: list[int]
    """Row numbers in the file, from 1."""
    values: dict[str, list[Any]]
    """By our column name: str, float, bool or date, and None for no value.

    Only columns that the file or `--set` gave are here. Defaults are not filled in.
    """
    extra: list[dict[str, str] | None]
    """The cells of unrecognised columns, by header."""
    readings: list[ColumnReading]
    faulty: set[int] = field(default_factory=set)
    """Positions in these lists of the rows that have a fault. Their readable cells are still given."""
    row_faults: list[tuple[int, str | None, "Refusal"]] = field(default_factory=list, compare=False)
    """The position, header and cause of every fault of a row, however many there are."""
    skipped: list[SkippedRow] = field(default_factory=list)
    """The rows that are not in these lists, as the user asked to skip faulty ones."""
    sifting: "Sifting | None" = field(default=None, compare=False, repr=False)
    """What can read the table again without further rows."""
    host: "TableReading | None" = field(default=None, compare=False, repr=False)
    """The table whose rows carry this one's values, as tests may carry their material's chemistry."""
    applied: "Applied | None" = None
    """The profile that it was read by."""
    running_number: str | None = None
    """Of a curve that is named after its file: the machine's count, under which it may be stored already."""
    survey: "Survey | None" = field(default=None, compare=False, repr=False)
    """What its columns show of its tests' materials, to be compared with the other tables of a call."""

    def skipping(self, position: int, faults: Sequence[Fault], cells: dict[str, str]) -> SkippedRow:
        """The record of a row that is to be left out."""
        names = {c: v[position] for c in (*DATA_SET, "specimen") if (v := self.values.get(c)) and v[position]}
        row, header = self.rows[position], self.header("condition")
        cell = row.cell(header) if isinstance(row, Across) else (row, header)
        if self.kind != "materials" and all((f.row, f.column) != cell for f in faults):
            names.setdefault("condition", "unirradiated")
        return SkippedRow(self.rows[position], tuple(faults), cells, names)

    def header(self, column: str) -> str:
        """The file's own spelling of one of our columns."""
        return next((r.header for r in self.readings if r.column == column), column)


class Note(Phrase):
    """A whole sentence on what was skipped or inferred, which names its place."""

    column: str | None = None
    """The header that it is about."""


@dataclass
class FileReading:
    """Everything found in one file."""

    tables: list[TableReading] = field(default_factory=list)
    faults: list[Fault] = field(default_factory=list)
    notes: list[Note] = field(default_factory=list)
    sheets: list[str] = field(default_factory=list)
    """The names of a workbook's sheets, read or not."""
    unrelated: bool = False
    """Nothing in the file resembles a known table, as with a README. A folder's ingest skips such a file."""
    seen: list["Seen"] = field(default_factory=list)
    """Its headings, also those whose tables were refused."""
    takes_encoding: bool = False
    """It is text without a byte-order mark."""
    overruled: set[tuple[str, str]] = field(default_factory=set, compare=False, repr=False)
    """What the file shows and an option went against, each as a column or an option, and a value."""
    warnings: list[str] = field(default_factory=list)

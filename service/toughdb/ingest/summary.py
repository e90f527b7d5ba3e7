"""What an ingest did, or would do."""

import textwrap
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, field, replace

from toughdb.errors import Fault, fault_lines, place_of
from toughdb.faults import Wording, reworded
from toughdb.folding import HANDFUL
from toughdb.formatting import counted, first_lines, title_of
from toughdb.presentation.rounding import rounded
from toughdb.readers.reading import ColumnReading

_MOST_LOSSES = 10


@dataclass(frozen=True)
class TableSummary:
    """One table of one file. The counts are of its rows."""

    file: str
    sheet: str | None
    kind: str
    added: int
    unchanged: int
    changed: int
    """Stored rows that were amended, or whose empty values were filled in."""
    columns: tuple[ColumnReading, ...]
    skipped: int = 0
    """Faulty rows that were left out."""

    def __str__(self) -> str:
        place = place_of(self.file, self.sheet)
        changed = f", {self.changed:,} changed" if self.changed else ""
        skipped = f", {self.skipped:,} skipped" if self.skipped else ""
        return (
            f"{place}: {self.kind}, {self.added:,} new{changed}, {self.unchanged:,} already stored{skipped}"
        )

    def worded(self, wording: Wording | None) -> "TableSummary":
        """The same, with the options named in a front's own terms."""
        return replace(self, columns=tuple(replace(c, how=reworded(c.how, wording)) for c in self.columns))

    def lines(self) -> list[str]:
        """The counts, then how each column was read."""
        plainly = [c.header for c in self.columns if c.header == c.column and not c.how]
        lines = [str(self), *_listed("  read: ", plainly)]
        for column in self.columns:
            if column.column and column.header not in plainly:
                how = "; ".join(filter(None, [column.unit and f"in {column.unit}", column.how]))
                lines.append(f"  {column.header} → {column.column}" + (f" ({how})" if how else ""))
        return lines + _listed("  kept unread: ", [c.header for c in self.columns if not c.column])


@dataclass(frozen=True)
class Loss:
    """The tests of one data set that were skipped. A name is None where it is not known."""

    kind: str
    material: str | None
    condition: str | None
    orientation: str | None
    skipped: int
    kept: int
    """The data set's other tests in the same call."""

    def __str__(self) -> str:
        title = title_of(vars(self) | {"material": self.material or "(no material)"})
        return f"{title}: {self.skipped:,} of {self.skipped + self.kept:,} {self.kind.replace('_', ' ')} rows"


@dataclass(frozen=True)
class T0Change:
    """A data set that the change reaches. Where `stale`, the new T0 is not known yet."""

    material: str
    condition: str
    orientation: str | None
    t0_before_c: float | None
    t0_c: float | None
    valid: bool
    homogeneous: bool | None
    stale: bool
    data_set_id: int = field(compare=False)
    """After a dry run, a new data set's id stands for nothing."""

    def __str__(self) -> str:
        before = "" if self.t0_before_c is None else f" (was {rounded('t0_c', self.t0_before_c)} °C)"
        if self.stale:
            now = "T0 is queued"
        elif self.t0_c is None:
            now = "no T0"
        else:
            now = f"T0 {rounded('t0_c', self.t0_c)} °C, {'valid' if self.valid else 'not valid'}"
            now += ", not homogeneous" if self.homogeneous is False else ""
        return f"{title_of(vars(self))}: {now}{before}"


@dataclass(frozen=True)
class IngestSummary:
    tables: tuple[TableSummary, ...]
    materials: tuple[str, ...]
    """All that the tables name, as they are stored."""
    new_materials: tuple[str, ...]
    amendments: tuple[str, ...]
    """A sentence for each stored row that changed, with the old and new values."""
    notes: tuple[str, ...]
    """What was skipped or inferred in reading."""
    warnings: tuple[str, ...]
    dry_run: bool = False
    t0: tuple[T0Change, ...] = ()
    skipped: tuple[Fault, ...] = ()
    """The faults of the rows that were left out."""
    losses: tuple[Loss, ...] = ()
    """The data sets that lack those rows, the worst hit first."""
    profiles: tuple[str, ...] = ()
    """The names of those that a table was read by."""
    load_id: int | None = None
    """What `undo` takes. None after a dry run, or where nothing was stored."""

    def worded(self, wording: Wording | None) -> "IngestSummary":
        """The same in plain strings, with the options named in a front's own terms."""
        notes, warnings = (tuple(reworded(t, wording) for t in ts) for ts in (self.notes, self.warnings))
        tables = tuple(table.worded(wording) for table in self.tables)
        skipped = tuple(fault.worded(wording) for fault in self.skipped)
        return replace(self, tables=tables, notes=notes, warnings=warnings, skipped=skipped)

    def lines(self) -> list[str]:
        """All but the notes and warnings."""
        return [
            *(line for table in _folded(self.tables) for line in table.lines()),
            *_listed("New materials: ", first_lines(self.new_materials)),
            *(f"Amended {amendment}" for amendment in first_lines(self.amendments, 100)),
            *(f"Skipped {line}" for line in fault_lines(self.skipped)),
            *(["Data sets that lost tests:"] if self.losses else []),
            *(f"  {line}" for line in first_lines([str(loss) for loss in self.losses], _MOST_LOSSES)),
            *first_lines([str(change) for change in self.t0]),
            *([f"Stored as load {self.load_id}."] if self.load_id else []),
            *(["Dry run: nothing was stored."] if self.dry_run else []),
        ]


def _folded(tables: Sequence[TableSummary]) -> Sequence[TableSummary]:
    """Among many tables, the sheets of a file that were read alike count as one."""
    if len(tables) <= HANDFUL:
        return tables
    groups = defaultdict(list)
    for table in tables:
        groups[table.file, table.kind, table.columns].append(table)
    return [group[0] if len(group) == 1 else _summed(group) for group in groups.values()]


def _summed(tables: Sequence[TableSummary]) -> TableSummary:
    added, unchanged, changed, skipped = map(
        sum, zip(*((t.added, t.unchanged, t.changed, t.skipped) for t in tables), strict=True)
    )
    first = tables[0]
    place = f"{first.file}, {counted(len(tables), 'table')}"
    return TableSummary(place, None, first.kind, added, unchanged, changed, first.columns, skipped)


def _listed(lead: str, names: Sequence[str]) -> list[str]:
    return textwrap.wrap(
        ", ".join(names), 110, initial_indent=lead, subsequent_indent="    ", break_on_hyphens=False
    )

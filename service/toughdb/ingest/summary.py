"""What an ingest did, or would do."""

import textwrap
from collections.abc import Sequence
from dataclasses import dataclass, field, replace

from toughdb.errors import place_of
from toughdb.faults import Wording, reworded
from toughdb.formatting import first_lines, title_of
from toughdb.presentation.rounding import rounded
from toughdb.readers.reading import ColumnReading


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

    def __str__(self) -> str:
        place = place_of(self.file, self.sheet)
        changed = f", {self.changed:,} changed" if self.changed else ""
        return f"{place}: {self.kind}, {self.added:,} new{changed}, {self.unchanged:,} already stored"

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

    def worded(self, wording: Wording | None) -> "IngestSummary":
        """The same in plain strings, with the options named in a front's own terms."""
        notes, warnings = (tuple(reworded(t, wording) for t in ts) for ts in (self.notes, self.warnings))
        return replace(
            self, tables=tuple(t.worded(wording) for t in self.tables), notes=notes, warnings=warnings
        )

    def lines(self) -> list[str]:
        """All but the notes and warnings."""
        return [
            *(line for table in self.tables for line in table.lines()),
            *_listed("New materials: ", first_lines(self.new_materials)),
            *(f"Amended {amendment}" for amendment in first_lines(self.amendments, 100)),
            *first_lines([str(change) for change in self.t0]),
            *(["Dry run: nothing was stored."] if self.dry_run else []),
        ]


def _listed(lead: str, names: Sequence[str]) -> list[str]:
    return textwrap.wrap(
        ", ".join(names), 110, initial_indent=lead, subsequent_indent="    ", break_on_hyphens=False
    )

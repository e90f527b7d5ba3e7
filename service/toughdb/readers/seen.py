"""Record the headings that a file has, whether or not their tables could be read.

Profiles are made from this record, and it shows which options matched nothing.
"""

import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from itertools import islice
from typing import TYPE_CHECKING

from toughdb.readers.findings import Findings
from toughdb.readers.formats.grid import Cell, Grid, text_of
from toughdb.readers.headers.column_names import WEAK
from toughdb.readers.headers.header_rows import is_number, read_heading
from toughdb.readers.kinds import KINDS
from toughdb.readers.options import CheckedOptions, column_key, names_header
from toughdb.readers.pooling.columns import names_around
from toughdb.readers.profiles.formats import Applied, Label
from toughdb.readers.profiles.shelf import labels
from toughdb.readers.reading import ColumnReading, TableReading

if TYPE_CHECKING:
    from toughdb.readers.curves.channel_row import Heading
    from toughdb.readers.curves.recordings import Recording
    from toughdb.readers.curves.rows import Rows
    from toughdb.readers.tables.layout import Block

_MARKED = re.compile(r"[.,]\d")
_SEARCHED_ROWS = 200
_CURVE = "tensile_curve"


@dataclass(frozen=True)
class Seen:
    """One heading."""

    sheet: str | None
    row: int
    kind: str | None
    """None where it heads no known table."""
    headers: tuple[Label, ...]
    fields: tuple[Label, ...] = ()
    """The labels of single values above the table."""
    readings: tuple[ColumnReading, ...] = ()
    """Empty where the table was refused before its columns were read."""
    kinds: frozenset[str] = frozenset()
    """Of all the tables that it gave."""
    has_marks: bool = False
    """Numbers are written as text with a point or a comma. Looked for only where a decimal mark is given."""
    applied: Applied | None = None
    columns: dict[str, str] = field(default_factory=dict)
    """Our column for each header that was recognised."""
    carried: frozenset[str] = frozenset()
    """Columns of other kinds that its headers name, as a fluence beside tests."""

    @property
    def is_curve(self) -> bool:
        return self.kind == _CURVE

    def named(self, name: str) -> list[Label]:
        """The headers and labels that an option means by this name."""
        return [label for label in (*self.headers, *self.fields) if names_header(name, *label)]

    def splits_by(self, name: str) -> bool:
        ours = column_key(name) in {*self.columns.values(), *self.carried}
        return not self.is_curve and (ours or bool(self.named(name)))

    def takes(self, column: str) -> bool:
        """Whether its table has one of our columns, or may turn out to."""
        kinds = [KINDS[kind] for kind in self.kinds]
        return not kinds or any(kind.aliases.get(column, column) in kind.columns for kind in kinds)


def _has_marks(rows: Iterable[Sequence[Cell]], options: CheckedOptions) -> bool:
    cells = (cell for row in rows for cell in row if isinstance(cell, str))
    return options.decimal is not None and any(map(_MARKED.search, cells))


def _stamped(tables: Sequence[TableReading], options: CheckedOptions) -> tuple[ColumnReading, ...]:
    for table in tables:
        table.applied = options.applied
    return tuple(dict.fromkeys(reading for table in tables for reading in table.readings))


def _record(seen: Seen, findings: Findings) -> None:
    headers = {label.text for label in (*seen.headers, *seen.fields)}
    seen.columns.update(
        (r.header, r.column) for r in reversed(seen.readings) if r.column and r.header in headers
    )
    findings.reading.seen.append(seen)


def see_table(
    grid: Grid, block: "Block", tables: Sequence[TableReading], options: CheckedOptions, findings: Findings
) -> None:
    """Record a block, with the tables that were read from it."""
    match = block.match
    around = map(Label, names_around(grid, block))
    seen = Seen(
        findings.sheet,
        grid.numbers[block.top],
        match.kind.name,
        labels(match.headers),
        (*(Label(statement.label) for statement, _ in match.stated.values()), *around),
        _stamped(tables, options),
        frozenset(table.kind for table in tables),
        _has_marks(grid.rows, options),
        options.applied,
        {match.headers[i].label: claim.column.name for i, claim in match.claims.items()},
        frozenset(c.column.name for other in block.others for c in other.claims.values() if c.rank < WEAK),
    )
    _record(seen, findings)


def see_unknown(grid: Grid, nearest: "Block | None", options: CheckedOptions, findings: Findings) -> None:
    """Record what is most like a heading in a sheet that has no known table."""
    counts = [
        sum(bool(text_of(cell).strip()) and not is_number(cell) for cell in row)
        for row in islice(grid.rows, _SEARCHED_ROWS)
    ]
    tops = [counts.index(max(counts)), *([nearest.top] if nearest else [])]
    for top in dict.fromkeys(tops):
        headers = labels(read_heading(grid.rows, top, options)[0])
        applied = nearest.options.applied if nearest and nearest.options and top == nearest.top else None
        marks = _has_marks(grid.rows, options)
        seen = Seen(findings.sheet, grid.numbers[top], None, headers, has_marks=marks, applied=applied)
        findings.reading.seen.append(seen)


def see_curves(
    rows: "Rows",
    heading: "Heading",
    curves: Sequence[tuple["Recording", TableReading | None]],
    options: CheckedOptions,
    findings: Findings,
) -> None:
    """Record the headings of one sheet's curves. `heading` is the first."""
    groups: dict[tuple[Label, ...], list[tuple[Recording, TableReading | None]]] = {}
    for curve in curves:
        groups.setdefault(labels(curve[0].heading.headers), []).append(curve)
    first = map(rows.row, range(min(heading.start + _SEARCHED_ROWS, len(rows.numbers))))
    marks = _has_marks(first, options)
    channels = {channel.label: channel.named or "" for channel in heading.channels.values()}
    # An option may leave out the mark of a header that is written as a comment.
    channels |= {label.lstrip("#%/ "): column for label, column in channels.items()}
    for headers, group in (groups or {labels(heading.headers): []}).items():
        fields = (Label(f.label, f.unit) for recording, _ in group for tier in recording.tiers for f in tier)
        bare = (h._replace(text=h.text.lstrip("#%/ ")) for h in headers if h.text.startswith(tuple("#%/")))
        seen = Seen(
            findings.sheet,
            group[0][0].header_row if group else rows.numbers[heading.top],
            _CURVE,
            headers,
            tuple(dict.fromkeys((*fields, *bare))),
            _stamped([table for _, table in group if table], options),
            frozenset({_CURVE}),
            marks,
            options.applied,
            dict(channels),
        )
        _record(seen, findings)

"""Make a `TableReading` of one block of a grid."""

import math
import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import replace
from itertools import pairwise, zip_longest
from typing import Any

from toughdb.faults import FaultCode, Phrase, Want, joined
from toughdb.readers.findings import Findings, Refusal, malformed, quote
from toughdb.readers.formats.grid import Cell, Grid, text_of
from toughdb.readers.headers.column_names import WEAK
from toughdb.readers.headers.header_rows import Header
from toughdb.readers.kinds import Column
from toughdb.readers.options import FROM_SET, UNREAD, CheckedOptions, not_used, overruled
from toughdb.readers.reading import ColumnReading, TableReading
from toughdb.readers.tables.checks import check_rows
from toughdb.readers.tables.columns import ColumnReader, SourceColumn
from toughdb.readers.tables.irradiation import check_irradiation
from toughdb.readers.tables.layout import Block
from toughdb.readers.tables.row_faults import RowFaults
from toughdb.readers.tables.unread import (
    keep_extras,
    note_doubts,
    refuse_replicates,
    refuse_tensile_energy,
    why_unread,
)
from toughdb.readers.values.cells import ColumnValues
from toughdb.readers.values.dates import parse_date
from toughdb.readers.values.numbers import last_place
from toughdb.readers.values.texts import choice_of, is_empty

_WHOLE_NUMBER = re.compile(r"[<>]?-?\d+")
# How far two columns may differ when one is the other in a second unit, rounded.
_RESTATED_SHARE = 0.01
_RESTATED_DEGREES = 0.6


def assemble(grid: Grid, block: Block, options: CheckedOptions, findings: Findings) -> TableReading:
    """The table, with its faults and notes added to the report."""
    return _Assembly(grid, block, options, findings).run()


class _Assembly:
    def __init__(self, grid: Grid, block: Block, options: CheckedOptions, findings: Findings) -> None:
        self.grid = grid
        self.block = block
        self.options = options
        self.findings = findings
        self.kind = block.match.kind
        self.headers = block.match.headers
        self.rows = [grid.rows[index] for index in block.body]
        self.count = len(self.rows)
        numbers = list(map(grid.numbers.__getitem__, block.body))
        self.table = TableReading(self.kind.name, findings.file, grid.sheet, numbers, {}, [], [])
        self.unread: dict[int, Sequence[Cell]] = {}
        self.faults = RowFaults(self.table, findings)
        self.cells: list[Sequence[Cell]] = list(zip_longest(*self.rows, fillvalue=""))
        self.cells += [("",) * self.count] * (len(self.headers) - len(self.cells))

    def run(self) -> TableReading:
        header_row = self.grid.numbers[self.block.top]
        self._check_lengths()
        sources = self._choose()
        stated = self._stated()
        ColumnReader(self.grid, header_row, self.options, self.findings).read([*sources.values(), *stated])
        read: dict[str, ColumnValues] = {}
        used: list[int] = []
        # Of two columns for one quantity, the one in our unit has not been rounded twice.
        for position, source in sorted(sources.items(), key=lambda item: item[1].converted):
            first = next((sources[i] for i in used if sources[i].claim.column is source.claim.column), None)
            values = self._values(source)
            if first is None:
                read[source.claim.column.name] = values
                used.append(position)
            else:
                self._merge(first, read[source.claim.column.name], source, values)
        self.table.readings = [_reading(sources[i]) for i in sorted(used)]
        for source in stated:
            read[source.claim.column.name] = self._values(source)
            self.table.readings.append(_reading(source))
        self._name_by_heat(read)
        self._fill(read)
        self._stand_in(read)
        self._store(read)
        self._keep_unread(set(used), set(sources))
        check_irradiation(self.grid, self.block, self.table, self.unread, self.options, self.findings)
        refuse_replicates(self.block, self.unread, self.options, self.findings, header_row)
        refuse_tensile_energy(self.block, self.unread, self.findings, header_row)
        self._check_end()
        check_rows(self.table, self.kind, self.faults)
        self.faults.close()
        if hidden := sorted(self.grid.hidden_rows.intersection(self.table.rows)):
            self.findings.note("hidden in the sheet, and read like the other rows", hidden)
        self._note_empty_conditions()
        self._note_commented_rows()
        if self.grid.caution:
            self.findings.note(self.grid.caution)
        if not self.count:
            self.findings.note(f"the table of {self.kind.name} has a header but no rows", [header_row])
        return self.table

    def _note_commented_rows(self) -> None:
        """A whole row that begins with # may have been commented out, or may be that of specimen #1."""
        firsts = set(self.cells[0]) if self.grid.separator else set()
        marked = {cell for cell in firsts if isinstance(cell, str) and cell.startswith("#")}
        if marked and marked != firsts:
            rows = [n for n, cell in zip(self.table.rows, self.cells[0], strict=True) if cell in marked]
            self.findings.note("read as data despite the leading #; delete a row to leave it out", rows)

    def _note_empty_conditions(self) -> None:
        """A merged cell, once saved as text, leaves the condition on the first of its rows alone."""
        conditions = self.table.values.get("condition", [])
        if None in conditions:
            named = next(
                (i for i, value in enumerate(conditions) if value not in (None, "unirradiated")), self.count
            )
            if empty := [self.table.rows[i] for i in range(named, self.count) if conditions[i] is None]:
                text = "an empty condition is not taken from the row above"
                self.findings.note(text, empty, self.table.header("condition"))

    def _check_lengths(self) -> None:
        """In a text file, a row with too many or too few cells may have its values out of place."""
        separator, width = self.grid.separator, len(self.headers)
        lengths = Counter(map(len, self.rows))
        if separator is None:
            return
        self._check_swallowed_rows(separator)
        if lengths.keys() <= {width}:
            return
        last = self.block.match.claims.get(width - 1)
        ends_in_text = last is not None and last.column.type in ("text", "choice")
        short = []
        for position, row in enumerate(self.rows):
            beyond = [text_of(cell) for cell in row[width:] if text_of(cell).strip()]
            # A separator at the end of every row is harmless, unless it has pushed digits into a column of text.
            odd = len(row) > width and (
                lengths[width] >= lengths[len(row)] or (ends_in_text and text_of(row[width - 1]).isdigit())
            )
            if (
                beyond
                or (odd and separator == "," and _has_split_number(row))
                or (len(row) != width and separator.startswith(" "))
            ):
                found = f", ending in {quote(beyond[-1])}" if beyond else ""
                problem = f"the row has {len(row)} cells{found}, but the header has {width}"
                remedy = "Give each header one cell, and put quotes round a cell that holds the separator"
                self.faults.add(position, None, malformed(problem, remedy))
            elif len(row) < width and any(header.parts for header in self.headers[len(row) :]):
                short.append(self.table.rows[position])
        if short:
            self.findings.note("fewer cells than the header has; the last columns were taken as empty", short)

    def _check_end(self) -> None:
        """A file that stops in a number, with no line end, may have been cut off in it."""
        if not self.grid.open_ended or self.count < 3 or self.rows[-1] is not self.grid.rows[-1]:
            return
        end = len(self.rows[-1]) - 1
        claim = self.block.match.claims.get(end)
        if claim is None or claim.column.type != "number" or is_empty(self.rows[-1][end]):
            return
        last, label = text_of(self.rows[-1][end]), self.headers[end].label
        if all(len(row) > end + 1 for row in self.rows[:-1]):
            problem = f"the file stops at {quote(last)}, in the middle of a row, and seems to be cut off"
            remedy = "Copy it again, or complete the row"
            self.faults.add(self.count - 1, label, malformed(problem, remedy))
            return
        places = {last_place(text_of(cell)) for cell in set(self.cells[end][:-1])} - {None}
        if len(places) == 1 and (last_place(last) or 0) > (places.pop() or 0):
            text = f"the file stops at {quote(last)}, which has fewer digits than the rest; it may be cut off"
            self.findings.note(text, self.table.rows[-1:], label)

    def _check_swallowed_rows(self, separator: str) -> None:
        """Two stray quotes, such as ditto marks, make one cell of all the rows between them."""
        if isinstance(self.grid.numbers, range):
            return
        least = max(len(self.headers) - 1, 3)
        for position, row in enumerate(self.rows):
            for header, cell in zip(self.headers, row, strict=False):
                if (
                    isinstance(cell, str)
                    and "\n" in cell
                    and any(line.count(separator) == least for line in cell.split("\n")[1:])
                ):
                    problem = f"the quoted cell {quote(cell)} runs over what look like further rows"
                    self.faults.add(position, header.label, malformed(problem, "Remove the stray quote"))

    def _choose(self) -> dict[int, SourceColumn]:
        """The best claims on each column, by position."""
        claims = {i: claim for i, claim in self.block.match.claims.items() if not self._is_false_friend(i)}
        rivals = Counter(claim.column.name for claim in claims.values())
        merits = {}
        for i, claim in claims.items():
            vacant = rivals[claim.column.name] > 1 and all(map(is_empty, set(self.cells[i])))
            merits[i] = (vacant, claim.rank >= WEAK, claim.doubtful, claim.rank)
        best = {
            c.column.name: merits[i]
            for i, c in sorted(claims.items(), key=lambda x: merits[x[0]], reverse=True)
        }
        return {
            i: SourceColumn(self.headers[i], claim, self.cells[i])
            for i, claim in claims.items()
            if merits[i] == best[claim.column.name]
        }

    def _is_false_friend(self, position: int) -> bool:
        """Whether a vague header such as "Result" heads something other than our optional column."""
        claim = self.block.match.claims[position]
        column = claim.column
        if claim.rank < WEAK or column.type not in ("choice", "date") or (column.name,) in self.kind.required:
            return False
        texts = [text_of(cell) for cell in set(self.cells[position]) if not is_empty(cell)]
        fitting = (parse_date(text) if column.type == "date" else choice_of(text, column) for text in texts)
        return bool(texts) and not any(fitting)

    def _stated(self) -> list[SourceColumn]:
        sources = []
        for name, (statement, claim) in self.block.match.stated.items():
            found = quote(text_of(statement.cell))
            if name in self.options.values:
                self.findings.note(overruled(name, found), [statement.row])
            elif name not in self.block.match.columns:
                self.findings.note(
                    f"{name} {found} is taken for every row of the table below", [statement.row]
                )
                header = Header(statement.label, (statement.label,))
                sources.append(
                    SourceColumn(
                        header, claim, [statement.cell] * self.count, how=f"from row {statement.row}"
                    )
                )
        return sources

    def _values(self, source: SourceColumn) -> ColumnValues:
        refused = self.faults.refused.setdefault(source.claim.column.name, set())
        if source.read is None:
            refused.update(range(self.count))
            self.table.faulty.update(refused)
            return ColumnValues([None] * self.count)
        for position, refusal in source.read.refusals.items():
            refused.add(position)
            self.faults.add(position, source.header.label, refusal)
        return source.read

    def _merge(
        self, first: SourceColumn, kept: ColumnValues, second: SourceColumn, other: ColumnValues
    ) -> None:
        """Join two columns that claim one quantity, which they may do only if they agree."""
        column, label = first.claim.column, second.header.label
        restated = first.unit is not None and second.unit is not None and not first.unit.same_as(second.unit)
        agreed = True
        for position, (ours, theirs) in enumerate(zip(kept.values, other.values, strict=True)):
            if theirs is None:
                continue
            if ours is None:
                _copy(other, position, kept, position)
            elif column.type == "text":
                kept.values[position] = ours if ours == theirs else f"{ours}; {theirs}"
            elif _signs(kept, position) != _signs(other, position) or not (
                _agree(ours, theirs, column, restated)
                or (
                    restated
                    and abs(ours - theirs) <= _rounding(first, position) + _rounding(second, position)
                )
            ):
                agreed = False
                here, there = (quote(text_of(source.cells[position])) for source in (second, first))
                problem = f"found {here}, but column {first.header.label} gives {column.name} as {there}"
                remedy = Phrase("Keep one of the two unread, as with ", Want("map", label, UNREAD))
                self.faults.add(position, label, Refusal(FaultCode.CONTRADICTION, problem, remedy))
        if agreed:
            self.findings.note(
                f"gives {column.name} like column {first.header.label}, and was joined to it", column=label
            )

    def _name_by_heat(self, read: dict[str, ColumnValues]) -> None:
        """Where materials have only their heat, that is their name, as it is in the other kinds."""
        if "heat" in read and "material" not in read and "material" not in self.options.values:
            read["material"] = ColumnValues(list(read["heat"].values))
            self.table.readings.append(ColumnReading(self.table.header("heat"), "material"))

    def _fill(self, read: dict[str, ColumnValues]) -> None:
        for name in self.options.values:
            if name not in self.kind.columns:
                continue
            given = self.options.value_for(self.kind.columns[name])
            lacking = name not in read
            target = read.setdefault(name, ColumnValues([None] * self.count))
            refused = self.faults.refused.get(name, ())
            empty = [i for i, value in enumerate(target.values) if value is None and i not in refused]
            if given.refusals and empty:
                refusal = given.refusals[0]
                self.faults.refused.setdefault(name, set()).update(empty)
                self.table.faulty.update(empty)
                self.faults.add(
                    empty[0], name, replace(refusal, problem=Phrase(FROM_SET, ", ", refusal.problem))
                )
            for position in empty:
                _copy(given, 0, target, position)
            readings = self.table.readings
            if lacking:
                readings.append(ColumnReading(name, name, how=FROM_SET))
            elif empty:
                place = next(i for i, reading in enumerate(readings) if reading.column == name)
                how = joined(", ", [readings[place].how, Phrase("empty cells ", FROM_SET)])
                readings[place] = replace(readings[place], how=how)
            elif self.count and not refused:
                self.findings.note(not_used(name, "every row has its own"), column=self.table.header(name))

    def _stand_in(self, read: dict[str, ColumnValues]) -> None:
        """Make a name that the table lacks from values, so that it is the same whenever the row is loaded."""
        for name, parts in self.kind.stand_ins.items():
            if name in read:
                continue
            units = [self.kind.columns[part].unit for part in parts]
            names: list[str | None] = [
                None
                if None in row
                else " ".join(f"{v:.4g} {unit}" if unit else v for v, unit in zip(row, units, strict=True))
                for row in zip(*(read[part].values for part in parts), strict=True)
            ]
            if name == "specimen":
                groups = [read[key].values for key in ("material", "condition", "orientation") if key in read]
                seen = Counter[tuple[str, ...]]()
                for position, row in enumerate(zip(names, *groups, strict=True)):
                    key = tuple((text or "").casefold() for text in row)
                    seen[key] += 1
                    if row[0] and seen[key] > 1:
                        names[position] = f"{row[0]} #{seen[key]}"
                # What such a row lacks is reported under its own column.
                self.faults.refused[name] = {i for i, made in enumerate(names) if made is None}
            read[name] = ColumnValues(list(names))
            origin = " and ".join(map(self.table.header, parts))
            self.table.readings.append(ColumnReading(name, name, how=f"from {origin}"))
            self.findings.note(f"there is no column for the {name}, so each is named after its {origin}")

    def _store(self, read: dict[str, ColumnValues]) -> None:
        values = self.table.values
        for name, column in self.kind.columns.items():
            if name in read:
                values[name] = read[name].values
                if column.less_than:
                    values[f"{name}_less_than"] = [
                        sign == "<" for sign in read[name].bounds or [""] * self.count
                    ]
        for name, found in read.items():
            column = self.kind.columns[name]
            if found.uppers and column.range_into:
                self._store_ranges(
                    name, found.uppers, values.setdefault(column.range_into, [None] * self.count)
                )
            if found.bounds and column.lower_bound_if:
                self._check_lower_bounds(name, found.bounds, *column.lower_bound_if)

    def _store_ranges(self, name: str, uppers: list[float | None], target: list[Any]) -> None:
        for position, upper in enumerate(uppers):
            if upper is not None and target[position] not in (None, upper):
                problem = (
                    f"the range ends at {upper:g}, but the row also gives {target[position]:g} as its end"
                )
                self.faults.contradict(position, name, problem, "Give the end once")
            elif upper is not None:
                target[position] = upper

    def _check_lower_bounds(self, name: str, bounds: list[str], column: str, state: str) -> None:
        states = self.table.values.get(column) or [None] * self.count
        for position, (bound, value) in enumerate(zip(bounds, self.table.values[name], strict=True)):
            if bound and value is not None and states[position] != state:
                problem = f'the ">" marks {value:g} as a lower bound, but the {column} is not {state}'
                remedy = (
                    f'Write {state} as the {column} if that is how the test ended, and else remove the ">"'
                )
                self.faults.contradict(position, name, problem, remedy)

    def _keep_unread(self, used: set[int], merged: set[int]) -> None:
        unread = {}
        for position, header in enumerate(self.headers):
            cells = self.cells[position]
            filled = position not in used and any(text_of(cell).strip() for cell in cells)
            if position in used or not (filled or header.parts):
                continue
            self.table.readings.append(ColumnReading(header.label, None, header.unit or None))
            if filled:
                unread[header.kept_as or f"{header.label} {header.unit}".strip()] = cells
                self.unread[position] = cells
                if position not in merged and (why := why_unread(position, self.block, self.options)):
                    self.findings.note(Phrase("kept unread: ", why), column=header.label)
        self.table.extra = keep_extras(unread, self.count, escaped=self.grid.separator is not None)
        if "outcome" in self.kind.columns:
            notes = (
                {self.table.header("note"): self.table.values["note"]} if "note" in self.table.values else {}
            )
            note_doubts(self.table, unread | notes, self.findings)


def _reading(source: SourceColumn) -> ColumnReading:
    unit = source.unit.name.removeprefix("Δ") if source.unit and source.unit.name not in ("", "1") else None
    return ColumnReading(source.header.label, source.claim.column.name, unit, source.how)


def _has_split_number(row: list[Cell]) -> bool:
    return any(_WHOLE_NUMBER.fullmatch(text_of(a)) and text_of(b).isdigit() for a, b in pairwise(row))


def _agree(ours: Any, theirs: Any, column: Column, restated: bool) -> bool:
    if not restated:
        return bool(ours == theirs)
    if "°" in (column.unit or ""):
        return bool(abs(ours - theirs) <= _RESTATED_DEGREES)
    return math.isclose(ours, theirs, rel_tol=_RESTATED_SHARE)


def _rounding(source: SourceColumn, position: int) -> float:
    """How far rounding to its last written digit can have moved a value, in our unit."""
    place = last_place(text_of(source.cells[position]))
    return place * source.unit.factor / 2 if place and source.unit and source.claim.column.coarse else 0


def _signs(read: ColumnValues, position: int) -> tuple[str, bool]:
    return (read.bounds[position] if read.bounds else "", bool(read.uppers and read.uppers[position]))


def _copy(source: ColumnValues, origin: int, target: ColumnValues, position: int) -> None:
    target.values[position] = source.values[origin]
    if source.bounds:
        target.bounds = target.bounds or [""] * len(target.values)
        target.bounds[position] = source.bounds[origin]
    if source.uppers:
        target.uppers = target.uppers or [None] * len(target.values)
        target.uppers[position] = source.uppers[origin]

"""Make a `TableReading` of one block of a grid."""

import re
from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import replace
from itertools import pairwise, zip_longest
from typing import Any

from toughdb.faults import FaultCode, Phrase, Want, joined
from toughdb.readers.findings import Findings, Refusal, malformed, quote, unreadable
from toughdb.readers.formats.grid import Cell, Grid, text_of
from toughdb.readers.headers.column_names import WEAK
from toughdb.readers.headers.header_rows import Header
from toughdb.readers.kinds import Described
from toughdb.readers.options import FROM_SET, UNREAD, CheckedOptions, not_used, overruled
from toughdb.readers.pooling.columns import telling_columns
from toughdb.readers.pooling.survey import survey_of
from toughdb.readers.reading import ColumnReading, FileReading, TableReading
from toughdb.readers.tables.bounds import find_bounds, note_bounds
from toughdb.readers.tables.checks import check_rows
from toughdb.readers.tables.columns import ColumnReader, SourceColumn
from toughdb.readers.tables.irradiation import check_irradiation
from toughdb.readers.tables.layout import Block
from toughdb.readers.tables.made_names import described_names, stand_in_names
from toughdb.readers.tables.row_faults import RowFaults
from toughdb.readers.tables.unread import (
    keep_extras,
    note_doubts,
    refuse_replicates,
    refuse_tensile_energy,
    why_unread,
)
from toughdb.readers.values.cells import ColumnValues, restates
from toughdb.readers.values.numbers import last_place
from toughdb.readers.values.texts import is_empty

_WHOLE_NUMBER = re.compile(r"[<>]?-?\d+")


def assemble(grid: Grid, block: Block, options: CheckedOptions, findings: Findings) -> TableReading:
    """The table, with its faults and notes added to the report."""
    return _Assembly(grid, block, options, findings).run()


def report_other_faults(grid: Grid, block: Block, options: CheckedOptions, findings: Findings) -> None:
    """Of a table that lacks columns, the faults that will remain once it has them."""
    trial = Findings(FileReading(), findings.file, findings.sheet)
    assemble(grid, block, options, trial)
    # What looks pooled may be told apart by the material, if an unread column names it.
    unsure = ("material",) in block.match.missing and block.match.unrecognised
    findings.reading.faults += (
        fault for fault in trial.reading.faults if not (unsure and fault.code == FaultCode.POOLED_TESTS)
    )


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
        self.bounded: dict[str, Sequence[Cell]] = {}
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
        self._settle_bounds(sources.values(), read)
        self._split(read, used)
        self._stand_in(read)
        self._store(read)
        self._keep_unread(set(used), set(sources))
        check_irradiation(self.grid, self.block, self.table, self.unread, self.options, self.findings)
        refuse_replicates(self.block, self.unread, self.options, self.findings, header_row)
        refuse_tensile_energy(self.block, self.unread, self.findings, header_row)
        self._check_end()
        check_rows(self.table, self.kind, self.faults, self.block.match.missing)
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
        claims = self.block.match.claims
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
            for position, refusal in source.unreadable.items():
                self.faults.add(position, source.header.label, refusal)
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
                restates(ours, theirs, column, _rounding(first, position) + _rounding(second, position))
                if restated
                else ours == theirs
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
        if "heat" not in read or "material" in read:
            return
        # A name that the user gives can be meant for the only heat, which is read all the same.
        if "material" not in self.options.values or len(set(read["heat"].values)) > 1:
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

    def _split(self, read: dict[str, ColumnValues], used: list[int]) -> None:
        """Comes before names are made from values, as they are numbered within a condition."""
        columns = telling_columns(self.grid, self.block, self.cells, used, self.options)
        survey = self.table.survey = survey_of(self.kind, columns, read)
        if survey and survey.splits:
            if "condition" not in read:
                how = f"from {' and '.join(column.label for column in survey.splits)}"
                self.table.readings.append(ColumnReading("condition", "condition", how=how))
            if self.block.conditions:
                names = map(self.block.conditions.get, self.table.rows, survey.parting.conditions)
                survey.parting = replace(survey.parting, conditions=list(names))
            read["condition"] = ColumnValues(list(survey.parting.conditions))

    def _stand_in(self, read: dict[str, ColumnValues]) -> None:
        """Make the names that the table lacks."""
        columns = self.kind.columns
        values = {name: found.values for name, found in read.items()}
        for name, parts in self.kind.stand_ins.items():
            if name not in read and read.keys() >= set(parts):
                names = stand_in_names(name, [columns[part] for part in parts], values)
                read[name] = ColumnValues(list(names))
                if all((part,) in self.kind.required for part in parts):
                    # What a nameless row lacks is reported under its own column.
                    self.faults.refused[name] = {i for i, made in enumerate(names) if made is None}
                origin = " and ".join(map(self.table.header, parts))
                self.table.readings.append(ColumnReading(name, name, how=f"from {origin}"))
                self.findings.note(f"there is no column for the {name}, so each is named after its {origin}")
        if self.kind.described and self.block.match.describes_rows:
            self._describe(self.kind.described, read, values)

    def _describe(self, rule: Described, read: dict[str, ColumnValues], values: dict[str, list[Any]]) -> None:
        """Name the rows that are nameless still."""
        name = rule.name
        parts = [part for part in rule.parts if part in self.block.match.columns]
        origin = " and ".join(map(self.table.header, parts))
        if name not in read:
            self.table.readings.append(ColumnReading(name, name, how=f"from {origin}"))
        names = read.setdefault(name, ColumnValues([None] * self.count)).values
        refused = self.faults.refused.setdefault(name, set())
        empty = [i for i, given in enumerate(names) if given is None and i not in refused]
        if not empty:
            return
        own = {key: [column[i] for i in empty] for key, column in values.items()}
        made = described_names(name, [self.kind.columns[part] for part in parts], own)
        for position, text in zip(empty, made, strict=True):
            names[position] = text
        refused.update(i for i in empty if names[i] is None)
        rows = [self.table.rows[i] for i in empty] if len(empty) < self.count else []
        self.findings.note(f"no {name} is given, so each is named after its {origin}", rows)

    def _settle_bounds(self, sources: Iterable[SourceColumn], read: dict[str, ColumnValues]) -> None:
        """Keep a loose bound out of the fits, and every bound on record as it was written."""
        for source in sources:
            column, label = source.claim.column, source.header.label
            if source.read is None or not source.read.bounds:
                continue
            bounds = find_bounds(column, source.read, source.cells)
            required = (column.name,) in self.kind.required
            note_bounds(bounds, required, self.table.rows, label, self.findings)
            for position, text in bounds.loose.items():
                if required:
                    reasons = read.setdefault("withdrawn_reason", ColumnValues([None] * self.count)).values
                    reasons[position] = reasons[position] or f"{column.name} is only a bound: {text}"
                else:
                    read[column.name].values[position] = None
            if written := bounds.close | bounds.loose:
                self.bounded[f"{label} as written"] = [written.get(i, "") for i in range(self.count)]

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
            if column.lower_bound_if:
                self._check_footnotes(name, found.footnoted, column.lower_bound_if[0])

    def _check_footnotes(self, name: str, positions: Sequence[int], column: str) -> None:
        """Reports mark in this way the tests that did not end in plain cleavage."""
        states = self.table.values.get(column) or [None] * self.count
        problem = (
            f"the value has a footnote mark, which may tell how the test ended, but there is no {column}"
        )
        remedy = Phrase(f"Give the {column}, in the row or with ", Want("set", column))
        for position in positions:
            if states[position] is None:
                self.faults.add(position, self.table.header(name), unreadable(problem, remedy))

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
                if position not in merged and (
                    why := _why_fallen(position, self.block)
                    or why_unread(position, cells, self.block, self.options)
                ):
                    self.findings.note(Phrase("kept unread: ", why), column=header.label)
        self.table.extra = keep_extras(
            unread | self.bounded, self.count, escaped=self.grid.separator is not None
        )
        if "outcome" in self.kind.columns:
            notes = (
                {self.table.header("note"): self.table.values["note"]} if "note" in self.table.values else {}
            )
            note_doubts(self.table, unread | notes, self.findings)


def _why_fallen(position: int, block: Block) -> str | None:
    """What the user is told of a column whose cells are not what its header says."""
    label = block.match.headers[position].label
    for match in (block.match, *block.others):
        if position not in match.fallen:
            continue
        claim, held = match.fallen[position]
        # Beside tests, a bare "S" or "As" was never likely to be an element.
        telling = claim.rank < WEAK and claim.column.name in match.kind.marks and len(label) > 2
        if match is block.match or (telling and claim.column.unit):
            return f"it is headed like {claim.column.name}, but holds {held}"
    return None


def _reading(source: SourceColumn) -> ColumnReading:
    unit = source.unit.name.removeprefix("Δ") if source.unit and source.unit.name not in ("", "1") else None
    return ColumnReading(source.header.label, source.claim.column.name, unit, source.how)


def _has_split_number(row: list[Cell]) -> bool:
    return any(_WHOLE_NUMBER.fullmatch(text_of(a)) and text_of(b).isdigit() for a, b in pairwise(row))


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

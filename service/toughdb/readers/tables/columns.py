"""Read the recognised columns of a table, settling units and decimal marks from the whole of it."""

import math
import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field

from toughdb.faults import FaultCode, Mention, Phrase, Want
from toughdb.readers.findings import Findings, Refusal, listed, quote, say_which
from toughdb.readers.formats.grid import Cell, Grid, text_of
from toughdb.readers.headers.column_names import MAPPED, Claim, is_per_area
from toughdb.readers.headers.header_rows import Header, is_number
from toughdb.readers.options import UNREAD, CheckedOptions, ask_unit
from toughdb.readers.profiles.overruling import check_titled_unit, may_group_digits
from toughdb.readers.values.cells import ColumnValues, Numbers, read_dates, read_texts
from toughdb.readers.values.reasons import doubtful_reasons
from toughdb.readers.values.units import Unit, bare_power, column_unit, find_unit, unit_names

_OPTION = Mention("unit")
_LEAST_POWER_PER_M2 = 20
"""Fluences per square metre are not scaled by a smaller power of ten."""
_TITLE_ROWS = 20
_ORDERS = {"dmy": re.compile(r"(?:dd|tt|jj)\W?mm"), "mdy": re.compile(r"mm\W?dd")}


@dataclass
class SourceColumn:
    """A column of the file that is read as one of ours."""

    header: Header
    claim: Claim
    cells: Sequence[Cell]
    read: ColumnValues | None = None
    """None where the column as a whole was refused."""
    unit: Unit | None = None
    how: str = ""
    unreadable: dict[int, Refusal] = field(default_factory=dict)
    """Where the column as a whole was refused, the cells that have a fault besides."""

    @property
    def converted(self) -> bool:
        """Whether the file's unit is not ours."""
        return self.unit is not None and not self.unit.is_ours


class ColumnReader:
    """Reads the columns of one table."""

    def __init__(self, grid: Grid, header_row: int, options: CheckedOptions, findings: Findings) -> None:
        self._grid = grid
        self._header_row = header_row
        self._options = options
        self._findings = findings

    def read(self, sources: Sequence[SourceColumn]) -> None:
        """Fill in the values and the unit of each source."""
        options, numeric = self._options, []
        for source in sources:
            column = source.claim.column
            if column.type == "number":
                numbers = Numbers(source.cells, column, options.decimal, self._grid.decimal)
                try:
                    source.unit = self._given_unit(source) if numbers.needs_unit else self._idle_unit(source)
                except Refusal as refusal:
                    self._refuse(source, numbers, refusal)
                else:
                    numeric.append((source, numbers))
            elif column.type == "date":
                shown = f"{source.header.label} {source.header.unit}".lower()
                order = next((name for name, pattern in _ORDERS.items() if pattern.search(shown)), None)
                source.read = read_dates(source.cells, order or options.dates)
            else:
                source.read = read_texts(source.cells, column, escaped=self._grid.separator is not None)
                if column.name == "withdrawn_reason":
                    self._settle_reasons(source, source.read)
        marks = {mark for _, numbers in numeric for mark in numbers.marks}
        if len(marks) > 1:
            self._findings.note("some numbers have a decimal point and others a decimal comma")
        given = [source for source, numbers in numeric if source.unit and numbers.needs_unit]
        for source, numbers in numeric:
            mark = self._mark(source, numbers, marks)
            try:
                if source.unit and source.unit.second and numbers.needs_unit and not numbers.has_pairs:
                    raise _either_unit(source.header.label, source.unit, source.unit.second)
                if source.claim.column.share and not source.how:
                    source.unit = _share_unit(source, numbers.extremes(mark))
                source.unit = source.unit or self._inferred_unit(source, numbers.extremes(mark), given)
            except Refusal as refusal:
                self._refuse(source, numbers, refusal)
            else:
                source.read = numbers.read(source.unit, mark)
                self._note_stand_ins(source, numbers)

    def _settle_reasons(self, source: SourceColumn, read: ColumnValues) -> None:
        """Whether such a row counts moves a result, so neither reading is taken in silence."""
        found = doubtful_reasons(source.cells)
        if found.in_use:
            pairs = zip(source.cells, read.values, strict=True)
            read.values = [None if cell in found.in_use else value for cell, value in pairs]
        for cells, reading in (
            (found.in_use, "no reason, so its rows are not withdrawn; to withdraw a row, say why"),
            (found.withdrawn, "a reason, so its rows are withdrawn; for a row in use, leave the cell empty"),
        ):
            if cells:
                words = listed(sorted({quote(text_of(cell)) for cell in cells}))
                self._findings.note(f"{words} was read as {reading}", column=source.header.label)

    def _refuse(self, source: SourceColumn, numbers: Numbers, refusal: Refusal) -> None:
        self._findings.refuse(refusal, self._header_row, source.header.label)
        source.unreadable = numbers.unreadable()

    def _note_stand_ins(self, source: SourceColumn, numbers: Numbers) -> None:
        """Say where a number was put for words or for a bound."""
        column, label = source.claim.column, source.header.label
        if numbers.at_room:
            words = listed(sorted(quote(text_of(cell)) for cell in numbers.at_room))
            self._findings.note(f"{words} was read as {column.room:g} {column.unit}", column=label)
        for remark, cells in sorted(numbers.remarks().items()):
            found = listed(sorted(quote(text_of(cell)) for cell in cells), 4)
            self._findings.note(f"{remark}: {found}", column=label)
        if source.unit and source.unit.second and numbers.has_singles:
            first = source.unit.name.removeprefix("Δ")
            text = f"a cell with one number was read in {first}, the first of the two units"
            self._findings.note(text, column=label)
        if column.upper_bound and source.read and source.read.bounds:
            self._findings.note('a value after "<" was read as that bound, the most it can be', column=label)

    def _mark(self, source: SourceColumn, numbers: Numbers, in_table: set[str]) -> str | None:
        """The decimal mark for those numbers of a column that read two ways."""
        given = self._options.decimal
        if given and given not in in_table and numbers.groups_digits(given):
            return given if may_group_digits(self._options, self._findings) else None
        if given or not numbers.needs_mark:
            return given
        proven = numbers.marks or in_table
        if len(proven) == 1:
            return next(iter(proven))
        if self._grid.decimal:
            return self._grid.decimal
        mark = numbers.possible_mark(source.unit) if source.unit else None
        if mark:
            self._findings.note(
                f"read with a decimal {mark}, as the other reading is impossible", column=source.header.label
            )
        return mark

    @staticmethod
    def _idle_unit(source: SourceColumn) -> Unit:
        """No number here depends on the column's unit, so none is asked for."""
        return column_unit(source.claim.unit, source.claim.column.unit or "1") or Unit("")

    def _given_unit(self, source: SourceColumn) -> Unit | None:
        """The unit that the file or the user gives."""
        header, claim = source.header, source.claim
        ours = claim.column.unit or "1"
        in_file = None if claim.doubtful else column_unit(claim.unit, ours)
        by_header = self._options.unit_for(header.label, header.unit)
        said = by_header or self._options.unit_for(claim.column.name)
        if said is None:
            if is_per_area(claim):
                problem = f"{quote(claim.unit)} is an energy per area, and not the absorbed energy"
                remedy = (
                    "Multiply it by the area under the notch in a new column, and keep this one unread with "
                )
                raise Refusal(FaultCode.UNIT, problem, Phrase(remedy, Want("map", header.label, UNREAD)))
            if claim.doubtful and not (claim.column.usual_units and bare_power(claim.unit, ours)):
                problem = f"{quote(claim.unit)} is not a known unit of {claim.column.name}"
                raise _unit_unknown(source, problem, or_unread=True)
            return in_file or (Unit("") if ours == "1" else None)
        unit = column_unit(said, ours)
        if unit is None and (power := bare_power(said, ours)):
            # A factor alone scales the unit that the file gives, unless the file has scaled it already.
            unit = (in_file or Unit(ours)).scaled(power)
            unit = None if in_file and in_file.name.startswith("10^") else unit
        if unit is None:
            wrong = Phrase(_OPTION, f" gives {quote(said)}, which is not a unit of {claim.column.name}")
            raise _unit_unknown(source, wrong)
        if in_file and not in_file.same_as(unit) and not (in_file.second and in_file.second.same_as(unit)):
            if by_header is None:
                problem = Phrase(f"the file says {in_file.name}, but ", _OPTION, f" says {unit.name}")
                remedy = "Leave the option out, or overrule the file with "
                raise Refusal(FaultCode.UNIT, problem, Phrase(remedy, Want("unit", header.label, said)))
            text = Phrase(f"read in {unit.name} as ", _OPTION, f" says, though the file says {in_file.name}")
            self._findings.note(text, column=header.label)
        if not in_file:
            check_titled_unit(header.label, ours, unit, self._titles(), self._options, self._findings)
        source.how = Phrase("unit from ", _OPTION)
        return unit

    def _titles(self) -> Iterator[str]:
        """The lines of text above the heading, from the nearest."""
        numbers = self._grid.numbers
        top = numbers.index(self._header_row) if self._header_row in numbers else 0
        for row in reversed(self._grid.rows[max(top - _TITLE_ROWS, 0) : top]):
            texts = [text for cell in row if (text := text_of(cell).strip())]
            if len(texts) > 1 and any(map(is_number, row)):
                return
            yield " ".join(texts)

    def _inferred_unit(
        self, source: SourceColumn, extremes: list[float], given: Sequence[SourceColumn]
    ) -> Unit:
        """The unit of a column that states none, where only one is possible."""
        column = source.claim.column
        ours = column.unit or "1"
        low, high = column.typical or (-math.inf, math.inf)

        def fits(unit: Unit) -> bool:
            return all(low <= unit.convert(value) <= high for value in extremes)

        kin = {
            s.unit
            for s in given
            if s.unit and column.unit_group and s.claim.column.unit_group == column.unit_group
        }
        power = bare_power(source.claim.unit, ours)
        named = (unit for name in column.usual_units if (unit := find_unit(name, ours)))
        usual = list(filter(fits, (unit.scaled(power) if power else unit for unit in named)))
        if len(usual) > 1 and power and power < _LEAST_POWER_PER_M2 and ours == "n/cm²":
            del usual[1:]
        if len(kin) == 1 and fits(*kin) and not power:
            unit, why = kin.pop(), "like the columns that go with it"
        elif len(usual) == 1 and extremes:
            unit, why = usual[0], "the only usual unit that makes the values plausible"
        elif (
            source.claim.rank == MAPPED
            and not power
            and not any(s.converted for s in given)
            and (unit_of_name := find_unit(ours, ours))
        ):
            unit, why = unit_of_name, f"the unit of {column.name}"
        else:
            raise _unit_unknown(source, f"the unit of {column.name} is not given")
        self._findings.note(f"no unit is given; read in {unit.name}, {why}", column=source.header.label)
        source.how = "unit inferred"
        return unit


def _share_unit(source: SourceColumn, extremes: list[float]) -> Unit | None:
    """Per cent where a value is above 1. A spreadsheet saves 50 % as 0.5, even under a header that says %."""
    greatest = max(extremes, default=0)
    if 0 < greatest <= 1 and (source.unit is None or source.unit.is_ours):
        problem = f"no value of {source.claim.column.name} is above 1, so they may be fractions or per cent"
        raise Refusal(FaultCode.UNIT, problem, say_which("unit", source.header.label, "fraction", "%"))
    return source.unit or Unit("%")


def _either_unit(header: str, one: Unit, other: Unit) -> Refusal:
    names = [unit.name.removeprefix("Δ") for unit in (one, other)]
    problem = f"the header names {names[0]} and {names[1]}, but each cell has one number"
    return Refusal(FaultCode.UNIT, problem, say_which("unit", header, *names))


def _unit_unknown(source: SourceColumn, problem: str, *, or_unread: bool = False) -> Refusal:
    units = unit_names(source.claim.column.unit or "1")[:5]
    return Refusal(FaultCode.UNIT, problem, ask_unit(source.header.label, units, or_unread=or_unread))

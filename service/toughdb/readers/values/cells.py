"""Turn the cells of one column into values. Each distinct cell is read once."""

import math
from collections.abc import Callable, Collection, Sequence
from dataclasses import dataclass, field
from datetime import date
from typing import Any, cast

from toughdb.faults import FaultCode, Mention, Phrase, Want
from toughdb.readers.findings import Refusal, quote, say_which, unreadable
from toughdb.readers.formats.grid import Broken, Cell, Formatted, text_of
from toughdb.readers.kinds import Column
from toughdb.readers.values.dates import customary_order, parse_date
from toughdb.readers.values.numbers import Written, parse_simple
from toughdb.readers.values.printed import FOOTNOTE, parse_printed
from toughdb.readers.values.texts import are_tidy, is_empty, read_text, unescape
from toughdb.readers.values.units import Unit, unit_names, usual_unit
from toughdb.readers.vocabulary import ROOM_TEMPERATURE, fold

# How far a value and the same in a second unit may differ, however many digits they show.
_RESTATED_SHARE = 0.01
_RESTATED_DEGREES = 0.6
_NOT_FINITE = frozenset({"nan", "inf", "infinity", "∞"})
_CORRECT_OR_UNIT = Phrase("Correct the value, or give the right unit with ", Want("unit"))


@dataclass
class ColumnValues:
    """The values of one column, with None where there is none or it was refused."""

    values: list[Any]
    refusals: dict[int, Refusal] = field(default_factory=dict)
    """By position."""
    bounds: list[str] | None = None
    """ "<", ">" or "" for each row, where any cell has such a sign."""
    uppers: list[float | None] | None = None
    """The high ends, where any cell is a range."""
    footnoted: Sequence[int] = ()
    """The positions of numbers with a footnote mark."""


def not_a_number(text: str) -> Refusal:
    """Of a cell with words in it."""
    return unreadable(f"{quote(text)} is not a number", "Write the number alone, or leave the cell empty")


def not_finite(text: str) -> Refusal:
    """Of an infinity or a NaN."""
    remedy = "Give a finite number, or leave the cell empty"
    return Refusal(FaultCode.IMPOSSIBLE_VALUE, f"{quote(text)} is impossible", remedy)


def other_mark(text: str, written: Written, given: str | None) -> Refusal:
    """Of a number whose decimal mark is not the one that the user gave."""
    remedy = Phrase("Correct it, or change ", Mention("decimal"), wants=[Want("decimal", value=written.mark)])
    return Refusal(FaultCode.DECIMAL_MARK, f"{quote(text)} is not a number with a decimal {given}", remedy)


def either_mark(text: str, written: Written) -> Refusal:
    """Of a number that reads two ways."""
    problem = f"{quote(text)} may be {written.point:.12g} or {written.comma:.12g}"
    return Refusal(FaultCode.DECIMAL_MARK, problem, say_which("decimal", None, "point", "comma"))


def restates(one: float, other: float, column: Column, rounding: float) -> bool:
    """Whether two values that came in different units are the same, but for their rounding."""
    if abs(one - other) <= max(rounding, _RESTATED_DEGREES if "°" in (column.unit or "") else 0):
        return True
    return "°" not in (column.unit or "") and math.isclose(one, other, rel_tol=_RESTATED_SHARE)


def _spread(cells: Sequence[Cell], values: dict[Cell, Any], refusals: dict[Cell, Refusal]) -> ColumnValues:
    places = {i: refusals[cell] for i, cell in enumerate(cells) if cell in refusals} if refusals else {}
    return ColumnValues(list(map(values.get, cells)), places)


def _read_each(
    cells: Sequence[Cell], distinct: Collection[Cell], read: Callable[[Cell], object]
) -> ColumnValues:
    values, refusals = {}, {}
    for cell in distinct:
        try:
            values[cell] = read(cell)
        except Refusal as refusal:
            refusals[cell] = refusal.with_traceback(None)
    return _spread(cells, values, refusals)


def read_texts(cells: Sequence[Cell], column: Column, escaped: bool = False) -> ColumnValues:
    """A column of names, choices or free text."""
    distinct = set(cells)
    only_text = set(map(type, distinct)) == {str}
    if only_text and not column.choices and are_tidy(cast(list[str], list(distinct - {""}))):
        return ColumnValues([cell or None for cell in cells])
    return _read_each(cells, distinct, lambda cell: read_text(cell, column, escaped))


def read_dates(cells: Sequence[Cell], order: str | None) -> ColumnValues:
    """A column of dates. Without `order`, a date that reads two ways follows those that read only one."""
    readings = {cell: parse_date(text_of(cell)) for cell in set(cells)}
    proven = {next(iter(days)) for days in readings.values() if len(days) == 1}

    def read(cell: Cell) -> date | None:
        if isinstance(cell, Broken):
            raise unreadable(cell.problem, cell.remedy)
        if is_empty(cell):
            return None
        days, found = readings[cell], quote(text_of(cell))
        if not days:
            raise unreadable(f"{found} is not a date", "Write it as 2024-01-31")
        if order and order not in days:
            wants = [Want("dates", value=other) for other in days]
            remedy = Phrase("Correct it, or change ", Mention("dates"), wants=wants)
            raise Refusal(FaultCode.DATE_ORDER, f"{found} is not a date in the order {order}", remedy)
        if len(set(days.values())) == 1:
            return next(iter(days.values()))
        settled = order or (customary_order(text_of(cell)) if not proven else None)
        if settled is None and len(proven) != 1:
            problem = f"{found} may be {days['dmy']} or {days['mdy']}"
            raise Refusal(FaultCode.DATE_ORDER, problem, say_which("dates", None, "dmy", "mdy"))
        return days[settled or next(iter(proven))]

    return _read_each(cells, readings, read)


def breach(value: float, column: Column) -> str | None:
    """The limit that a value breaks, in words."""
    if column.above is not None and value <= column.above:
        return f"above {column.above:g}"
    if column.least is not None and value < column.least:
        return f"at least {column.least:g}"
    if column.below is not None and value >= column.below:
        return f"below {column.below:g}"
    if column.most is not None and value > column.most:
        return f"at most {column.most:g}"
    return None


def _parts(written: Written) -> list[Written]:
    return [part for part in (written, written.upper, written.restated) if part]


class Numbers:
    """A column of numbers, parsed as far as that can be done before its unit and decimal mark are settled."""

    def __init__(
        self, cells: Sequence[Cell], column: Column, decimal: str | None, likely: str | None = None
    ) -> None:
        self._cells = cells
        self._column = column
        self._ours = column.unit or "1"
        self._decimal = decimal
        self._bare: dict[Cell, float] = {}
        self._written: dict[Cell, Written] = {}
        self._refusals: dict[Cell, Refusal] = {}
        self.at_room: set[Cell] = set()
        """The cells that say "room temperature" in words."""
        self.marks: set[str] = set()
        """The decimal marks that cells of this column prove."""
        distinct = set(cells) - {""}
        texts = [cell for cell in distinct if isinstance(cell, str)]
        if simple := parse_simple(texts, decimal or likely):
            self._bare.update(zip(texts, simple[0], strict=True))
            self.marks.update(filter(None, [simple[1]]))
            distinct.difference_update(texts)
        for cell in distinct:
            try:
                self._parse(cell)
            except Refusal as refusal:
                self._refusals[cell] = refusal.with_traceback(None)

    def _parse(self, cell: Cell) -> None:
        if isinstance(cell, float) and math.isfinite(cell):
            self._bare[cell] = cell + 0.0
        elif isinstance(cell, Broken):
            raise unreadable(cell.problem, cell.remedy)
        elif isinstance(cell, Formatted):
            share = cell.text.endswith("%")
            value = float(f"{cell.value * 100:.12g}") if share else cell.value
            self._written[cell] = self._checked(Written(value, value, rest="%" if share else ""), cell.text)
        elif isinstance(cell, date):
            raise unreadable(
                f"found the date {cell}, not a number", "Format the cell as a number, and type it again"
            )
        elif self._column.room is not None and fold(text_of(cell)) in ROOM_TEMPERATURE:
            self._written[cell] = Written(self._column.room, self._column.room, rest=self._ours)
            self.at_room.add(cell)
        elif not is_empty(cell):
            text = text_of(cell).strip()
            if text.lower().lstrip("+-−") in _NOT_FINITE:
                raise not_finite(text)
            written = self._checked(parse_printed(unescape(text)), text)
            self._written[cell] = written
            self.marks.update(filter(None, [written.mark]))

    def _checked(self, written: Written | None, text: str) -> Written:
        column, found = self._column, quote(text)
        if written is None or any(w.rest and not usual_unit(w.rest, self._ours) for w in _parts(written)):
            raise not_a_number(text)
        if written.upper and (written.bound or not column.range_into):
            raise unreadable(f"{found} is a range", "Give one value")
        below = column.less_than or column.upper_bound
        if written.bound and not (
            column.bound_margin or (below if written.bound == "<" else column.lower_bound_if)
        ):
            raise unreadable(f"{found} is a bound, not a value", "Give the value, or leave the cell empty")
        if self._decimal and written.mark not in (None, self._decimal):
            raise other_mark(text, written, self._decimal)
        return written

    @property
    def needs_unit(self) -> bool:
        """Whether any number lacks a unit of its own."""
        return bool(self._bare) or any(not written.rest for written in self._written.values())

    @property
    def needs_mark(self) -> bool:
        """Whether any number reads two ways."""
        return any(part.value(None) is None for written in self._written.values() for part in _parts(written))

    def groups_digits(self, mark: str) -> bool:
        """Whether this mark makes thousands of a number that the other would make a fraction."""
        doubtful = (part for w in self._written.values() for part in _parts(w) if part.value(None) is None)
        return any(
            abs(part.value(mark) or 0) > min(abs(part.point or 0), abs(part.comma or 0)) for part in doubtful
        )

    @property
    def has_pairs(self) -> bool:
        """Whether any cell gives its value in two units."""
        return any(written.restated for written in self._written.values())

    @property
    def has_singles(self) -> bool:
        """Whether any cell has one number, and no unit of its own."""
        return bool(self._bare) or any(not (w.rest or w.restated) for w in self._written.values())

    def remarks(self) -> dict[str, list[Cell]]:
        """What was passed over, with the cells in which it was."""
        found: dict[str, list[Cell]] = {}
        for cell, written in self._written.items():
            for remark in {remark for part in _parts(written) for remark in part.remarks}:
                found.setdefault(remark, []).append(cell)
        return found

    def unreadable(self) -> dict[int, Refusal]:
        """By position, the cells that no unit would mend."""
        return _spread(self._cells, {}, self._refusals).refusals

    def extremes(self, mark: str | None) -> list[float]:
        """The least and greatest of the numbers that have no unit of their own."""
        loose = (written.value(mark) for written in self._written.values() if not written.rest)
        values = [*self._bare.values(), *(value for value in loose if value is not None)]
        return [min(values), max(values)] if values else []

    def possible_mark(self, unit: Unit) -> str | None:
        """The decimal mark, if every number that reads two ways is impossible under the other."""
        doubtful = [w for w in self._written.values() if w.value(None) is None and not w.rest]
        for mark, other in (("point", "comma"), ("comma", "point")):
            kept, dropped = (
                [breach(unit.convert(w.value(m) or 0), self._column) for w in doubtful] for m in (mark, other)
            )
            if doubtful and all(dropped) and not any(kept):
                return mark
        return None

    def read(self, unit: Unit, mark: str | None) -> ColumnValues:
        """The values in our unit."""
        values = self._bare if unit.is_ours else {c: unit.convert(v) for c, v in self._bare.items()}
        refusals, uppers = dict(self._refusals), {}
        if any(self._impossible(unit.convert(value)) for value in self.extremes(mark)):
            refusals |= {c: self._refusal(c, v, unit) for c, v in values.items() if self._impossible(v)}
        values = (
            {c: v for c, v in values.items() if c not in refusals} if refusals or self._written else values
        )
        for cell, written in self._written.items():
            own = usual_unit(written.rest, self._ours) if written.rest else None
            try:
                ends = [self._value(cell, end, own or unit, mark) for end in (written, written.upper) if end]
                if written.restated:
                    ends = [self._restated(cell, written, written.restated, unit, mark)]
            except Refusal as refusal:
                refusals[cell] = refusal.with_traceback(None)
                continue
            values[cell] = ends[0]
            if written.upper:
                uppers[cell] = ends[1]
        read = _spread(self._cells, values, refusals)
        if bounds := {cell: written.bound for cell, written in self._written.items() if written.bound}:
            read.bounds = [bounds.get(cell, "") for cell in self._cells]
        if marked := set(self.remarks().get(FOOTNOTE, ())) - refusals.keys():
            read.footnoted = [i for i, cell in enumerate(self._cells) if cell in marked]
        if uppers:
            read.uppers = list(map(uppers.get, self._cells))
        return read

    def _restated(self, cell: Cell, first: Written, second: Written, unit: Unit, mark: str | None) -> float:
        """Of a value in two units, the one in ours, which has not been rounded twice."""
        one = usual_unit(first.rest, self._ours) or unit
        other = usual_unit(second.rest, self._ours) or unit.second
        found = quote(text_of(cell))
        if other is None or other.same_as(one):
            remedy = Phrase("Write one number, or name both units, as in °C (°F), with ", Mention("unit"))
            raise unreadable(f"{found} is not a number", remedy)
        values = self._value(cell, first, one, mark), self._value(cell, second, other, mark)
        rounding = ((first.place or 0) * one.factor + (second.place or 0) * other.factor) / 2
        if not restates(*values, self._column, rounding):
            ours = self._ours.removeprefix("Δ")
            problem = (
                f"{found} gives {values[0]:.4g} {ours} in one unit, but {values[1]:.4g} {ours} in the other"
            )
            raise Refusal(FaultCode.CONTRADICTION, problem, "Correct one of them")
        return values[1] if other.is_ours else values[0]

    def _value(self, cell: Cell, written: Written, unit: Unit, mark: str | None) -> float:
        value = written.value(mark)
        if value is None:
            raise either_mark(text_of(cell), written)
        if self._impossible(value := unit.convert(value)):
            raise self._refusal(cell, value, unit)
        return value

    def _impossible(self, value: float) -> bool:
        return not math.isfinite(value) or breach(value, self._column) is not None

    def _refusal(self, cell: Cell, value: float, unit: Unit) -> Refusal:
        ours = "" if self._ours == "1" else " " + self._ours.removeprefix("Δ")
        found = quote(text_of(cell))
        if not unit.is_ours:
            found += f" in {unit.name} is {value:g}{ours}, which"
        limit = breach(value, self._column)
        problem = f"{found} is impossible: {self._column.name} must be {limit + ours if limit else 'finite'}"
        remedy = _CORRECT_OR_UNIT if ours and self._fits_another_unit(value, unit) else "Correct the value"
        return Refusal(FaultCode.IMPOSSIBLE_VALUE, problem, remedy)

    def _fits_another_unit(self, value: float, unit: Unit) -> bool:
        written = value / unit.factor + unit.zero
        if self._ours.startswith("n/"):  # these come in any power of ten
            return 0 < written < math.inf
        others = filter(None, (usual_unit(name, self._ours) for name in unit_names(self._ours)))
        return any(not self._impossible(other.convert(written)) for other in others)


def read_cells(
    cells: Sequence[Cell], column: Column, *, unit: str | None, decimal: str | None, dates: str | None
) -> ColumnValues:
    """A column of any type whose unit is known, read without regard to other columns."""
    if column.type == "number":
        numbers = Numbers(cells, column, decimal)
        known = usual_unit(unit or "", column.unit or "1") or Unit("")
        return numbers.read(known, decimal or numbers.possible_mark(known))
    return read_dates(cells, dates) if column.type == "date" else read_texts(cells, column)

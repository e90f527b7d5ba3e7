"""Values that a user types to correct a stored row, read and checked as the cells of a table are."""

from collections.abc import Collection, Iterator, Mapping
from dataclasses import dataclass, field
from typing import Any

from toughdb.errors import ToughdbError
from toughdb.faults import FaultCode, wants_of
from toughdb.formatting import plain
from toughdb.readers.findings import quote
from toughdb.readers.kinds import Column, Kind
from toughdb.readers.tables.bounds import find_bounds
from toughdb.readers.tables.checks import order_problem, ratio_problem
from toughdb.readers.values.cells import ColumnValues, read_cells
from toughdb.readers.values.texts import is_empty, storable

_REMEDIES = {
    FaultCode.DECIMAL_MARK: "Write it with a decimal point, and no mark for thousands",
    FaultCode.DATE_ORDER: "Write it as 2024-01-31",
}


@dataclass
class Typed:
    """What was typed, in our units and spellings. None clears a value."""

    values: dict[str, Any] = field(default_factory=dict)
    bounds: dict[str, str] = field(default_factory=dict)
    """The sign, for each value that was given as a bound."""
    remarks: list[str] = field(default_factory=list)


def read_typed(given: Mapping[str, object], columns: Mapping[str, Column]) -> Typed:
    """A number without a unit is in the unit of its column's name."""
    typed = Typed()
    for name, value in given.items():
        column, text = columns[name], storable(plain(value)).strip()
        if not text or column.type == "text":
            typed.values[name] = text or None
            continue
        read = _read(text, column)
        typed.values[name] = read.values[0]
        if read.bounds:
            typed.bounds[name] = read.bounds[0]
            if not column.less_than:
                typed.remarks.append(f"{name}: the bound {quote(text)} is stored as {read.values[0]:g}.")
        if read.uppers and column.range_into:
            if column.range_into in given:
                raise ToughdbError(
                    f"{name} is a range, and {column.range_into} is given too. Give the end once."
                )
            typed.values[column.range_into] = read.uppers[0]
    return typed


def _read(text: str, column: Column) -> ColumnValues:
    name = column.name
    if is_empty(text, column.literal):
        raise ToughdbError(f"{name}: {quote(text)} is no value. To clear it, give nothing: {name}=")
    read = read_cells([text], column, unit=column.unit, decimal=None if "," in text else "point", dates=None)
    for refusal in read.refusals.values():
        remedy = refusal.remedy.replace("leave the cell empty", f"clear it with {name}=")
        if wants_of(refusal.remedy):
            remedy = _REMEDIES.get(refusal.code, "Correct the value, or write its unit after it")
        raise ToughdbError(f"{name}: {refusal.problem}. {remedy}.")
    if read.values[0] is None or read.footnoted or find_bounds(column, read, [text]).loose:
        raise ToughdbError(f"{name}: {quote(text)} is not a plain value. Give the value alone.")
    return read


def row_problems(kind: Kind, row: Mapping[str, Any], typed: Typed, excused: Collection[str]) -> Iterator[str]:
    """What an ingest would refuse in a row. It need not have a value in the `excused` columns."""
    rule = kind.exemption
    exempt = rule is not None and row[rule.column] == rule.value
    for group in kind.required:
        if group[0] in excused or (rule and exempt and group[0] not in rule.required):
            continue
        if all(row.get(name) is None for name in group):
            yield f"there would be no value for {' or '.join(group)}. Give one, or withdraw the row"
    for order in kind.orders:
        if problem := order_problem(order, row[order.lesser], row[order.greater]):
            yield f"{problem}. Correct both in one call"
    for ratio in kind.ratios:
        if problem := ratio_problem(ratio, row[ratio.ratio], row[ratio.numerator], row[ratio.denominator]):
            yield f"{problem}. Make them agree to {ratio.tolerance}, or clear one"
    for name in typed.bounds.keys() & kind.columns.keys():
        if (needs := kind.columns[name].lower_bound_if) and row[needs[0]] != needs[1]:
            yield f'the ">" marks {name} as a lower bound. Give {"=".join(needs)} too, or remove the ">"'

"""The checks that look at more than one cell of a row."""

from collections.abc import Sequence
from typing import Any

from toughdb.faults import FaultCode, Phrase, Want
from toughdb.readers.findings import Refusal
from toughdb.readers.kinds import Kind, Order, Ratio
from toughdb.readers.reading import TableReading
from toughdb.readers.tables.row_faults import RowFaults

_ROUNDING = 1e-9


def check_rows(
    table: TableReading, kind: Kind, faults: RowFaults, lacking: Sequence[tuple[str, ...]]
) -> None:
    """Check that each row has what it needs, unless the whole table is `lacking` it, and that its values agree."""
    for group in kind.required:
        if group not in lacking and not (group[0] in kind.stand_ins and group[0] not in table.values):
            _check_required(table, kind, group, faults)
    for order in kind.orders:
        if {order.lesser, order.greater} <= table.values.keys():
            _check_order(table, order, faults)
    for ratio in kind.ratios:
        if {ratio.ratio, ratio.numerator, ratio.denominator} <= table.values.keys():
            _check_ratio(table, ratio, faults)


def _check_required(table: TableReading, kind: Kind, group: tuple[str, ...], faults: RowFaults) -> None:
    present = [name for name in group if name in table.values]
    columns = [table.values[name] for name in present]
    if any(None not in values for values in columns):
        return
    excused = set[int]().union(*(faults.refused.get(name, ()) for name in group))
    remedy = "Fill it in"
    if kind.marks.isdisjoint(group) and group != ("specimen",):
        remedy = Phrase(remedy, ", or give it with ", Want("set", group[0]))
    if (rule := kind.exemption) and group[0] not in rule.required:
        states: list[Any] = table.values.get(rule.column, [])
        excused.update(i for i, state in enumerate(states) if state == rule.value)
        remedy = Phrase(remedy, f", or write {rule.value} as the {rule.column}")
    header = table.header((present or group)[0])
    empty = Refusal(FaultCode.MISSING_VALUE, f"there is no value for {' or '.join(group)}", remedy)
    for position in range(len(table.rows)):
        if position not in excused and all(values[position] is None for values in columns):
            faults.add(position, header, empty)


def order_problem(order: Order, low: float | None, high: float | None) -> str | None:
    """What is wrong with two values that should be in order."""
    if low is None or high is None or (low < high if order.strict else low <= high):
        return None
    relation = "is not less than" if order.strict else "is greater than"
    return f"{order.lesser} {low:g} {relation} {order.greater} {high:g}"


def ratio_problem(ratio: Ratio, given: float | None, top: float | None, bottom: float | None) -> str | None:
    """What is wrong with a value that should be the quotient of two others."""
    if given is None or top is None or not bottom or abs(given - top / bottom) <= ratio.tolerance + _ROUNDING:
        return None
    return f"{ratio.ratio} is {given:g}, but {ratio.numerator} over {ratio.denominator} is {top / bottom:.3f}"


def _check_order(table: TableReading, order: Order, faults: RowFaults) -> None:
    pairs = zip(table.values[order.lesser], table.values[order.greater], strict=True)
    for position, (low, high) in enumerate(pairs):
        if problem := order_problem(order, low, high):
            faults.contradict(position, order.lesser, problem, "Correct one of them")


def _check_ratio(table: TableReading, ratio: Ratio, faults: RowFaults) -> None:
    columns = (table.values[name] for name in (ratio.ratio, ratio.numerator, ratio.denominator))
    for position, (given, top, bottom) in enumerate(zip(*columns, strict=True)):
        if problem := ratio_problem(ratio, given, top, bottom):
            remedy = f"Make them agree to {ratio.tolerance}, or give only one"
            faults.contradict(position, ratio.ratio, problem, remedy)

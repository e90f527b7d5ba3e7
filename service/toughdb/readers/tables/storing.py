"""Put the values into the table, with their bounds, ranges and footnote marks settled."""

from collections.abc import Iterable, Sequence
from typing import Any

from toughdb.faults import Phrase, Want
from toughdb.readers.findings import unreadable
from toughdb.readers.tables.bounds import find_bounds, note_bounds
from toughdb.readers.tables.columns import SourceColumn
from toughdb.readers.tables.draft import Draft
from toughdb.readers.values.cells import ColumnValues


def settle_bounds(draft: Draft, sources: Iterable[SourceColumn], read: dict[str, ColumnValues]) -> None:
    """Keep a loose bound out of the fits, and every bound on record as it was written."""
    for source in sources:
        column, label = source.claim.column, source.header.label
        if source.read is None or not source.read.bounds:
            continue
        bounds = find_bounds(column, source.read, source.cells)
        required = (column.name,) in draft.kind.required
        note_bounds(bounds, required, draft.table.rows, label, draft.findings)
        for position, text in bounds.loose.items():
            if required:
                reasons = read.setdefault("withdrawn_reason", ColumnValues([None] * draft.count)).values
                reasons[position] = reasons[position] or f"{column.name} is only a bound: {text}"
            else:
                read[column.name].values[position] = None
        if written := bounds.close | bounds.loose:
            draft.bounded[f"{label} as written"] = [written.get(i, "") for i in range(draft.count)]


def store_values(draft: Draft, read: dict[str, ColumnValues]) -> None:
    values = draft.table.values
    for name, column in draft.kind.columns.items():
        if name in read:
            values[name] = read[name].values
            if column.less_than:
                values[f"{name}_less_than"] = [
                    sign == "<" for sign in read[name].bounds or [""] * draft.count
                ]
    for name, found in read.items():
        column = draft.kind.columns[name]
        if found.uppers and column.range_into:
            _store_ranges(
                draft, name, found.uppers, values.setdefault(column.range_into, [None] * draft.count)
            )
        if found.bounds and column.lower_bound_if:
            _check_lower_bounds(draft, name, found.bounds, *column.lower_bound_if)
        if column.lower_bound_if:
            _check_footnotes(draft, name, found.footnoted, column.lower_bound_if[0])


def _check_footnotes(draft: Draft, name: str, positions: Sequence[int], column: str) -> None:
    """Reports mark in this way the tests that did not end in plain cleavage."""
    states = draft.table.values.get(column) or [None] * draft.count
    problem = f"the value has a footnote mark, which may tell how the test ended, but there is no {column}"
    remedy = Phrase(f"Give the {column}, in the row or with ", Want("set", column))
    for position in positions:
        if states[position] is None:
            draft.faults.add(position, draft.table.header(name), unreadable(problem, remedy))


def _store_ranges(draft: Draft, name: str, uppers: list[float | None], target: list[Any]) -> None:
    for position, upper in enumerate(uppers):
        if upper is not None and target[position] not in (None, upper):
            problem = f"the range ends at {upper:g}, but the row also gives {target[position]:g} as its end"
            draft.faults.contradict(position, name, problem, "Give the end once")
        elif upper is not None:
            target[position] = upper


def _check_lower_bounds(draft: Draft, name: str, bounds: list[str], column: str, state: str) -> None:
    states = draft.table.values.get(column) or [None] * draft.count
    for position, (bound, value) in enumerate(zip(bounds, draft.table.values[name], strict=True)):
        if bound and value is not None and states[position] != state:
            problem = f'the ">" marks {value:g} as a lower bound, but the {column} is not {state}'
            remedy = f'Write {state} as the {column} if that is how the test ended, and else remove the ">"'
            draft.faults.contradict(position, name, problem, remedy)

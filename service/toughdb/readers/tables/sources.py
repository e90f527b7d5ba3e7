"""Choose the column that gives each quantity, and join those that give the same one."""

import re
from collections import Counter

from toughdb.faults import FaultCode, Phrase, Want
from toughdb.readers.findings import Refusal, quote
from toughdb.readers.formats.grid import text_of
from toughdb.readers.headers.column_names import WEAK
from toughdb.readers.headers.header_rows import Header
from toughdb.readers.options import UNREAD
from toughdb.readers.profiles.overruling import overrule
from toughdb.readers.reading import ColumnReading
from toughdb.readers.tables.columns import ColumnReader, SourceColumn
from toughdb.readers.tables.draft import Draft, copy_value
from toughdb.readers.values.cells import ColumnValues, restates
from toughdb.readers.values.numbers import last_place
from toughdb.readers.values.texts import is_empty, tidy


def read_sources(draft: Draft) -> tuple[dict[int, SourceColumn], list[int], dict[str, ColumnValues]]:
    """The chosen columns by position, those of them that were not joined to another, and the values by name."""
    header_row = draft.grid.numbers[draft.block.top]
    sources = _without_overruled(draft, _choose(draft))
    stated = _stated(draft)
    ColumnReader(draft.grid, header_row, draft.options, draft.findings).read([*sources.values(), *stated])
    read: dict[str, ColumnValues] = {}
    used: list[int] = []
    # Of two columns for one quantity, the one in our unit has not been rounded twice.
    for position, source in sorted(sources.items(), key=lambda item: item[1].converted):
        first = next((sources[i] for i in used if sources[i].claim.column is source.claim.column), None)
        values = _values(draft, source)
        if first is None:
            read[source.claim.column.name] = values
            used.append(position)
        else:
            _merge(draft, first, read[source.claim.column.name], source, values)
    draft.table.readings = [_reading(sources[i]) for i in sorted(used)]
    for source in stated:
        read[source.claim.column.name] = _values(draft, source)
        draft.table.readings.append(_reading(source))
    return sources, used, read


def _choose(draft: Draft) -> dict[int, SourceColumn]:
    """The best claims on each column, by position."""
    claims = draft.block.match.claims
    rivals = Counter(claim.column.name for claim in claims.values())
    merits = {}
    for i, claim in claims.items():
        vacant = rivals[claim.column.name] > 1 and all(map(is_empty, set(draft.cells[i])))
        merits[i] = (vacant, claim.rank >= WEAK, claim.doubtful, claim.rank)
    best = {
        c.column.name: merits[i] for i, c in sorted(claims.items(), key=lambda x: merits[x[0]], reverse=True)
    }
    return {
        i: SourceColumn(draft.headers[i], claim, draft.cells[i])
        for i, claim in claims.items()
        if merits[i] == best[claim.column.name]
    }


def _without_overruled(draft: Draft, sources: dict[int, SourceColumn]) -> dict[int, SourceColumn]:
    """A material that the user names is meant for the one heat or alloy that every row has."""
    if "material" not in draft.options.values:
        return sources
    kept = dict(sources)
    for position, source in sources.items():
        if source.claim.column.name == "material" and source.claim.rank >= WEAK:
            names = {tidy(text_of(cell)).casefold() for cell in set(source.cells)}
            if len(names) == 1 and not is_empty(names.pop(), literal=True):
                overrule(
                    "material",
                    text_of(source.cells[0]),
                    "",
                    source.header.label,
                    draft.options,
                    draft.findings,
                )
                del kept[position]
    return kept


def _stated(draft: Draft) -> list[SourceColumn]:
    sources = []
    for name, (statement, claim) in draft.block.match.stated.items():
        found = quote(text_of(statement.cell))
        if name in draft.options.values:
            overrule(name, text_of(statement.cell), claim.unit, statement.row, draft.options, draft.findings)
        elif name not in draft.block.match.columns:
            draft.findings.note(f"{name} {found} is taken for every row of the table below", [statement.row])
            header = Header(statement.label, (statement.label,))
            sources.append(
                SourceColumn(header, claim, [statement.cell] * draft.count, how=f"from row {statement.row}")
            )
    return sources


def _values(draft: Draft, source: SourceColumn) -> ColumnValues:
    refused = draft.faults.refused.setdefault(source.claim.column.name, set())
    if source.read is None:
        refused.update(range(draft.count))
        draft.table.faulty.update(refused)
        for position, refusal in source.unreadable.items():
            draft.faults.add(position, source.header.label, refusal)
        return ColumnValues([None] * draft.count)
    for position, refusal in source.read.refusals.items():
        refused.add(position)
        draft.faults.add(position, source.header.label, refusal)
    return source.read


def _merge(
    draft: Draft, first: SourceColumn, kept: ColumnValues, second: SourceColumn, other: ColumnValues
) -> None:
    """Join two columns that claim one quantity, which they may do only if they agree."""
    column, label = first.claim.column, second.header.label
    restated = first.unit is not None and second.unit is not None and not first.unit.same_as(second.unit)
    remedy = None
    for position, (ours, theirs) in enumerate(zip(kept.values, other.values, strict=True)):
        if theirs is None:
            continue
        if ours is None:
            copy_value(other, position, kept, position)
        elif column.type == "text":
            kept.values[position] = ours if ours == theirs else f"{ours}; {theirs}"
        elif _signs(kept, position) != _signs(other, position) or not (
            restates(ours, theirs, column, _rounding(first, position) + _rounding(second, position))
            if restated
            else ours == theirs
        ):
            here, there = (quote(text_of(source.cells[position])) for source in (second, first))
            problem = f"found {here}, but column {first.header.label} gives {column.name} as {there}"
            remedy = remedy or _keep_one(first, second)
            draft.faults.add(position, label, Refusal(FaultCode.CONTRADICTION, problem, remedy))
    if remedy is None:
        draft.findings.note(
            f"gives {column.name} like column {first.header.label}, and was joined to it", column=label
        )


def _keep_one(first: SourceColumn, second: SourceColumn) -> Phrase:
    """A bare "Temperature" beside "Test temperature" may be a heat treatment's, so it is the one to offer first."""

    def telling(source: SourceColumn) -> tuple[bool, int]:
        varies = len(set(source.cells)) > 1
        return varies, len(re.split(r"[(\[,]", source.header.label)[0].split())

    vague, other = (Want("map", s.header.label, UNREAD) for s in sorted((second, first), key=telling))
    return Phrase("Keep one of the two unread, as with ", vague, " or ", other)


def _reading(source: SourceColumn) -> ColumnReading:
    unit = source.unit.name.removeprefix("Δ") if source.unit and source.unit.name not in ("", "1") else None
    return ColumnReading(source.header.label, source.claim.column.name, unit, source.how)


def _rounding(source: SourceColumn, position: int) -> float:
    """How far rounding to its last written digit can have moved a value, in our unit."""
    place = last_place(text_of(source.cells[position]))
    return place * source.unit.factor / 2 if place and source.unit and source.claim.column.coarse else 0


def _signs(read: ColumnValues, position: int) -> tuple[str, bool]:
    return (read.bounds[position] if read.bounds else "", bool(read.uppers and read.uppers[position]))

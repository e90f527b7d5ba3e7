"""Give the rows what the file does not: the user's values and splits, and names made from other columns."""

from dataclasses import replace
from typing import Any

from toughdb.faults import Phrase, joined
from toughdb.readers.kinds import Described
from toughdb.readers.options import FROM_SET, not_used
from toughdb.readers.pooling.capsules import with_plants
from toughdb.readers.pooling.columns import telling_columns
from toughdb.readers.pooling.survey import survey_of
from toughdb.readers.reading import ColumnReading
from toughdb.readers.tables.draft import Draft, copy_value
from toughdb.readers.tables.made_names import described_names, stand_in_names
from toughdb.readers.values.cells import ColumnValues


def name_by_heat(draft: Draft, read: dict[str, ColumnValues]) -> None:
    """Where materials have only their heat, that is their name, as it is in the other kinds."""
    if "heat" not in read or "material" in read:
        return
    # A name that the user gives can be meant for the only heat, which is read all the same.
    if "material" not in draft.options.values or len(set(read["heat"].values)) > 1:
        read["material"] = ColumnValues(list(read["heat"].values))
        draft.table.readings.append(ColumnReading(draft.table.header("heat"), "material"))


def fill_from_options(draft: Draft, read: dict[str, ColumnValues]) -> None:
    for name in draft.options.values:
        if name not in draft.kind.columns:
            continue
        given = draft.options.value_for(draft.kind.columns[name])
        lacking = name not in read
        target = read.setdefault(name, ColumnValues([None] * draft.count))
        refused = draft.faults.refused.get(name, ())
        empty = [i for i, value in enumerate(target.values) if value is None and i not in refused]
        if given.refusals and empty:
            refusal = given.refusals[0]
            draft.faults.refused.setdefault(name, set()).update(empty)
            draft.table.faulty.update(empty)
            draft.faults.add(
                empty[0], name, replace(refusal, problem=Phrase(FROM_SET, ", ", refusal.problem))
            )
        for position in empty:
            copy_value(given, 0, target, position)
        readings = draft.table.readings
        if lacking:
            readings.append(ColumnReading(name, name, how=FROM_SET))
        elif empty:
            place = next(i for i, reading in enumerate(readings) if reading.column == name)
            how = joined(", ", [readings[place].how, Phrase("empty cells ", FROM_SET)])
            readings[place] = replace(readings[place], how=how)
        elif draft.count and not refused:
            draft.findings.note(not_used(name, "every row has its own"), column=draft.table.header(name))


def split_conditions(draft: Draft, read: dict[str, ColumnValues], used: list[int]) -> None:
    """Comes before names are made from values, as they are numbered within a condition."""
    columns = telling_columns(draft.grid, draft.block, draft.cells, used, draft.options)
    survey = draft.table.survey = survey_of(draft.kind, columns, read)
    if survey and survey.splits:
        if "condition" not in read:
            how = f"from {' and '.join(column.label for column in survey.splits)}"
            draft.table.readings.append(ColumnReading("condition", "condition", how=how))
        if draft.block.conditions:
            names = map(draft.block.conditions.get, draft.table.rows, survey.parting.conditions)
            survey.parting = replace(survey.parting, conditions=list(names))
        read["condition"] = ColumnValues(list(survey.parting.conditions))


def make_names(draft: Draft, read: dict[str, ColumnValues]) -> None:
    """Make the names that the table lacks."""
    columns = draft.kind.columns
    values = {name: found.values for name, found in read.items()}
    for name, parts in draft.kind.stand_ins.items():
        if name not in read and read.keys() >= set(parts):
            names = stand_in_names(name, [columns[part] for part in parts], values)
            if "capsule" in parts:
                names = _told_by_plant(draft, names, values)
            read[name] = ColumnValues(list(names))
            if all((part,) in draft.kind.required for part in parts):
                # What a nameless row lacks is reported under its own column.
                draft.faults.refused[name] = {i for i, made in enumerate(names) if made is None}
            origin = " and ".join(map(draft.table.header, parts))
            draft.table.readings.append(ColumnReading(name, name, how=f"from {origin}"))
            draft.findings.note(f"there is no column for the {name}, so each is named after its {origin}")
    if draft.kind.described and draft.block.match.describes_rows:
        _describe(draft, draft.kind.described, read, values)


def _told_by_plant(
    draft: Draft, capsules: list[str | None], values: dict[str, list[Any]]
) -> list[str | None]:
    if not values.keys() >= {"material", "plant"}:
        return capsules
    names = with_plants(values["material"], values["plant"], capsules)
    if rows := [row for row, old, new in zip(draft.table.rows, capsules, names, strict=True) if old != new]:
        text = "several plants have a capsule of this name for the material, so the condition names the plant too"
        draft.findings.note(text, rows, draft.table.header("capsule"))
    return names


def _describe(
    draft: Draft, rule: Described, read: dict[str, ColumnValues], values: dict[str, list[Any]]
) -> None:
    """Name the rows that are nameless still."""
    name = rule.name
    parts = [part for part in rule.parts if part in draft.block.match.columns]
    origin = " and ".join(map(draft.table.header, parts))
    if name not in read:
        draft.table.readings.append(ColumnReading(name, name, how=f"from {origin}"))
    names = read.setdefault(name, ColumnValues([None] * draft.count)).values
    refused = draft.faults.refused.setdefault(name, set())
    empty = [i for i, given in enumerate(names) if given is None and i not in refused]
    if not empty:
        return
    own = {key: [column[i] for i in empty] for key, column in values.items()}
    made = described_names(name, [draft.kind.columns[part] for part in parts], own)
    for position, text in zip(empty, made, strict=True):
        names[position] = text
    refused.update(i for i in empty if names[i] is None)
    rows = [draft.table.rows[i] for i in empty] if len(empty) < draft.count else []
    draft.findings.note(f"no {name} is given, so each is named after its {origin}", rows)

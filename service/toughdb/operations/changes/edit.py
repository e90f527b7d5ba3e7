"""Correcting or clearing stored values, with the checks of an ingest."""

import math
from collections.abc import Mapping
from dataclasses import replace
from difflib import get_close_matches
from typing import Any

import psycopg
from sqlalchemy import Table

from toughdb.db.bulk import update_row
from toughdb.db.connection import Connection, records, scalar
from toughdb.db.models.materials import chemistry
from toughdb.db.models.tensile import OWN_VALUES, tensile_curves
from toughdb.db.models.toughness import specimens
from toughdb.db.names import name_key
from toughdb.db.queries.lookup import Record, present_condition
from toughdb.db.queries.measurements import MEASUREMENTS, Measurement
from toughdb.db.session import Session
from toughdb.errors import ToughdbError
from toughdb.formatting import exact, plain
from toughdb.ingest.kinds.toughness import ALTERNATIVES
from toughdb.ingest.merge import SAME_NUMBER
from toughdb.operations.changes.change import Change, ChangeSummary, changing
from toughdb.operations.changes.correct import WITHDRAWABLE, Selection, select
from toughdb.operations.changes.naming import set_aside
from toughdb.readers.kinds import KINDS, Column
from toughdb.readers.typed_values import Typed, read_typed, row_problems

_OTHER_COMMANDS = {
    "material": "`toughdb rename`, or `toughdb move --to-material` for single specimens",
    "name": "`toughdb rename`, or `toughdb move --to-name` for a specimen",
    "condition": "`toughdb rename --condition`, or `toughdb move --to-condition` for single specimens",
    "specimen": "`toughdb move --to-name`",
    "withdrawn_reason": "`toughdb withdraw`, or `toughdb withdraw --undo`",
}
# Each size of a curve, and the channel in which an ingest has already used it.
_CURVE_SIZES = {"area_mm2": "stress_mpa", "gauge_length_mm": "strain"}
_CURVE = """
    SELECT area_mm2, gauge_length_mm, stress_mpa IS NOT NULL AS stress_mpa, strain IS NOT NULL AS strain
    FROM lab.tensile_curves WHERE test_id = %s
"""
# An undo leaves a specimen without its test, and that must not hold the name against a corrected geometry.
_VACATED = """
    SELECT ARRAY(
        SELECT other.id FROM lab.specimens own JOIN lab.specimens other USING (condition_id)
        WHERE own.id = %s AND other.geometry = %s AND lab.name_key(other.name) = lab.name_key(own.name)
          AND NOT EXISTS (SELECT FROM lab.toughness_tests WHERE specimen_id = other.id)
    )
"""
_HAS_CONDITION = "SELECT 1 FROM lab.conditions WHERE material_id = %s AND lab.name_key(name) = %s"


def edit(
    session: Session,
    selection: Selection,
    values: Mapping[str, object],
    reason: str,
    *,
    dry_run: bool = False,
    wait: bool = True,
) -> ChangeSummary:
    """An empty value or None clears. A selection of nothing but the material means its description."""
    given = {name.strip().lower(): value for name, value in values.items()}
    if not given or len(given) < len(values):
        raise ToughdbError("Give each value once, as COLUMN=VALUE, or as COLUMN= to clear it.")
    with changing(session, "edit", reason, dry_run=dry_run, wait=wait) as change:
        change.lock_named(selection.material)
        typed: dict[str, Typed] = {}
        for measurement, row in _rows(change, selection, given):
            if measurement.kind not in typed:
                typed[measurement.kind] = _read(change.connection, measurement, given)
                change.warnings += typed[measurement.kind].remarks
            if measurement.kind == "materials":
                _edit_material(change, row, typed["materials"])
            else:
                _edit_row(change, measurement, row, typed[measurement.kind])
        if not change.changed:
            change.warnings.append("These values are stored already. Nothing changed.")
    return change.summary()


def selection_of(
    material: str,
    specimen: str | None,
    kind: str | None,
    condition: str | None,
    geometry: str | None,
    where: Mapping[str, object] | None,
    several: bool = False,
) -> Selection:
    """From the arguments that every front takes."""
    named = {"condition": condition, "geometry": geometry}
    filters = {k: plain(v) for k, v in (where or {}).items()} | {k: v for k, v in named.items() if v}
    return Selection(material, [] if specimen is None else [str(specimen)], kind, filters, several)


def _columns(measurement: Measurement) -> dict[str, Column]:
    """Those that an edit may change."""
    if measurement.kind == "chemistry":
        return {}
    fixed = {*measurement.names, "specimen", "withdrawn_reason", "code_meaning"}
    if measurement.kind == "toughness":
        fixed.remove("geometry")
    columns = {name: c for name, c in KINDS[measurement.kind].columns.items() if name not in fixed}
    if measurement.kind == "tensile_values":
        columns |= {name: KINDS["tensile_curve"].columns[name] for name in _CURVE_SIZES}
    return columns


def _kinds_with(names: Mapping[str, object]) -> list[str]:
    return [kind for kind, m in WITHDRAWABLE.items() if names.keys() <= _columns(m).keys()]


def _rows(
    change: Change, selection: Selection, given: Mapping[str, object]
) -> list[tuple[Measurement, Record]]:
    chosen = selection.specimens or selection.where or selection.several
    if selection.kind in ("materials", "chemistry") and (selection.specimens or selection.where):
        raise ToughdbError(
            "Edit a material's description and chemistry by its name alone, as in cu_pct=0.12."
        )
    if selection.kind in ("materials", "chemistry") or not (chosen or selection.kind):
        described = MEASUREMENTS["materials"]
        return [(described, row) for row in described.rows(change.connection, change.materials[-1:])]
    if selection.kind is None and len(kinds := _kinds_with(given)) == 1:
        selection = replace(selection, kind=kinds[0])
    return select(change.connection, change.materials[-1:], selection)


def _read(connection: Connection, measurement: Measurement, given: Mapping[str, object]) -> Typed:
    columns = _columns(measurement)
    for name in given:
        if name not in columns:
            raise ToughdbError(_no_column(measurement, name, columns))
    if "code" in given:
        codes = scalar(connection, "SELECT ARRAY(SELECT code FROM lab.fractography_codes)")
        # A stored code stands as written. Anything else must be a spelling of one of ours.
        columns["code"] = replace(columns["code"], extensible=plain(given["code"]).strip() in codes)
    return read_typed(given, columns)


def _no_column(measurement: Measurement, name: str, columns: Mapping[str, Column]) -> str:
    if name in _OTHER_COMMANDS:
        return f"edit does not change {name}. Use {_OTHER_COMMANDS[name]}."
    lacks = f"A row of {measurement.kind} has no column {name}."
    if kinds := _kinds_with({name: None}):
        return (
            f"{lacks} It is one of {', '.join(kinds)}: name the specimen, or choose with --kind and --where."
        )
    if name in _columns(MEASUREMENTS["materials"]):
        return f"{lacks} It is the material's: give the material's name alone."
    near = get_close_matches(name, columns, cutoff=0.5) or list(columns)[:12]
    return f"{lacks} Did you mean {' or '.join(near)}?"


def _edit_material(change: Change, row: Record, typed: Typed) -> None:
    what, described = f"material {row['material']}", MEASUREMENTS["materials"]
    contents = {name: value for name, value in typed.values.items() if name not in described.values}
    own = {name: value for name, value in typed.values.items() if name not in contents}
    moves = _write(change, described.table, row["id"], row, own, what)
    stored = {r["element"]: r for r in MEASUREMENTS["chemistry"].rows(change.connection, [row["id"]])}
    for name, value in contents.items():
        element = name.removesuffix("_pct").capitalize()
        old, new = stored.get(element), {"weight_pct": value, "less_than": name in typed.bounds}
        if _content(old) == _content(new):
            continue
        moves.append(f"{name} {_content(old)} → {_content(new)}")
        if old is None:
            insert = "INSERT INTO lab.chemistry (material_id, element, weight_pct, less_than) VALUES (%s, %s, %s, %s)"
            change.connection.execute(insert, [row["id"], element, *new.values()])
        elif value is None:
            # The row goes into the history, and a later file may give the content again.
            change.connection.execute("DELETE FROM lab.chemistry WHERE id = %s", [old["id"]])
        else:
            update_row(change.connection, chemistry, old["id"], new)
            _warn_if_withdrawn(change, f"content of {element}", old)
    if moves:
        change.changed.append(f"Changed {what}: {', '.join(moves)}")


def _content(row: Mapping[str, Any] | None) -> str:
    return exact(None) if row is None else "<" * row["less_than"] + exact(row["weight_pct"])


def _edit_row(change: Change, measurement: Measurement, row: Record, typed: Typed) -> None:
    what, values = measurement.describe(row), dict(typed.values)
    sizes = {name: values.pop(name) for name in _CURVE_SIZES if name in values}
    curves = records(change.connection, _CURVE, [row["id"]]) if measurement.kind == "tensile_values" else []
    if measurement.kind == "toughness":
        _complete_test(row, values)
    if "condition" in values:
        values["condition"] = present_condition(change.connection, row["material_id"], values["condition"])
    after = row | values
    problems = list(row_problems(KINDS[measurement.kind], after, typed, OWN_VALUES if curves else ()))
    if sizes and not curves:
        problems.append(f"there is no curve, and so no {' or '.join(sizes)}. Correct the test's own values")
    if measurement.kind == "flaws":
        problems = problems or _flaw_problems(change, what, after, "condition" in values)
    if problems:
        raise ToughdbError(
            "\n".join([*(f"{what}: {problem}." for problem in problems), "Nothing was stored."])
        )
    moves = []
    if measurement.kind == "toughness" and "geometry" in values:
        vacated = scalar(change.connection, _VACATED, [row["id"], values["geometry"]])
        set_aside(change.connection, "specimens", vacated)
        moves += _write(change, specimens, row["id"], row, {"geometry": values.pop("geometry")}, what)
    moves += _write(change, measurement.table, row["id"], row, values, what)
    if sizes:
        moves += _write(change, tensile_curves, row["id"], curves[0], sizes, what)
        change.warnings += (
            f"The curve of {what} is stored as {channel}, which a new {name} does not rescale. If the file gave a"
            f" force or an extension, load it again with --set {name}=VALUE --amend."
            for name, channel in _CURVE_SIZES.items()
            if name in sizes and curves[0][channel]
        )
    if moves:
        change.changed.append(f"Changed {what}: {', '.join(moves)}")
        _warn_if_withdrawn(change, what, row)


def _complete_test(row: Record, values: Record) -> None:
    """A new value clears the other way of giving it, which would else contradict it."""
    for pair in ALTERNATIVES:
        for one, other in (pair, pair[::-1]):
            if values.get(one) is not None and _differs(row[one], values[one]):
                values.setdefault(other, None)
    if "outcome" in values:
        values["outcome"] = values["outcome"] or "cleavage"


def _flaw_problems(change: Change, what: str, case: Record, moved: bool) -> list[str]:
    # The mechanics are slow to import, and no other kind of row needs them.
    from toughdb.mechanics.flaws.case import flaw_from, given_from
    from toughdb.mechanics.flaws.errors import FlawError

    try:
        given_from(case)
        flaw_from(case)
    except FlawError as error:
        return [f"{error.problem}. {error.remedy}"]
    named = case["condition"] if moved else None
    if named and not scalar(change.connection, _HAS_CONDITION, [case["material_id"], name_key(named)]):
        change.warnings.append(f"The material has no condition {named}. The {what} is assessed once it has.")
    return []


def _differs(old: Any, new: Any) -> bool:
    if isinstance(old, float) and isinstance(new, float):
        return not math.isclose(old, new, rel_tol=SAME_NUMBER)
    return bool(old != new)


def _write(change: Change, table: Table, key: int, stored: Record, values: Record, what: str) -> list[str]:
    """Store the values that differ, and say of each what it was."""
    changes = {name: value for name, value in values.items() if _differs(stored[name], value)}
    if not changes:
        return []
    try:
        update_row(change.connection, table, key, changes)
    except psycopg.errors.UniqueViolation:
        raise ToughdbError(
            f"With this {' and '.join(changes)}, {what} could not be told from another stored row, which may be"
            " withdrawn. Edit that one instead, and withdraw this. Nothing was stored."
        ) from None
    except psycopg.errors.CheckViolation as error:
        rule = str(error.diag.constraint_name).removeprefix(f"ck_{table.name}_").replace("_", " ")
        raise ToughdbError(
            f"With its other values, {what} would break the rule '{rule}'. Correct them in one call."
            " Nothing was stored."
        ) from None
    return [f"{name} {exact(stored[name])} → {exact(value)}" for name, value in changes.items()]


def _warn_if_withdrawn(change: Change, what: str, row: Record) -> None:
    if row["withdrawn_reason"]:
        change.warnings.append(
            f"The {what} stays withdrawn ({row['withdrawn_reason']}). `toughdb withdraw --undo` brings it back."
        )

"""Withdrawing measurements, bringing them back, and overriding a tensile value."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

from toughdb.db.bulk import update_row
from toughdb.db.connection import Connection
from toughdb.db.models.tensile import OWN_VALUES
from toughdb.db.names import name_key
from toughdb.db.queries.lookup import Record, present_condition
from toughdb.db.queries.measurements import MEASUREMENTS, Measurement
from toughdb.db.session import Session
from toughdb.errors import NotFoundError, ToughdbError
from toughdb.formatting import first_lines, plain
from toughdb.operations.changes.change import ChangeSummary, changing
from toughdb.operations.changes.naming import sparing_baselines

# By what users call them. A curve goes with its test, and a material's row holds only its description.
WITHDRAWABLE = {
    "tensile" if kind == "tensile_values" else kind: measurement
    for kind, measurement in MEASUREMENTS.items()
    if kind not in ("materials", "tensile_curves")
}

Match = tuple[Measurement, Record]


@dataclass(frozen=True)
class Selection:
    """Which of a material's rows are meant."""

    material: str
    specimens: Sequence[str] = ()
    kind: str | None = None
    where: Mapping[str, str] = field(default_factory=dict)
    several: bool = False
    """Whether one name, or the filters alone, may stand for more than one row."""


def withdraw(
    session: Session,
    selection: Selection,
    reason: str,
    *,
    undo: bool = False,
    dry_run: bool = False,
    wait: bool = True,
) -> ChangeSummary:
    """A withdrawn row stays readable, and enters no result."""
    with changing(session, "restore" if undo else "withdraw", reason, dry_run=dry_run, wait=wait) as change:
        change.lock_named(selection.material)
        with sparing_baselines(change):
            for measurement, row in select(change.connection, change.materials, selection):
                if (row["withdrawn_reason"] is not None) == undo:
                    values = {"withdrawn_reason": None if undo else change.reason}
                    update_row(change.connection, measurement.table, row["id"], values)
                    change.changed.append(f"{'Restored' if undo else 'Withdrew'} {measurement.describe(row)}")
                else:
                    state = (
                        "is not withdrawn" if undo else f"is withdrawn already ({row['withdrawn_reason']})"
                    )
                    change.warnings.append(f"The {measurement.describe(row)} {state}.")
    return change.summary()


def override(
    session: Session,
    selection: Selection,
    values: Mapping[str, float | None],
    reason: str,
    *,
    dry_run: bool = False,
) -> ChangeSummary:
    """Give a tensile test the laboratory's own values. None goes back to the derived one."""
    for name, value in values.items():
        _check_own_value(name, value)
    with changing(session, "override", reason, dry_run=dry_run) as change:
        change.lock_named(selection.material)
        for measurement, row in select(change.connection, change.materials, selection):
            update_row(change.connection, measurement.table, row["id"], values)
            change.changed.append(f"Changed {measurement.describe(row)}")
    return change.summary()


def _check_own_value(name: str, value: float | None) -> None:
    from toughdb.readers import KINDS

    if name not in OWN_VALUES:
        raise ToughdbError(f"{name} cannot be overridden. Choose from {', '.join(OWN_VALUES)}.")
    column = KINDS["tensile_values"].columns[name]
    least, most = column.least or 0, column.most or math.inf
    if value is not None and not least <= value <= most:
        raise ToughdbError(
            f"{name} must lie between {least:g} and {most:g}, not at {value:g}. Check its unit."
        )


def select(
    connection: Connection, ids: Sequence[int], selection: Selection, among: Sequence[str] = ()
) -> list[Match]:
    """The rows of these materials that a selection means. `among` narrows the kinds that it may mean."""
    if selection.kind is not None and selection.kind not in WITHDRAWABLE:
        raise ToughdbError(f"There is no kind {selection.kind}. Choose from {', '.join(WITHDRAWABLE)}.")
    if not (selection.specimens or selection.where or selection.several):
        raise ToughdbError("Say what is meant: name a specimen, or give --where COLUMN=VALUE, or --all.")
    kinds = [selection.kind] if selection.kind else list(among or WITHDRAWABLE)
    if selection.specimens and not selection.kind and not {"rwl_um", "code"} & selection.where.keys():
        kinds = [kind for kind in kinds if kind != "fractography"]  # a specimen's name alone means its test
    where = dict(selection.where)
    if len(ids) == 1 and (condition := present_condition(connection, ids[0], where.get("condition"))):
        where["condition"] = condition
    fitting = [
        (WITHDRAWABLE[kind], row)
        for kind in kinds
        for row in WITHDRAWABLE[kind].rows(connection, ids)
        if all(column in row and _equal(row[column], text) for column, text in where.items())
    ]
    matches: dict[tuple[str, int], Match] = {}
    for name in selection.specimens or [""]:
        found = [
            (m, row) for m, row in fitting if not selection.specimens or _equal(row.get(m.named_by), name)
        ]
        wanted = ", ".join([*([f"specimen {name}"] if name else []), *map("=".join, selection.where.items())])
        if not found:
            raise NotFoundError(
                f"{selection.material} has nothing with {wanted or 'that kind'}. Check the names."
            )
        if len(found) > 1 and not selection.several:
            raise ToughdbError(
                f"{len(found)} rows match {wanted}: {'; '.join(first_lines([m.describe(row) for m, row in found], 8))}."
                " Choose one with --kind, --condition, --geometry or --where, or take them all with --all."
            )
        matches |= {(m.kind, row["id"]): (m, row) for m, row in found}
    return list(matches.values())


def _equal(stored: Any, text: str) -> bool:
    if isinstance(stored, float):
        try:
            return math.isclose(stored, float(text.replace("−", "-")), rel_tol=1e-6)
        except ValueError:
            return False
    return stored is not None and name_key(plain(stored)) == name_key(text)

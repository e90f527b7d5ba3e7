"""Withdrawing measurements, bringing them back, and overriding a tensile value."""

import math
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field
from typing import Any

from toughdb.db.bulk import update_row
from toughdb.db.connection import Connection, explained
from toughdb.db.models.tensile import OWN_VALUES
from toughdb.db.names import name_key
from toughdb.db.queries.lookup import Record, find_material
from toughdb.db.queries.measurements import MEASUREMENTS, Measurement
from toughdb.db.session import Session
from toughdb.errors import NotFoundError, ToughdbError
from toughdb.formatting import first_lines, plain
from toughdb.ingest.summary import T0Change
from toughdb.operations.changes.load import checked_reason
from toughdb.operations.changes.settle import after_commit, preview_t0, t0_before, t0_changes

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


@dataclass
class Correction:
    changed: list[str] = field(default_factory=list)
    t0: Sequence[T0Change] = ()
    warnings: list[str] = field(default_factory=list)


def withdraw(
    session: Session,
    selection: Selection,
    reason: str,
    *,
    undo: bool = False,
    dry_run: bool = False,
    wait: bool = True,
) -> Correction:
    """A withdrawn row stays readable, and enters no result."""
    reason = checked_reason(reason)
    with _correcting(session, selection, reason, dry_run=dry_run, wait=wait) as (matches, done):
        for measurement, row in matches:
            if (row["withdrawn_reason"] is not None) == undo:
                update_row(
                    session.connection,
                    measurement.table,
                    row["id"],
                    {"withdrawn_reason": None if undo else reason},
                )
                done.changed.append(measurement.describe(row))
            else:
                state = "is not withdrawn" if undo else f"is withdrawn already ({row['withdrawn_reason']})"
                done.warnings.append(f"The {measurement.describe(row)} {state}.")
    return done


def override(
    session: Session, selection: Selection, values: Mapping[str, float | None], reason: str
) -> Correction:
    """Give a tensile test the laboratory's own values. None goes back to the derived one."""
    for name, value in values.items():
        _check_own_value(name, value)
    with _correcting(session, selection, checked_reason(reason), dry_run=False, wait=True) as (matches, done):
        for measurement, row in matches:
            update_row(session.connection, measurement.table, row["id"], values)
            done.changed.append(measurement.describe(row))
    return done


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


@contextmanager
def _correcting(
    session: Session, selection: Selection, reason: str, *, dry_run: bool, wait: bool
) -> Iterator[tuple[list[Match], Correction]]:
    connection, done = session.connection, Correction()
    with explained(), connection.transaction(force_rollback=dry_run):
        ids = [find_material(connection, selection.material)["id"]]
        connection.execute("SELECT derived.lock_materials(%s::bigint[])", [ids])
        connection.execute("SELECT set_config('toughdb.reason', %s, true)", [reason])
        yield _select(connection, ids, selection), done
        before = t0_before(connection, ids)
        if dry_run:
            preview_t0(session, ids)
            done.t0 = t0_changes(connection, before)
    if not dry_run:
        done.t0, warnings = after_commit(session, ids, before, wait=wait)
        done.warnings += warnings


def _select(connection: Connection, ids: Sequence[int], selection: Selection) -> list[Match]:
    if selection.kind is not None and selection.kind not in WITHDRAWABLE:
        raise ToughdbError(f"There is no kind {selection.kind}. Choose from {', '.join(WITHDRAWABLE)}.")
    if not (selection.specimens or selection.where or selection.several):
        raise ToughdbError("Say what is meant: name a specimen, or give --where COLUMN=VALUE, or --all.")
    kinds = [selection.kind] if selection.kind else list(WITHDRAWABLE)
    if selection.specimens and not selection.kind and not {"rwl_um", "code"} & selection.where.keys():
        kinds.remove("fractography")  # a specimen's name alone means its test
    fitting = [
        (WITHDRAWABLE[kind], row)
        for kind in kinds
        for row in WITHDRAWABLE[kind].rows(connection, ids)
        if all(column in row and _equal(row[column], text) for column, text in selection.where.items())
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

"""Tensile tests: raw curves, and the values that a laboratory gives itself."""

from typing import TYPE_CHECKING

from psycopg import sql

from toughdb.db.bulk import column_list
from toughdb.db.connection import records, scalar
from toughdb.db.models.tensile import CHANNELS, tensile_tests
from toughdb.faults import FaultCode, Phrase, Want
from toughdb.ingest.batch import Batch, Incoming
from toughdb.ingest.merge import SAME_NUMBER, Merge, Record, Store, naming

if TYPE_CHECKING:
    from toughdb.db.queries.curves import Curve

_describe = naming("tensile test {}", "specimen")
_TESTS = Store(
    tensile_tests, ("condition_id", "specimen"), _describe, fills_gaps=True, names=("specimen", "orientation")
)
_FIND = """
    SELECT id, temperature_c, withdrawn_reason FROM lab.tensile_tests
    WHERE condition_id = %s AND lab.name_key(specimen) = lab.name_key(%s)
"""
_NUMBERED = """
    SELECT t.id, (s.sha256, s.sheet, c.source_row) IS NOT DISTINCT FROM (%s, %s, %s) AS same_place
    FROM lab.tensile_tests t
    JOIN lab.tensile_curves c ON c.test_id = t.id
    LEFT JOIN lab.sources s ON s.id = c.source_id
    WHERE t.condition_id = %s AND t.specimen = %s
"""


def _stored_test(batch: Batch, condition_id: int | None, specimen: str) -> Record:
    return records(batch.connection, _FIND, [condition_id, specimen])[0]


def store_values(batch: Batch, incoming: Incoming) -> None:
    conditions = batch.condition_ids(incoming)
    Merge(batch, incoming, _TESTS, {"condition_id": conditions}).run(incoming.good)
    for i in incoming.good:
        if (
            incoming.column("temperature_c")[i] is None
            and _stored_test(batch, conditions[i], incoming.column("specimen")[i])["temperature_c"] is None
        ):
            text = (
                f"{incoming.place(i)}: {_describe(incoming, i)} has no temperature, so it does not count towards"
                " the material's properties. Load it again with "
            )
            batch.warnings.append(Phrase(text, Want("set", "temperature_c"), "."))


def store_curves(batch: Batch, incoming: Incoming) -> None:
    # NumPy is slow to import, and only curves need it.
    from toughdb.db.queries.curves import load_curve

    _keep_stored_number(batch, incoming)
    store_values(batch, incoming)
    conditions, seen = batch.condition_ids(incoming), batch.seen["tensile_curves"]
    for i in incoming.good:
        test = _stored_test(batch, conditions[i], incoming.column("specimen")[i])
        test_id = test["id"]
        curve = _curve(incoming, i)
        stored = load_curve(batch.connection, test_id)
        first, position = seen.setdefault(test_id, (incoming, i))
        if (first, position) != (incoming, i):
            batch.repeats["tensile_curves", test_id].append((incoming, i))
        if stored is not None:
            query = "SELECT load_id FROM lab.tensile_curves WHERE test_id = %s"
            batch.found["tensile_curves", scalar(batch.connection, query, [test_id])].add(test_id)
        if stored is None:
            _write(batch, incoming, i, test_id, curve)
            incoming.added.add(i)
            _warn_of_sign(batch, incoming, i, curve)
        elif difference := _difference(curve, stored):
            what = f"{_describe(incoming, i)} has {difference}"
            name = Want("set", "specimen")
            if (first, position) != (incoming, i):
                problem = f"{what} in {first.place(position)}"
                # No option settles this within one call.
                remedy = Phrase("Load the two in separate calls, each with its own ", name, wants=())
                batch.refuse(incoming, i, "specimen", FaultCode.GIVEN_TWICE, problem, remedy)
            elif batch.reason:
                _write(batch, incoming, i, test_id, curve)
                incoming.changed.add(i)
                batch.amendments.append(
                    f"{what} before" + "; it stays withdrawn" * bool(test["withdrawn_reason"])
                )
                _warn_of_sign(batch, incoming, i, curve)
            elif label := _once_travel(incoming, curve, stored):
                problem = (
                    f'{_describe(incoming, i)} is stored with "{label}" as crosshead travel,'
                    " but here that channel is read as an extensometer's"
                )
                keep, amend = Want("map", label, "displacement_mm"), Want("amend")
                remedy = Phrase(
                    "Take the new reading with ", amend, ", or keep the stored one with ", keep, wants=[amend]
                )
                batch.refuse(incoming, i, "specimen", FaultCode.DIFFERS_FROM_STORED, problem, remedy)
            else:
                remedy = Phrase("Name another test with ", name, ", or replace it with ", Want("amend"))
                batch.refuse(incoming, i, "specimen", FaultCode.DIFFERS_FROM_STORED, f"{what} stored", remedy)


def _curve(incoming: Incoming, i: int) -> "Curve":
    from toughdb.db.queries.curves import Curve

    channels = {name: values for name in CHANNELS if (values := incoming.column(name)[i]) is not None}
    return Curve(incoming.column("area_mm2")[i], incoming.column("gauge_length_mm")[i], channels)


def _warn_of_sign(batch: Batch, incoming: Incoming, i: int, curve: "Curve") -> None:
    import numpy as np

    stress = curve.stress_mpa()
    stress = stress[np.isfinite(stress)]
    if -stress.min(initial=0) > stress.max(initial=0):
        batch.warnings.append(
            f"{incoming.place(i)}: the load is negative, and is evaluated as tension."
            " Withdraw the test if it is one of compression."
        )


def _once_travel(incoming: Incoming, new: "Curve", old: "Curve") -> str | None:
    """The header of the channel that gives the strain here, if the stored curve has its samples as travel."""
    import numpy as np

    strain, travel = new.channels.get("strain"), old.channels.get("displacement_mm")
    if strain is None or travel is None or "strain" in old.channels or len(strain) != len(travel):
        return None
    # Travel is counted from its first value.
    gap = strain * (new.gauge_length_mm or 0) - travel
    gap = gap[np.isfinite(gap)]
    if not len(gap) or np.ptp(gap) > SAME_NUMBER * np.nanmax(np.abs(travel)):
        return None
    return next((reading.header for reading in incoming.table.readings if reading.column == "strain"), None)


def _keep_stored_number(batch: Batch, incoming: Incoming) -> None:
    """The first release named a curve by the machine's running number. Under another name it would count twice."""
    from toughdb.db.queries.curves import load_curve

    table = incoming.table
    if table.running_number is None or not incoming.good:
        return
    key = [incoming.source.sha256, table.sheet, table.rows[0], batch.condition_ids(incoming)[0]]
    for stored in records(batch.connection, _NUMBERED, [*key, table.running_number]):
        curve = load_curve(batch.connection, stored["id"])
        if stored["same_place"] or (curve and not _difference(_curve(incoming, 0), curve)):
            table.values["specimen"] = [table.running_number]
            batch.warnings.append(
                f"{incoming.place(0)}: this curve is already stored as tensile test {table.running_number},"
                " and keeps that name."
            )


def _difference(new: "Curve", old: "Curve") -> str | None:
    import numpy as np

    for name in ("area_mm2", "gauge_length_mm"):
        here, there = getattr(new, name), getattr(old, name)
        if here is not None and (there is None or not np.isclose(here, there, SAME_NUMBER, 0)):
            return f"{name} {here:g} here but {'(empty)' if there is None else f'{there:g}'}"
    same = new.channels.keys() == old.channels.keys() and all(
        len(values) == len(old.channels[name])
        and np.allclose(values, old.channels[name], SAME_NUMBER, 0, True)
        for name, values in new.channels.items()
    )
    here, there = (f"{len(c.stress_mpa()):,} points of {' and '.join(c.channels)}" for c in (new, old))
    return None if same else f"a curve of {here} here but another, of {there},"


def _write(batch: Batch, incoming: Incoming, i: int, test_id: int, curve: "Curve") -> None:
    import numpy as np

    from toughdb.db.queries.curves import FloatsDumper

    values = {
        "area_mm2": curve.area_mm2,
        "gauge_length_mm": curve.gauge_length_mm,
        **{name: curve.channels.get(name) for name in CHANNELS},
        "source_id": batch.source_id(incoming),
        "source_row": incoming.table.rows[i],
    }
    statement = sql.SQL(
        "INSERT INTO lab.tensile_curves (test_id, {0}) VALUES (%s, {1})"
        " ON CONFLICT (test_id) DO UPDATE SET ({0}) = ({2})"
    ).format(
        column_list(values),
        sql.SQL(", ").join(sql.Placeholder() * len(values)),
        sql.SQL(", ").join(sql.Identifier("excluded", name) for name in values),
    )
    cursor = batch.connection.cursor()
    cursor.adapters.register_dumper(np.ndarray, FloatsDumper)
    cursor.execute("SELECT set_config('toughdb.reason', %s, true)", [batch.reason or ""])
    cursor.execute(statement, [test_id, *values.values()])

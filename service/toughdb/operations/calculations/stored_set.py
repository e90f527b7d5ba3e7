"""One data set's tests, properties and stored results, read at one moment."""

from dataclasses import dataclass, replace

from toughdb.db.connection import Connection, records, snapshot
from toughdb.db.names import name_key
from toughdb.db.queries.lookup import (
    Record,
    Toughness,
    find_material,
    find_toughness_set,
    present_condition,
    toughness_of,
)
from toughdb.errors import NotFoundError
from toughdb.faults import Mention, Phrase
from toughdb.formatting import title_of
from toughdb.mechanics.properties import MaterialProperties, PropertyPoint
from toughdb.mechanics.specimen import ToughnessTest
from toughdb.mechanics.warnings import WarningCode
from toughdb.presentation.rounding import rounded
from toughdb.recompute.analysis import Target
from toughdb.recompute.inputs import load_data_sets, properties_of


@dataclass(frozen=True)
class StoredSet:
    """`tests` and `specimen_ids` run side by side. `results` is None for a condition not yet tested."""

    title: str
    tests: list[ToughnessTest]
    specimen_ids: list[int]
    properties: MaterialProperties
    results: Toughness | None

    def properties_for_new_tests(self) -> MaterialProperties:
        """The material's properties, with what only the tests' own rows give."""
        known = [*self.properties.declared, *self.properties.tensile]
        has_yield = any(point.yield_mpa is not None for point in known)
        has_modulus = any(point.modulus_gpa is not None for point in known)
        own = [
            PropertyPoint(
                test.temperature_c,
                yield_mpa=None if has_yield else test.yield_mpa,
                modulus_gpa=None if has_modulus else test.modulus_gpa,
            )
            for test in self.tests
            if test.temperature_c is not None and not test.withdrawn
        ]
        return replace(self.properties, tensile=[*self.properties.tensile, *own])

    def doubts(self) -> list[str]:
        """What speaks against the stored T0, in sentences."""
        if self.results is None:
            return []
        t0, found = self.results.t0, []
        if t0["stale"]:
            found.append(
                "The stored results are stale: the data have changed since. Run `toughdb recompute`."
            )
        if t0["t0_c"] is not None and not t0["valid"]:
            found.append("The stored T0 is not valid, so it is only a first guess.")
        if WarningCode.NO_YIELD in (t0["warnings"] or ()):
            found.append("No number of tests makes T0 valid until a yield strength is loaded.")
        if t0["homogeneous"] is False:
            found.append(
                f"The data set is not homogeneous: its screened T0 is {rounded('t0_c', t0['t0_screened_c'])} °C."
                " One Master Curve may not describe it, however many specimens are broken."
            )
        return found


def read_set(
    connection: Connection,
    material: str,
    condition: str | None,
    orientation: str | None,
    *,
    untested: bool = False,
) -> StoredSet:
    """Opens its own snapshot. With `untested`, a stored condition that has no toughness tests will do."""
    with snapshot(connection):
        try:
            data_set = find_toughness_set(connection, material, condition, orientation)
        except NotFoundError:
            if untested:
                return _untested(connection, material, condition, orientation)
            raise
        target = Target(0, data_set["id"], data_set["material_id"], data_set["condition_id"], None, None)
        (data,) = load_data_sets(connection, [target])
        results = toughness_of(connection, data_set["id"])
    return StoredSet(
        title_of(data_set), data.tests(), data.specimen_ids(), data.properties.resolve(), results
    )


def _untested(
    connection: Connection, material: str, condition: str | None, orientation: str | None
) -> StoredSet:
    found = find_material(connection, material)
    condition = present_condition(connection, found["id"], condition)
    stored = records(
        connection, "SELECT id, name FROM derived.live_conditions WHERE material_id = %s", [found["id"]]
    )
    wanted = [row for row in stored if not condition or name_key(row["name"]) == name_key(condition)]
    if len(wanted) > 1 or (condition and not wanted):
        names = ", ".join(sorted(row["name"] for row in stored)) or "none"
        known = f"The conditions of {found['name']} are: {names}."
        raise NotFoundError(Phrase(known, " Choose one with ", Mention("condition"), "."))
    chosen: Record = wanted[0] if wanted else {"id": None, "name": None}
    (rows,) = properties_of(connection, [(found["id"], chosen["id"])])
    title = title_of({"material": found["name"], "condition": chosen["name"], "orientation": orientation})
    return StoredSet(title, [], [], rows.resolve(), None)

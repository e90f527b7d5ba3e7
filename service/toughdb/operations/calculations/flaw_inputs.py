"""The material inputs of a flaw, by the names that users give."""

from toughdb.db.connection import Connection, snapshot
from toughdb.db.queries.lookup import find_material, present_condition
from toughdb.errors import NotFoundError, ToughdbError
from toughdb.mechanics.flaws.inputs import Given, MaterialInputs
from toughdb.mechanics.warnings import WarningCode
from toughdb.recompute.flaw_inputs import conditions_of, is_stale, load_steel


def material_inputs(
    connection: Connection,
    material: str,
    given: Given,
    condition: str | None = None,
    orientation: str | None = None,
) -> MaterialInputs:
    """The given values, backed by the stored ones. With no condition, that of the highest T0 applies."""
    if given.temperature_c is None:
        raise ToughdbError("A stored material needs the service temperature. Give --temperature-c.")
    with snapshot(connection):
        found = find_material(connection, material)
        condition = present_condition(connection, found["id"], condition)
        steel = load_steel(connection, found["id"], condition, orientation, given.temperature_c)
        if steel is None:
            known = ", ".join(conditions_of(connection, found["id"])) or "none"
            raise NotFoundError(f"{found['name']} has no condition {condition}. It has: {known}.")
        stale = is_stale(connection, found["id"])
    return MaterialInputs(given, steel, (WarningCode.FLAW_INPUTS_STALE,) if stale else (), found["name"])

"""Assessing a flaw on the spot, and finding a stored case. Both give the columns of `reports.assessments`."""

from collections.abc import Mapping
from typing import Any

from toughdb.db.connection import Connection, records
from toughdb.db.models.flaws import ORIGINS
from toughdb.db.queries.lookup import Record, find_material
from toughdb.errors import NotFoundError, ToughdbError
from toughdb.formatting import first_lines
from toughdb.mechanics.flaws.case import flaw_from
from toughdb.mechanics.flaws.inputs import MaterialInputs
from toughdb.operations.calculations.choices import geometry_spelt
from toughdb.recompute.analyses.assessment import result_of

_CASES = """
    SELECT * FROM reports.assessments WHERE lab.name_key(flaw) = lab.name_key(%s) AND coalesce(material = %s, true)
    ORDER BY material
"""
_NAMES = "SELECT DISTINCT flaw FROM reports.assessments WHERE coalesce(material = %s, true) ORDER BY flaw"


def checked_case(case: Mapping[str, Any]) -> Record:
    """The case with its geometry's usual name. Raises `FlawError` unless a solution covers its crack."""
    spelt = dict(case) | {"geometry": geometry_spelt(case["geometry"])}
    flaw_from(spelt)
    return spelt


def assess_now(case: Mapping[str, Any], steel: MaterialInputs) -> Record:
    """`case` holds columns of a flaw case. Nothing is stored. Raises `FlawError` where there is no result."""
    about = {
        "material": steel.material,
        "flaw": None,
        "temperature_c": steel.given.temperature_c,
        "stale": False,
    }
    case = checked_case(case)
    return about | case | result_of(case, steel)


def find_case(connection: Connection, flaw: str, material: str | None = None) -> Record:
    name = None if material is None else find_material(connection, material)["name"]
    found = records(connection, _CASES, [flaw, name])
    if not found:
        stored = first_lines([other for (other,) in connection.execute(_NAMES, [name])])
        hint = f"There are: {', '.join(stored)}." if stored else "Load some with `toughdb ingest`."
        raise NotFoundError(f"There is no flaw case {flaw}, or it is withdrawn. {hint}")
    if len(found) > 1:
        materials = ", ".join(case["material"] for case in found)
        raise ToughdbError(f"There is a flaw case {flaw} in each of {materials}. Name the material.")
    return found[0]


def inputs_of(assessment: Mapping[str, Any]) -> list[Record]:
    """The name, value and origin of each material input that was used. A true curve has no one value."""
    curve = ["true_curve"] if assessment["method"] == "r6-2" else []
    return [
        {"name": name, "value": assessment.get(name), "origin": assessment[origin]}
        for name, origin in ORIGINS.items()
        if assessment[origin] and (assessment.get(name) is not None or name in curve)
    ]

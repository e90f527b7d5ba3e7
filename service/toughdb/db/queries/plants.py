"""Surveillance results by plant."""

from dataclasses import dataclass

from toughdb.db.connection import Connection, records, scalar
from toughdb.db.queries.lookup import Record
from toughdb.errors import NotFoundError

_PLANTS = """
    WITH named AS (
        SELECT plant, coalesce(lab.name_key(capsule), condition_id::text) AS capsule
        FROM lab.irradiations WHERE withdrawn_reason IS NULL
        UNION SELECT plant, NULL FROM lab.components WHERE withdrawn_reason IS NULL
    ), plants AS (
        SELECT lab.name_key(plant) AS key, min(plant) AS plant, count(DISTINCT capsule) AS n_capsules
        FROM named GROUP BY key
    )
    SELECT p.plant, p.n_capsules, k.component, k.efpy, k.rt_pts_c, k.rt_pts_f, k.to_limit_c, k.stale,
        coalesce(k.warnings, '{}') AS warnings
    FROM plants p LEFT JOIN reports.components k ON lab.name_key(k.plant) = p.key AND k.limiting AND k.end_of_life
    ORDER BY p.plant, k.component
"""
_OF_PLANT = "SELECT * FROM reports.{} WHERE lab.name_key(coalesce(plant, '')) = lab.name_key(%s) ORDER BY {}"
_FACTORS = "SELECT * FROM reports.chemistry_factors WHERE material = ANY(%s) ORDER BY material"


@dataclass(frozen=True)
class Plant:
    """A plant's rows in the surveillance views, and the materials that they are about."""

    components: list[Record]
    shifts: list[Record]
    factors: list[Record]
    material_ids: list[int]


def list_plants(connection: Connection) -> list[Record]:
    """Each plant, with its limiting component at end of life."""
    return records(connection, _PLANTS)


def find_plant(connection: Connection, name: str) -> Plant:
    """An empty name finds the rows that name no plant."""
    components = records(connection, _OF_PLANT.format("components", "efpy DESC, to_limit_c"), [name])
    shifts = records(
        connection, _OF_PLANT.format("surveillance", "material, fluence_n_cm2, orientation"), [name]
    )
    if not (materials := [*{row["material"] for row in (*components, *shifts)}]):
        raise NotFoundError(f"There are no results for a plant named {name}.")
    ids = scalar(connection, "SELECT ARRAY(SELECT id FROM lab.materials WHERE name = ANY(%s))", [materials])
    return Plant(components, shifts, records(connection, _FACTORS, [materials]), ids)

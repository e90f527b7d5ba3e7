"""Surveillance, by plant."""

from urllib.parse import urlencode

from fastapi import APIRouter, Request, Response

from toughdb.db.connection import records, scalar
from toughdb.errors import NotFoundError
from toughdb.web import sections
from toughdb.web.context import reading
from toughdb.web.figures import MOST_PICTURES, surveillance_picture
from toughdb.web.pages.pending import watched
from toughdb.web.render import page
from toughdb.web.tables import Table

router = APIRouter()

_PLANTS = """
    WITH named AS (
        SELECT plant, coalesce(lab.name_key(capsule), condition_id::text) AS capsule
        FROM lab.irradiations WHERE withdrawn_reason IS NULL
        UNION SELECT plant, NULL FROM lab.components WHERE withdrawn_reason IS NULL
    ), plants AS (
        SELECT lab.name_key(plant) AS key, min(plant) AS plant, count(DISTINCT capsule) AS n_capsules
        FROM named GROUP BY 1
    )
    SELECT p.plant, p.n_capsules, k.component, k.efpy, k.rt_pts_c, k.rt_pts_f, k.to_limit_c, k.stale,
        coalesce(k.warnings, '{}') AS warnings
    FROM plants p LEFT JOIN reports.components k ON lab.name_key(k.plant) = p.key AND k.limiting AND k.end_of_life
    ORDER BY p.plant, k.component
"""
_WAITING = """
    SELECT ARRAY(SELECT DISTINCT material_id FROM derived.queue WHERE analysis = 'surveillance')
"""
_OF_PLANT = "SELECT * FROM reports.{} WHERE lab.name_key(coalesce(plant, '')) = lab.name_key(%s) ORDER BY {}"
_UNNAMED = "No plant named"


@router.get("/surveillance")
def plants(request: Request) -> Response:
    with reading(request) as connection:
        rows = [
            row | {"key": row["plant"] or "", "plant": row["plant"] or _UNNAMED}
            for row in records(connection, _PLANTS)
        ]
        watch = watched(connection, scalar(connection, _WAITING))
    table = Table(
        "Plants",
        "plant n_capsules component efpy rt_pts_c rt_pts_f to_limit_c warnings? stale?",
        rows,
        links={"plant": lambda row: f"/surveillance/plant?{urlencode({'name': row['key']})}"},
        labels={"component": "Limiting component at end of life"},
    )
    return page(
        request,
        "plants.html",
        title="Surveillance",
        table=table,
        watch=watch if any(row["stale"] for row in rows) else None,
    )


@router.get("/surveillance/plant")
def plant(request: Request, name: str = "") -> Response:
    with reading(request) as connection:
        components = records(connection, _OF_PLANT.format("components", "efpy DESC, to_limit_c"), [name])
        shifts = records(
            connection, _OF_PLANT.format("surveillance", "material, fluence_n_cm2, orientation"), [name]
        )
        materials = sorted({row["material"] for row in (*components, *shifts)})
        factors = records(
            connection,
            "SELECT * FROM reports.chemistry_factors WHERE material = ANY(%s) ORDER BY 1",
            [materials],
        )
        ids = scalar(
            connection, "SELECT ARRAY(SELECT id FROM lab.materials WHERE name = ANY(%s))", [materials]
        )
        watch = watched(connection, ids)
    if not materials:
        raise NotFoundError(f"There are no results for a plant named {name}.")
    tables = sections.surveillance_tables(components, shifts, factors, plant=name or None)
    pictures = [surveillance_picture(m) for m in dict.fromkeys(row["material"] for row in shifts)][
        :MOST_PICTURES
    ]
    title = (components or shifts)[0]["plant"] or _UNNAMED
    return page(request, "plant.html", title=title, tables=tables, pictures=pictures, watch=watch)

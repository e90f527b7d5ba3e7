"""Surveillance, by plant."""

from urllib.parse import urlencode

from fastapi import APIRouter, Request, Response

from toughdb.db.queries.plants import find_plant, list_plants
from toughdb.presentation.surveillance import PLANTS
from toughdb.recompute.status import materials_awaiting
from toughdb.web import sections
from toughdb.web.context import reading
from toughdb.web.figures import MOST_PICTURES, surveillance_picture
from toughdb.web.pages.pending import watched
from toughdb.web.render import page
from toughdb.web.tables import PageTable

router = APIRouter()

_UNNAMED = "No plant named"


@router.get("/surveillance")
def plants(request: Request) -> Response:
    """Every plant, with its limiting component."""
    with reading(request) as connection:
        rows = [
            row | {"key": row["plant"] or "", "plant": row["plant"] or _UNNAMED}
            for row in list_plants(connection)
        ]
        watch = watched(connection, materials_awaiting(connection, "surveillance"))
    links = {"plant": lambda row: f"/surveillance/plant?{urlencode({'name': row['key']})}"}
    table = PageTable(PLANTS, rows, links=links)
    return page(
        request,
        "plants.html",
        title="Surveillance",
        table=table,
        watch=watch if any(row["stale"] for row in rows) else None,
    )


@router.get("/surveillance/plant")
def plant(request: Request, name: str = "") -> Response:
    """One plant's components, shifts and chemistry factors. Without a name, those of no plant."""
    with reading(request) as connection:
        found = find_plant(connection, name)
        watch = watched(connection, found.material_ids)
    tables = sections.surveillance_tables(found.components, found.shifts, found.factors, plant=name or None)
    irradiated = [*dict.fromkeys(row["material"] for row in found.shifts)]
    pictures = [surveillance_picture(material) for material in irradiated[:MOST_PICTURES]]
    title = (found.components or found.shifts)[0]["plant"] or _UNNAMED
    return page(request, "plant.html", title=title, tables=tables, pictures=pictures, watch=watch)

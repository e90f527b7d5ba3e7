"""The list of data sets, and one data set."""

from dataclasses import replace
from typing import Annotated
from urllib.parse import urlencode

from fastapi import APIRouter, Query, Request, Response

from toughdb.db.connection import Connection, records
from toughdb.db.queries import browse, lookup
from toughdb.errors import NotFoundError
from toughdb.formatting import title_of
from toughdb.plots.surveillance import surveillance_plot
from toughdb.web import sections
from toughdb.web.checks import validity_checks
from toughdb.web.context import Id, reading
from toughdb.web.downloads import csv_response
from toughdb.web.figures import (
    MOST_SPECIMENS,
    Picture,
    assessment_pictures,
    svg_response,
    tensile_pictures,
    traceable_master_curve,
)
from toughdb.web.pages.pending import watched
from toughdb.web.pages.withdraw_charpy_tensile import with_actions
from toughdb.web.render import page
from toughdb.web.tables import Record

router = APIRouter()

_PAGE_SIZE = 50
_MOST_UNTESTED = 200

Search = Annotated[str, Query(max_length=200)]


@router.get("/")
def data_set_list(
    request: Request,
    q: Search = "",
    sort: str = "material",
    number: Annotated[int, Query(alias="page", ge=1, le=10**9)] = 1,
    asked: Annotated[bool, Query(alias="untested")] = False,
) -> Response:
    with reading(request) as connection:
        rows, total = browse.list_data_sets(connection, q, sort, _PAGE_SIZE, (number - 1) * _PAGE_SIZE)
        # Finding them reads every material, which a large database does only on request.
        wanted = asked or not rows or (total < _PAGE_SIZE and not q)
        untested = _without_data_sets(connection, q) if wanted else None
        ids = records(
            connection,
            "SELECT material_id FROM derived.named_data_sets WHERE id = ANY(%s)",
            [[r["data_set_id"] for r in rows if r["stale"]]],
        )
        watch = watched(connection, [row["material_id"] for row in ids])

    def address(path: str = "/", **changes: object) -> str:
        return f"{path}?{urlencode({'q': q, 'sort': sort} | changes)}"

    pages = max(1, -(-total // _PAGE_SIZE))
    values = {
        "rows": rows,
        "total": total,
        "q": q,
        "sort": sort,
        "number": number,
        "pages": pages,
        "address": address,
        "asked": asked,
        "most_untested": _MOST_UNTESTED,
    }
    return page(request, "data_sets.html", title="Data sets", untested=untested, watch=watch, **values)


def _without_data_sets(connection: Connection, search: str) -> list[Record]:
    query = """
        SELECT name AS material FROM lab.materials m
        WHERE NOT EXISTS (SELECT FROM derived.named_data_sets WHERE material_id = m.id) AND NOT EXISTS (
            SELECT FROM unnest(%s::text[]) word
            WHERE strpos(lab.name_key(concat_ws(' ', name, grade, heat)), lab.name_key(word)) = 0
        )
        ORDER BY name LIMIT %s
    """
    found = records(connection, query, [search.split(), _MOST_UNTESTED])
    return [row | {"link": sections.material_link(row)} for row in found]


@router.get("/data-sets.csv")
def data_set_csv(request: Request, q: Search = "", sort: str = "material") -> Response:
    with reading(request) as connection:
        rows, _ = browse.list_data_sets(connection, q, sort, None)
    return csv_response("data-sets", list(rows[0]) if rows else [], (list(row.values()) for row in rows))


def _find(connection: Connection, data_set_id: int) -> Record:
    for found in records(connection, "SELECT * FROM derived.named_data_sets WHERE id = %s", [data_set_id]):
        return found
    raise NotFoundError("There is no such data set.")


@router.get("/data-sets/{data_set_id}")
def data_set_page(request: Request, data_set_id: Id, whole: bool = False) -> Response:
    most = None if whole else MOST_SPECIMENS
    with reading(request) as connection:
        data_set = _find(connection, data_set_id)
        material, own = data_set["material"], {"data_set_id": data_set_id}
        results = lookup.toughness_of(connection, data_set_id)
        fits, tests = (
            lookup.rows_of(connection, v, data_set_id, o)
            for v, o in (("charpy", "1"), ("charpy_tests", "5, 4"))
        )
        tensile = lookup.tensile_tests(connection, material, data_set["condition"])
        assessments = sections.assessments_table(connection, "data_set_id", data_set_id)
        charpy_plot = [Picture(f"/data-sets/{data_set_id}/charpy.svg", "Charpy curve")] if fits else []
        charpy, charpy_tests = sections.charpy_tables(fits, tests, **own)
        blocks = [
            *((table, []) for table in (sections.toughness_tables(connection, results) if results else ())),
            (
                with_actions(
                    request,
                    connection,
                    "tensile",
                    sections.tensile_table(tensile, material=material, condition=data_set["condition"]),
                ),
                tensile_pictures(tensile),
            ),
            (charpy, charpy_plot),
            (with_actions(request, connection, "charpy", charpy_tests), []),
            (assessments, assessment_pictures(assessments.rows)),
            (sections.flaw_inputs_table(assessments.rows), []),
            (sections.t0_history_table(connection, data_set_id), []),
        ]
        watch = watched(connection, [data_set["material_id"]])
    if results:
        specimens = replace(
            sections.specimens_table(results),
            most=most,
            whole=f"/data-sets/{data_set_id}?whole=true#specimens",
        )
        if request.state.visitor.may_write:
            specimens.rows = [
                {**s, "action_link": "Restore" if s["withdrawn_reason"] else "Withdraw"}
                for s in specimens.rows
            ]
        blocks.insert(0, (specimens, []))
    return page(
        request,
        "data_set.html",
        title=title_of(data_set),
        data_set=data_set,
        material_link=sections.material_link(data_set),
        t0=results and results.t0,
        checks=results and list(validity_checks(results.t0, results.specimens)),
        master_curve=results and traceable_master_curve(results, most),
        blocks=[(table, pictures) for table, pictures in blocks if table.rows],
        watch=watch,
    )


@router.get("/data-sets/{data_set_id}/charpy.svg")
def charpy_curve(request: Request, data_set_id: Id) -> Response:
    with reading(request) as connection:
        name = _find(connection, data_set_id)["material"]
        fits, tests = (lookup.rows_of(connection, view, data_set_id) for view in ("charpy", "charpy_tests"))
    figure = surveillance_plot(lookup.Program(name, fits, tests, [], [], [], None, []))
    return svg_response(figure)

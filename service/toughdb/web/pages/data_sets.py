"""The list of data sets, and one data set."""

from dataclasses import replace
from typing import Annotated
from urllib.parse import urlencode

from fastapi import APIRouter, Query, Request, Response

from toughdb.db.connection import Connection
from toughdb.db.queries import browse, lookup
from toughdb.formatting import title_of
from toughdb.plots.surveillance import surveillance_plot
from toughdb.presentation import toughness
from toughdb.presentation.surveillance import CHARPY_TESTS
from toughdb.presentation.validity import validity_checks
from toughdb.web import sections
from toughdb.web.context import Id, reading
from toughdb.web.downloads import csv_response
from toughdb.web.figures import MOST_SPECIMENS, Picture, svg_response, traceable_master_curve
from toughdb.web.pages.pending import watched
from toughdb.web.pages.withdraw import with_actions
from toughdb.web.render import page
from toughdb.web.tables import PageTable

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
    """One page of the data sets that match the search `q`."""
    with reading(request) as connection:
        rows, total = browse.list_data_sets(connection, q, sort, _PAGE_SIZE, (number - 1) * _PAGE_SIZE)
        # Finding them reads every material, which a large database does only on request.
        wanted = asked or not rows or (total < _PAGE_SIZE and not q)
        untested = browse.materials_without_data_sets(connection, q, _MOST_UNTESTED) if wanted else None
        stale = [row["data_set_id"] for row in rows if row["stale"]]
        watch = watched(connection, browse.material_ids_of(connection, stale))

    def address(path: str = "/", **changes: object) -> str:
        return f"{path}?{urlencode({'q': q, 'sort': sort} | changes)}"

    pages = max(1, -(-total // _PAGE_SIZE))
    values = {
        "rows": rows,
        "labels": toughness.DATA_SET_LIST.headings(rows, "page"),
        "material_link": sections.material_link,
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


@router.get("/data-sets.csv")
def data_set_csv(request: Request, q: Search = "", sort: str = "material") -> Response:
    """All the data sets that match the search `q`, as CSV."""
    with reading(request) as connection:
        rows, _ = browse.list_data_sets(connection, q, sort, None)
    return csv_response("data-sets", list(rows[0]) if rows else [], (list(row.values()) for row in rows))


def _toughness_tables(
    request: Request, connection: Connection, key: int, results: lookup.Toughness | None, most: int | None
) -> list[PageTable]:
    """A data set whose tests are all withdrawn has no results, but shows the tests so that they can be restored."""
    tests = results.specimens if results else lookup.specimens_of(connection, key)
    specimens = PageTable(
        toughness.SPECIMENS,
        [s | {"remark": toughness.remark_on(s)} for s in tests],
        {"data_set_id": key},
        sections.SOURCE_LINK,
        anchor=lambda s: f"specimen-{s['specimen_id']}",
        most=most,
        whole=f"{sections.data_set_link({'data_set_id': key})}?whole=true#specimens",
    )
    return [
        with_actions(request, connection, "toughness", specimens),
        *(sections.toughness_tables(connection, results) if results else ()),
    ]


def _other_tables(request: Request, connection: Connection, data_set: lookup.Record) -> list[PageTable]:
    key, material, condition = data_set["id"], data_set["material"], data_set["condition"]
    own = {"data_set_id": key}
    tests = lookup.tensile_tests(connection, material, condition)
    tensile = sections.tensile_table(tests, material=material, condition=condition)
    curves = sections.charpy_curves_table(lookup.rows_of(connection, "charpy", key), **own)
    impacts = lookup.rows_of(connection, "charpy_tests", key, "temperature_c, specimen")
    charpy = PageTable(CHARPY_TESTS, impacts, own, sections.SOURCE_LINK)
    history = lookup.rows_of(connection, "t0_history", key, "computed_at DESC")
    return [
        with_actions(request, connection, "tensile", tensile),
        replace(curves, pictures=[Picture(f"/data-sets/{key}/charpy.svg", "Charpy curve")]),
        with_actions(request, connection, "charpy", charpy),
        *sections.flaw_tables(connection, "data_set_id", key),
        PageTable(toughness.T0_HISTORY, history, own, most=50),
    ]


@router.get("/data-sets/{data_set_id}")
def data_set_page(request: Request, data_set_id: Id, whole: bool = False) -> Response:
    """T0 and why it is valid or not, then every table of the data set. `whole` lists all the specimens."""
    most = None if whole else MOST_SPECIMENS
    with reading(request) as connection:
        data_set = lookup.data_set_by_id(connection, data_set_id)
        results = lookup.toughness_of(connection, data_set_id)
        tables = _toughness_tables(request, connection, data_set_id, results, most)
        tables += _other_tables(request, connection, data_set)
        watch = watched(connection, [data_set["material_id"]])
    return page(
        request,
        "data_set.html",
        title=title_of(data_set),
        data_set=data_set,
        material_link=sections.material_link(data_set),
        t0=results and results.t0,
        checks=results and list(validity_checks(results.t0, results.specimens)),
        master_curve=results and traceable_master_curve(results, most),
        tables=tables,
        watch=watch,
    )


@router.get("/data-sets/{data_set_id}/charpy.svg")
def charpy_curve(request: Request, data_set_id: Id) -> Response:
    """A data set's Charpy tests and their curve, as SVG."""
    with reading(request) as connection:
        name = lookup.data_set_by_id(connection, data_set_id)["material"]
        fits, tests = (lookup.rows_of(connection, view, data_set_id) for view in ("charpy", "charpy_tests"))
    figure = surveillance_plot(lookup.Program(name, fits, tests, [], [], [], None, []))
    return svg_response(figure)

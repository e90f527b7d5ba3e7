"""The views of schema `reports`."""

from typing import Annotated, Any, Literal

from fastapi import APIRouter, Path, Query, Request, Response
from fastapi.responses import JSONResponse
from pydantic import BaseModel

from toughdb.db.queries import browse
from toughdb.formatting import jsonable
from toughdb.web.api.security import TOKEN
from toughdb.web.context import reading
from toughdb.web.downloads import csv_response
from toughdb.web.failures import documented

router = APIRouter(dependencies=TOKEN)

_NOT_FILTERS = ("sort", "limit", "offset", "format")
_DEFAULT_ROWS = 100


class Page(BaseModel):
    view: str
    rows: list[dict[str, Any]]
    limit: int
    offset: int
    next: str | None


@router.get("/views", responses=documented())
def list_views(request: Request) -> list[browse.View]:
    """Every view, with its columns and what they mean."""
    with reading(request) as connection:
        return list(browse.catalog(connection).values())


@router.get(
    "/views/{view}", response_model=Page, responses=documented(404) | {200: {"content": {"text/csv": {}}}}
)
def read_view(
    request: Request,
    view: Annotated[str, Path(examples=["t0", "specimens", "surveillance"])],
    _material: Annotated[str | None, Query(alias="material", description="One filter of many.")] = None,
    sort: Annotated[str, Query(description="Columns, with commas between; a minus sorts downwards.")] = "",
    limit: Annotated[int | None, Query(ge=1, le=10_000, description="100 for JSON, and all for CSV.")] = None,
    offset: Annotated[int, Query(ge=0, le=10**12)] = 0,
    style: Annotated[Literal["json", "csv"], Query(alias="format")] = "json",
) -> Response:
    """A view's rows. Any other parameter is a filter: `COLUMN=VALUE`, or `COLUMN.OPERATOR=VALUE`.

    The operators are eq, ne, lt, lte, gt, gte, contains (text, or a warning code) and null (true or false).
    Text matches without regard to case.
    """
    filters = [(key, value) for key, value in request.query_params.multi_items() if key not in _NOT_FILTERS]
    with reading(request) as connection:
        found = browse.find_view(connection, view)
        if style == "csv":
            rows = browse.streamed(
                connection, browse.view_query(connection, found, filters, sort, limit, offset)
            )
            return csv_response(view, [column.name for column in found.columns], rows)
        limit = limit or _DEFAULT_ROWS
        page = browse.view_rows(
            connection, browse.view_query(connection, found, filters, sort, limit + 1, offset)
        )
    following = request.url.include_query_params(offset=offset + limit)
    more = f"{following.path}?{following.query}" if len(page) > limit else None
    return JSONResponse(
        {"view": view, "rows": jsonable(page[:limit]), "limit": limit, "offset": offset, "next": more}
    )

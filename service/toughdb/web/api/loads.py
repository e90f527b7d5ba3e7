"""Listing loads, undoing them, and withdrawing rows."""

from typing import Annotated

from fastapi import Query, Request
from pydantic import Field

from toughdb.db.queries.loads import Load, list_loads
from toughdb.operations.changes.change import ChangeSummary
from toughdb.operations.changes.correct import Selection, withdraw
from toughdb.operations.changes.undo import undo
from toughdb.web.api.change import ChangeRequest, change_router, perform
from toughdb.web.context import Id, reading
from toughdb.web.failures import documented

router = change_router()


class Withdrawal(ChangeRequest):
    """The keys are the arguments and flags of `toughdb withdraw`."""

    material: str
    specimens: list[str] = Field(
        [], description="Tests, flaws, components or irradiated conditions, by name."
    )
    kind: str | None = None
    condition: str | None = None
    geometry: str | None = None
    where: dict[str, str | float] = Field({}, description="Only rows with these values, or source_file.")
    all: bool = Field(False, description="Take every row that matches.")
    undo: bool = Field(False, description="Bring withdrawn rows back.")


@router.get("/loads", responses=documented())
def loads(
    request: Request,
    last: Annotated[int | None, Query(ge=1, le=10**9, description="Only the latest so many.")] = None,
) -> list[Load]:
    """Each ingest and change, oldest first."""
    with reading(request) as connection:
        return list_loads(connection, last)


@router.post("/loads/{load_id}/undo", responses=documented(404))
def undo_load(request: Request, load_id: Id, body: ChangeRequest) -> ChangeSummary:
    """Take a load back. It is refused where later loads build on it."""
    return perform(request, body, undo, load_id)


@router.post("/withdraw", responses=documented(404))
def withdraw_rows(request: Request, body: Withdrawal) -> ChangeSummary:
    """Take measurements out of the results. They stay readable."""
    filters = {"condition": body.condition, "geometry": body.geometry} | body.where
    where = {column: str(value) for column, value in filters.items() if value is not None}
    selection = Selection(body.material, body.specimens, body.kind, where, body.all)
    return perform(request, body, withdraw, selection, undo=body.undo)

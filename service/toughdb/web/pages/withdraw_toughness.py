"""Withdrawing a toughness test, and bringing it back."""

from typing import Annotated

from fastapi import APIRouter, Form, Request, Response
from fastapi.responses import RedirectResponse
from starlette.exceptions import HTTPException

from toughdb.db.queries.lookup import rows_of
from toughdb.errors import NotFoundError
from toughdb.operations.changes.correct import Selection, withdraw
from toughdb.web.context import Id, reading, writing
from toughdb.web.render import page
from toughdb.web.sections import data_set_link
from toughdb.web.tables import Record

router = APIRouter()


def _find(request: Request, specimen_id: int) -> Record:
    with reading(request) as connection:
        for found in rows_of(connection, "specimens", specimen_id, by="specimen_id"):
            return found
    raise NotFoundError("There is no such test.")


def _form(request: Request, test: Record, problem: str | None = None) -> Response:
    title = f"{'Restore' if test['withdrawn_reason'] else 'Withdraw'} {test['specimen']}"
    back = f"{data_set_link(test)}#specimen-{test['specimen_id']}"
    return page(
        request, "withdraw.html", 400 if problem else 200, title=title, test=test, back=back, problem=problem
    )


@router.get("/specimens/{specimen_id}/withdraw")
def ask(request: Request, specimen_id: Id) -> Response:
    if not request.state.visitor.may_write:
        raise HTTPException(403, "Withdrawing a test takes a writer's token.")
    return _form(request, _find(request, specimen_id))


@router.post("/specimens/{specimen_id}/withdraw")
def act(
    request: Request,
    specimen_id: Id,
    reason: Annotated[str, Form()] = "",
    undo: Annotated[bool, Form()] = False,
) -> Response:
    test = _find(request, specimen_id)
    if not reason.strip():
        return _form(request, test, "Give a reason. It goes into the history.")
    with writing(request) as session:
        selection = Selection(test["material"], kind="toughness", where={"id": str(specimen_id)})
        withdraw(session, selection, reason, undo=undo, wait=False)
    return RedirectResponse(data_set_link(test), 303)

"""Withdrawing a Charpy or tensile test, and bringing it back."""

from dataclasses import replace
from typing import Annotated, Literal
from urllib.parse import urlencode

from fastapi import APIRouter, Form, Request, Response
from fastapi.responses import RedirectResponse
from starlette.exceptions import HTTPException

from toughdb.db.connection import Connection
from toughdb.db.queries.lookup import find_material
from toughdb.errors import NotFoundError
from toughdb.operations.changes.correct import WITHDRAWABLE, Selection, withdraw
from toughdb.web.context import Id, reading, writing
from toughdb.web.render import page
from toughdb.web.sections import data_set_link, material_link
from toughdb.web.tables import Record, Table

router = APIRouter()

Kind = Literal["charpy", "tensile"]


def _stored(connection: Connection, kind: Kind, material: str) -> list[Record]:
    return [*WITHDRAWABLE[kind].rows(connection, [find_material(connection, material)["id"]])]


def with_actions(request: Request, connection: Connection, kind: Kind, table: Table) -> Table:
    """For a writer, each of one material's tests gets its link."""
    if not (table.rows and request.state.visitor.may_write):
        return table

    def key(test: Record) -> tuple[object, ...]:
        return test["condition"], test["orientation"], test["specimen"]

    ids = {key(test): test["id"] for test in _stored(connection, kind, table.rows[0]["material"])}

    def link(test: Record) -> str:
        place = {name: test[name] for name in ("material", "data_set_id") if name in test}
        return f"/withdraw/{kind}/{test.get('tensile_id') or ids[key(test)]}?{urlencode(place)}"

    return replace(
        table,
        names=f"{table.names} action_link",
        rows=[{**t, "action_link": "Restore" if t["withdrawn_reason"] else "Withdraw"} for t in table.rows],
        links={**table.links, "action_link": link},
    )


@router.api_route("/withdraw/{kind}/{test_id}", methods=["GET", "POST"])
def ask_or_act(
    request: Request,
    kind: Kind,
    test_id: Id,
    material: str,
    data_set_id: int | None = None,
    reason: Annotated[str, Form()] = "",
    undo: Annotated[bool, Form()] = False,
) -> Response:
    if not request.state.visitor.may_write:
        raise HTTPException(403, "Withdrawing a test takes a writer's token.")
    with reading(request) as connection:
        test = next((t for t in _stored(connection, kind, material) if t["id"] == test_id), None)
    if test is None:
        raise NotFoundError("There is no such test.")
    back = data_set_link({"data_set_id": data_set_id}) if data_set_id else material_link(test)
    sent = request.method == "POST"
    if sent and reason.strip():
        with writing(request) as session:
            selection = Selection(material, kind=kind, where={"id": str(test_id)})
            withdraw(session, selection, reason, undo=undo, wait=False)
        return RedirectResponse(back, 303)
    return page(
        request,
        "withdraw.html",
        400 if sent else 200,
        title=f"{'Restore' if test['withdrawn_reason'] else 'Withdraw'} {test['specimen']}",
        test={"geometry": kind.capitalize(), "kjc_mpa_sqrt_m": None, **test},
        back=back,
        problem="Give a reason. It goes into the history." if sent else None,
    )

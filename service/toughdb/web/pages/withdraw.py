"""Withdrawing a toughness, Charpy or tensile test, and bringing it back."""

from dataclasses import replace
from typing import Annotated, Literal
from urllib.parse import urlencode

from fastapi import APIRouter, Depends, Form, Request, Response
from fastapi.responses import RedirectResponse
from starlette.exceptions import HTTPException

from toughdb.db.connection import Connection
from toughdb.db.queries.lookup import find_material, row_by_id
from toughdb.errors import NotFoundError
from toughdb.operations.changes.correct import WITHDRAWABLE, Selection, withdraw
from toughdb.presentation.table import Record
from toughdb.web.context import Id, reading, writing
from toughdb.web.render import page
from toughdb.web.sections import data_set_link, material_link
from toughdb.web.tables import PageTable


def _require_writer(request: Request) -> None:
    if not request.state.visitor.may_write:
        raise HTTPException(403, "Withdrawing a test takes a writer's token.")


router = APIRouter(dependencies=[Depends(_require_writer)])


def _stored(connection: Connection, kind: str, material: str) -> list[Record]:
    return [*WITHDRAWABLE[kind].rows(connection, [find_material(connection, material)["id"]])]


def _action(test: Record) -> str:
    return "Restore" if test["withdrawn_reason"] else "Withdraw"


def with_actions(request: Request, connection: Connection, kind: str, table: PageTable) -> PageTable:
    """For a writer, each of one material's tests gets its link."""
    if not (table.rows and request.state.visitor.may_write):
        return table

    def key(test: Record) -> tuple[object, ...]:
        return test["condition"], test["orientation"], test["specimen"]

    # Of the three views, only that of the Charpy tests has no id.
    stored = _stored(connection, kind, table.rows[0]["material"]) if kind == "charpy" else []
    ids = {key(test): test["id"] for test in stored}

    def link(test: Record) -> str:
        if kind == "toughness":
            return f"/specimens/{test['specimen_id']}/withdraw"
        place = {name: test[name] for name in ("material", "data_set_id") if name in test}
        return f"/withdraw/{kind}/{test.get('tensile_id') or ids[key(test)]}?{urlencode(place)}"

    rows = [{**test, "action_link": _action(test)} for test in table.rows]
    return replace(table, rows=rows, links={**table.links, "action_link": link})


def _ask_or_act(
    request: Request, kind: str, test: Record, reason: str, undo: bool, back: str, anchor: str = ""
) -> Response:
    sent = request.method == "POST"
    if sent and reason.strip():
        with writing(request) as session:
            selection = Selection(test["material"], kind=kind, where={"id": str(test["id"])})
            withdraw(session, selection, reason, undo=undo, wait=False)
        return RedirectResponse(back, 303)
    return page(
        request,
        "withdraw.html",
        400 if sent else 200,
        title=f"{_action(test)} {test['specimen']}",
        test={"geometry": kind.capitalize(), "kjc_mpa_sqrt_m": None, **test},
        back=back + anchor,
        problem="Give a reason. It goes into the history." if sent else None,
    )


@router.api_route("/specimens/{specimen_id}/withdraw", methods=["GET", "POST"])
def toughness_test(
    request: Request,
    specimen_id: Id,
    reason: Annotated[str, Form()] = "",
    undo: Annotated[bool, Form()] = False,
) -> Response:
    """Ask for the reason, and once it is given, withdraw or restore the test."""
    with reading(request) as connection:
        test = row_by_id(connection, "specimens", "specimen_id", specimen_id, "test") | {"id": specimen_id}
    return _ask_or_act(
        request, "toughness", test, reason, undo, data_set_link(test), f"#specimen-{specimen_id}"
    )


@router.api_route("/withdraw/{kind}/{test_id}", methods=["GET", "POST"])
def charpy_or_tensile_test(
    request: Request,
    kind: Literal["charpy", "tensile"],
    test_id: Id,
    material: str,
    data_set_id: int | None = None,
    reason: Annotated[str, Form()] = "",
    undo: Annotated[bool, Form()] = False,
) -> Response:
    """Ask for the reason, and once it is given, withdraw or restore the test."""
    with reading(request) as connection:
        test = next((t for t in _stored(connection, kind, material) if t["id"] == test_id), None)
    if test is None:
        raise NotFoundError("There is no such test.")
    back = data_set_link({"data_set_id": data_set_id}) if data_set_id else material_link(test)
    return _ask_or_act(request, kind, test, reason, undo, back)

"""Correcting values over HTTP."""

from fastapi import Request
from pydantic import Field

from toughdb.operations.changes import edit as editing
from toughdb.operations.changes.change import ChangeSummary
from toughdb.web.api.change import ChangeRequest, change_router, perform

router = change_router()


class EditRequest(ChangeRequest):
    """The arguments of `toughdb edit`."""

    material: str
    specimen: str | None = Field(None, description="With none, and no filter, the material itself is meant.")
    values: dict[str, str | bool | int | float | None] = Field(
        description="By column. A text may hold a unit, and null clears."
    )
    kind: str | None = None
    condition: str | None = None
    geometry: str | None = None
    where: dict[str, str | float] = Field({}, description="Only rows with these values.")
    all: bool = Field(False, description="Take every row that matches.")


@router.post("/edit")
def edit(request: Request, body: EditRequest) -> ChangeSummary:
    """Correct or clear stored values, with the checks of an ingest."""
    chosen = editing.selection_of(
        body.material, body.specimen, body.kind, body.condition, body.geometry, body.where, body.all
    )
    return perform(request, body, editing.edit, chosen, body.values)

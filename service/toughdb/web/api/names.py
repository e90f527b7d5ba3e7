"""Renaming, merging and moving."""

from dataclasses import replace

from fastapi import Request
from pydantic import Field

from toughdb.operations.changes.change import ChangeSummary
from toughdb.operations.changes.edit import selection_of
from toughdb.operations.changes.merge import merge
from toughdb.operations.changes.move import Destination, move
from toughdb.operations.changes.rename import rename
from toughdb.web.api.change import ChangeRequest, change_router, perform
from toughdb.web.failures import documented

router = change_router()


class RenameRequest(ChangeRequest):
    material: str
    new_name: str
    condition: str | None = Field(None, description="Rename this condition, and not the material.")


class MergeRequest(ChangeRequest):
    material: str
    into: str = Field(description="The material that takes its rows, and keeps its own name.")


class MoveRequest(ChangeRequest):
    material: str
    specimens: list[str] = Field([], description="Toughness, Charpy or tensile tests, by name.")
    to_material: str | None = Field(None, description="Created if it is new.")
    to_condition: str | None = Field(None, description="Created if it is new.")
    to_orientation: str | None = Field(None, description="unknown, for none.")
    to_name: str | None = Field(None, description="One specimen's new name.")
    kind: str | None = Field(None, description="toughness, charpy or tensile.")
    condition: str | None = Field(None, description="Only this condition.")
    geometry: str | None = Field(None, description="Only this geometry.")
    where: dict[str, str] = Field({}, description="Only rows with these values, by column.")
    all: bool = Field(False, description="Take every specimen that matches.")


@router.post("/rename", responses=documented(404))
def rename_material(request: Request, body: RenameRequest) -> ChangeSummary:
    """Rename a material or a condition. The old name still leads to it."""
    return perform(request, body, rename, body.material, body.new_name, condition=body.condition)


@router.post("/merge", responses=documented(404))
def merge_materials(request: Request, body: MergeRequest) -> ChangeSummary:
    """Join two materials that are one."""
    return perform(request, body, merge, body.material, body.into)


@router.post("/move", responses=documented(404))
def move_specimens(request: Request, body: MoveRequest) -> ChangeSummary:
    """Give specimens another material, condition, orientation or name."""
    chosen = selection_of(body.material, None, body.kind, body.condition, body.geometry, body.where, body.all)
    to = Destination(body.to_material, body.to_condition, body.to_orientation, body.to_name)
    return perform(request, body, move, replace(chosen, specimens=body.specimens), to)

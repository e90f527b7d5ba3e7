"""How a page learns that its stale results have arrived."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Annotated
from urllib.parse import urlencode

from fastapi import APIRouter, Query, Request, Response

from toughdb.db.connection import Connection
from toughdb.recompute.status import awaited_analyses
from toughdb.web.context import reading

router = APIRouter()

_MOST_MATERIALS = 200


@dataclass(frozen=True)
class Watch:
    """A page that shows stale results asks at `address` until the answer differs, and then loads itself again."""

    address: str
    state: str


def watched(connection: Connection, material_ids: Sequence[int]) -> Watch | None:
    """What a page about these materials waits for; None where nothing of theirs is stale."""
    ids = sorted(set(material_ids))[:_MOST_MATERIALS]
    state = awaited_analyses(connection, ids)
    return Watch(f"/pending?{urlencode({'m': ids}, doseq=True)}", state) if state else None


@router.get("/pending")
def pending(request: Request, m: Annotated[list[int], Query(max_length=_MOST_MATERIALS)]) -> Response:
    """The state that a `Watch` asks for."""
    with reading(request) as connection:
        return Response(awaited_analyses(connection, m) or "", media_type="text/plain")

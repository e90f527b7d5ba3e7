"""How a page learns that its stale results have arrived."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Annotated
from urllib.parse import urlencode

from fastapi import APIRouter, Query, Request, Response

from toughdb.db.connection import Connection, scalar
from toughdb.web.context import reading

router = APIRouter()

_MOST_MATERIALS = 200


@dataclass(frozen=True)
class Watch:
    """A page that shows stale results asks at `address` until the answer differs, and then loads itself again."""

    address: str
    state: str


def _queue_state(connection: Connection, material_ids: Sequence[int]) -> str | None:
    """Which analyses these materials wait for; None where they wait for nothing."""
    query = """
        SELECT string_agg(DISTINCT analysis || CASE WHEN parked THEN ' parked' ELSE '' END, ',')
        FROM derived.queue WHERE material_id = ANY(%s)
    """
    state: str | None = scalar(connection, query, [list(material_ids)])
    return state


def watched(connection: Connection, material_ids: Sequence[int]) -> Watch | None:
    ids = sorted(set(material_ids))[:_MOST_MATERIALS]
    state = _queue_state(connection, ids)
    return Watch(f"/pending?{urlencode({'m': ids}, doseq=True)}", state) if state else None


@router.get("/pending")
def pending(request: Request, m: Annotated[list[int], Query(max_length=_MOST_MATERIALS)]) -> Response:
    with reading(request) as connection:
        return Response(_queue_state(connection, m) or "", media_type="text/plain")

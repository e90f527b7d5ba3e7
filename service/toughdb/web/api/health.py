"""Health."""

from fastapi import APIRouter, Request
from pydantic import BaseModel

from toughdb.recompute.status import Status, queue_status
from toughdb.web.context import writing
from toughdb.web.failures import documented

router = APIRouter()


class Health(BaseModel):
    healthy: bool
    status: Status | None


@router.get("/health", responses=documented())
def health(request: Request) -> Health:
    """Whether results are keeping up. Anyone may ask; only a token's holder gets the details."""
    with writing(request) as session:
        status = queue_status(session.connection, session.settings)
    return Health(healthy=status.healthy, status=status if request.state.visitor else None)

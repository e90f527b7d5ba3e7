"""What the routes that change stored data share."""

from collections.abc import Callable
from typing import Any

from fastapi import APIRouter, Depends, Request
from pydantic import BaseModel, ConfigDict, Field

from toughdb.errors import ToughdbError
from toughdb.operations.changes.change import ChangeSummary
from toughdb.web.api.security import TOKEN
from toughdb.web.context import writing


class ChangeRequest(BaseModel):
    """The JSON body of an operation. A misspelt key is refused, lest a dry run be stored."""

    model_config = ConfigDict(extra="forbid")

    reason: str = Field(description="Why. It goes into the history.")
    dry_run: bool = Field(False, description="Show what would change; store nothing.")
    wait: bool = Field(False, description="Answer only once the workers have the results.")


def _refuse_query(request: Request) -> None:
    """`?dry_run=true` would else be passed over, and the change stored."""
    if request.method == "POST" and request.query_params:
        raise ToughdbError(f"Give {', '.join(request.query_params)} in the JSON body, not in the URL.")


def change_router() -> APIRouter:
    """A router for operations whose options are all in a `ChangeRequest`."""
    return APIRouter(dependencies=[*TOKEN, Depends(_refuse_query)])


def perform(
    request: Request, body: ChangeRequest, operation: Callable[..., ChangeSummary], *given: Any, **more: Any
) -> ChangeSummary:
    """Call `operation(session, *given, reason=, dry_run=, wait=, **more)` under the visitor's name."""
    with writing(request) as session:
        return operation(session, *given, reason=body.reason, dry_run=body.dry_run, wait=body.wait, **more)

"""Failures as responses: structured for programs, and a page for people."""

from dataclasses import asdict
from http import HTTPStatus

from fastapi import Request, Response
from fastapi.exceptions import RequestValidationError
from fastapi.responses import JSONResponse
from pydantic import BaseModel, ValidationError
from starlette.exceptions import HTTPException
from starlette.requests import ClientDisconnect

from toughdb.db.schema import RevisionError
from toughdb.errors import Fault, InputError, NotFoundError, ToughdbError, UnavailableError
from toughdb.web.render import page

API = "/api/"
EXPECTED = (ToughdbError, HTTPException, RequestValidationError, ValidationError, ClientDisconnect)

_CODES = {
    400: "bad-request",
    401: "unauthenticated",
    403: "forbidden",
    404: "not-found",
    405: "method-not-allowed",
    413: "too-large",
    422: "refused-input",
    503: "unavailable",
}


class Problem(BaseModel):
    code: str
    message: str
    faults: list[Fault] = []
    warnings: list[str] = []


class Failure(BaseModel):
    error: Problem


def documented(*statuses: int) -> dict[int | str, dict[str, object]]:
    """For a route's entry in the OpenAPI document. Any route may meet the guard's refusals."""
    return {
        s: {"model": Failure, "description": _CODES[s]} for s in sorted({400, 401, 403, 422, 503, *statuses})
    }


def describe(error: Exception) -> tuple[int, str]:
    if isinstance(error, HTTPException):
        return (
            error.status_code,
            "There is nothing at this address." if error.status_code == 404 else error.detail,
        )
    if isinstance(error, RequestValidationError | ValidationError):
        return 400, " ".join(f"{'.'.join(map(str, e['loc'][-1:]))}: {e['msg']}." for e in error.errors())
    if isinstance(error, ClientDisconnect):
        return 400, "The request was broken off."
    if isinstance(error, InputError):
        return 422, str(error.verdict)
    for kind, status in ((NotFoundError, 404), (UnavailableError, 503), (ToughdbError, 400)):
        if isinstance(error, kind):
            return status, str(error)
    return 500, "The server failed. Its log has the details."


def respond(request: Request, error: Exception) -> Response:
    status, message = describe(error)
    if (
        status == 503
        and getattr(request.state, "visitor", None) is None
        and not isinstance(error, RevisionError)
    ):
        message = "The database cannot be reached."  # a stranger need not learn where it is
    headers = getattr(error, "headers", None)
    if not request.url.path.startswith(API):
        response = page(request, "failure.html", status, title=HTTPStatus(status).phrase, message=message)
        response.headers.update(headers or {})
        return response
    faults = [asdict(fault) for fault in error.faults] if isinstance(error, InputError) else []
    problem: dict[str, object] = {"code": _CODES.get(status, "failed"), "message": message, "faults": faults}
    if isinstance(error, InputError):
        problem["warnings"] = error.warnings
    return JSONResponse({"error": problem}, status, headers)

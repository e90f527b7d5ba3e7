"""Signing in and out."""

import re
from typing import Annotated

from fastapi import APIRouter, Form, Query, Request, Response
from fastapi.responses import RedirectResponse

from toughdb.db import tokens
from toughdb.web.context import writing
from toughdb.web.guard import COOKIE
from toughdb.web.render import page

router = APIRouter()

# Two slashes, or a backslash, would lead to another site.
_OWN_PAGE = re.compile(r"/(?!/)[^\\\s\x00-\x1f]*")


@router.get("/sign-in")
def ask(request: Request, back: Annotated[str, Query(alias="next")] = "/") -> Response:
    """The form for a token."""
    return page(request, "sign_in.html", title="Sign in", back=back, problem=None)


@router.post("/sign-in")
def sign_in(
    request: Request, token: Annotated[str, Form()] = "", back: Annotated[str, Form()] = "/"
) -> Response:
    """Exchange a token for a cookie, and return to the page that was wanted."""
    with writing(request) as session:
        secret = tokens.sign_in(session.connection, token)
    if secret is None:
        problem = "That token is not known, or has been revoked."
        return page(request, "sign_in.html", 401, title="Sign in", back=back, problem=problem)
    response = RedirectResponse(back if _OWN_PAGE.fullmatch(back) else "/", 303)
    secure = request.url.scheme == "https" or request.headers.get("origin", "").startswith("https:")
    seconds = int(tokens.SIGN_IN_LASTS.total_seconds())
    response.set_cookie(COOKIE, secret, max_age=seconds, secure=secure, httponly=True, samesite="lax")
    return response


@router.post("/sign-out")
def sign_out(request: Request) -> Response:
    """End the sign-in, in the database and in the browser."""
    with writing(request) as session:
        tokens.sign_out(session.connection, request.cookies.get(COOKIE, ""))
    response = RedirectResponse("/sign-in", 303)
    response.delete_cookie(COOKIE)
    return response

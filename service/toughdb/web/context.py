"""What routes take from their request."""

from collections.abc import Iterator
from contextlib import AbstractContextManager, contextmanager
from typing import Annotated

from fastapi import Path, Request

from toughdb.db.connection import Connection, snapshot
from toughdb.db.session import Session
from toughdb.web.pool import Pool

Id = Annotated[int, Path(ge=1, lt=2**63)]


def writing(request: Request) -> AbstractContextManager[Session]:
    """A session whose changes go into the history under the visitor's name."""
    pool: Pool = request.app.state.pool
    return pool.session(request.state.visitor.name if request.state.visitor else "")


@contextmanager
def reading(request: Request) -> Iterator[Connection]:
    """A connection that sees the database as it was at one moment."""
    with writing(request) as session, snapshot(session.connection):
        yield session.connection

"""An open database."""

from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from typing import Any, Self

from toughdb.db import schema
from toughdb.db.connection import explained, open_connection, server_url
from toughdb.db.reader import Parameters, Reader, open_reader
from toughdb.db.waiting import limit_waits, watched
from toughdb.settings import Settings


class Session:
    """One connection as the configured login, and one for users' queries. Not for use by several threads."""

    def __init__(self, settings: Settings, *, any_revision: bool = False) -> None:
        self.settings = settings
        self._reader: Reader | None = None
        with ExitStack() as stack, explained():
            self.url = stack.enter_context(server_url(settings))
            self.connection = open_connection(self.url, settings.user)
            stack.callback(self.connection.close)
            chosen = "lock_timeout_seconds" in settings.model_fields_set
            limit_waits(self.connection, settings.lock_timeout_seconds, overrule=chosen)
            if not any_revision:
                schema.require_current(self.connection, self.url)
            self._stack = stack.pop_all()

    def select(self, query: str, parameters: Parameters = None) -> tuple[list[str], list[Any]]:
        """Run a user's query, read-only. Gives the column names and the rows."""
        with explained():
            return self._open_reader().select(query, parameters)

    def query_warnings(self) -> list[str]:
        """What a user must know about the rights with which `select` runs."""
        with explained():
            warning = self._open_reader().warning
        return [warning] if warning else []

    def _open_reader(self) -> Reader:
        if self._reader is None:
            self._reader = open_reader(self.connection, self.url)
            self._stack.callback(self._reader.connection.close)
        return self._reader

    @contextmanager
    def transaction(self, *, dry_run: bool = False) -> Iterator[None]:
        """The transaction of an ingest or an operation: only at our revision, and saying whom it waits for."""
        with (
            explained(),
            watched(self.connection, self.url),
            schema.at_this_revision(self.connection, force_rollback=dry_run),
        ):
            yield

    def act_as(self, user: str) -> None:
        """Record the changes that follow under this name."""
        self.connection.execute("SELECT set_config('toughdb.user', %s, false)", [user])

    def close(self) -> None:
        self._stack.close()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

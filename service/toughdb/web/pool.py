"""The server's connections. Each request borrows one in the thread that it runs in."""

import queue
import threading
from collections.abc import Iterator
from contextlib import contextmanager

import psycopg

from toughdb.db.connection import explained
from toughdb.db.schema import require_unmoved
from toughdb.db.session import Session
from toughdb.errors import UnavailableError
from toughdb.settings import Settings

_MOST_CONNECTIONS = 16
_PATIENCE_S = 60


class Pool:
    """Open sessions, kept for reuse. A request waits while all are lent."""

    def __init__(self, settings: Settings) -> None:
        self.settings = settings
        self._idle: queue.LifoQueue[Session] = queue.LifoQueue()
        self._room = threading.Semaphore(_MOST_CONNECTIONS)

    @contextmanager
    def session(self, user: str = "") -> Iterator[Session]:
        """Changes made in it are recorded under `user`."""
        if not self._room.acquire(timeout=_PATIENCE_S):
            raise UnavailableError("The server is too busy. Try again shortly.")
        try:
            session = self._live(user)
            try:
                with explained():
                    require_unmoved(session.connection)
                    yield session
            finally:
                if session.connection.info.transaction_status == psycopg.pq.TransactionStatus.IDLE:
                    self._idle.put(session)
                else:
                    session.close()
        finally:
            self._room.release()

    def _live(self, user: str) -> Session:
        """Naming the user also finds out whether the connection has outlived its server."""
        while True:
            try:
                session = self._idle.get_nowait()
            except queue.Empty:
                return Session(self.settings.model_copy(update={"user": user}))
            try:
                session.act_as(user)
            except psycopg.Error:
                session.close()
            else:
                return session

    def close(self) -> None:
        while not self._idle.empty():
            self._idle.get_nowait().close()

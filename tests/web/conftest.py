import re
import subprocess
from contextlib import contextmanager

import pytest
from fastapi.testclient import TestClient

from tests.servers import TOUGHDB
from toughdb.db.tokens import create_token
from toughdb.settings import Settings
from toughdb.web.app import create_app


@pytest.fixture
def web(url):
    """A client of the application, in this process."""
    with TestClient(create_app(Settings(max_upload_mb=1)), base_url="http://127.0.0.1:8000") as client:
        yield client


@pytest.fixture
def tokens(session):
    """Sets up access. Gives the headers of a reader and of a writer."""
    made = {role: create_token(session.connection, f"the {role}", role) for role in ("reader", "writer")}
    return {role: {"Authorization": f"Bearer {token}"} for role, token in made.items()}


@pytest.fixture
def serve():
    """Runs `toughdb serve` as a process, and gives its address."""

    @contextmanager
    def serving(*arguments):
        with subprocess.Popen(
            [TOUGHDB, "serve", "--port", "0", *arguments], stderr=subprocess.PIPE, text=True
        ) as server:
            try:
                first = server.stderr.readline()
                assert "Serving on" in first, first + server.stderr.read()
                yield re.search(r"http://\S+", first)[0]
            finally:
                server.terminate()
                log = server.stderr.read()
        assert "Traceback" not in log, log

    return serving

"""Each test gets a database of its own, on the embedded server or on the one in TOUGHDB_DATABASE_URL."""

import json
import os
import shutil
import sys
import tempfile
from dataclasses import dataclass

import psycopg
import pytest
from hypothesis import settings

import toughdb
from tests.paths import A508
from tests.servers import new_database
from toughdb.cli import main
from toughdb.db import schema
from toughdb.db.connection import server_url
from toughdb.db.session import Session
from toughdb.settings import Settings

settings.register_profile("seeded", derandomize=True, max_examples=50, deadline=None, database=None)
settings.load_profile("seeded")

pytest_plugins = ["tests.remedies"]

GIVEN_SERVER = os.environ.get("TOUGHDB_DATABASE_URL")
MEMORY = "/dev/shm"


@pytest.fixture(scope="session")
def server():
    # In memory where there is room: making and dropping hundreds of databases would wait for the disk.
    roomy = os.access(MEMORY, os.W_OK) and shutil.disk_usage(MEMORY).free > 2**32
    with (
        tempfile.TemporaryDirectory(prefix="toughdb-test-", dir=MEMORY if roomy else None) as home,
        server_url(Settings(database_url=GIVEN_SERVER, home=home)) as url,
    ):
        yield url


@pytest.fixture(scope="session")
def template(server):
    with new_database(server) as url:
        schema.upgrade(url)
        yield url


@pytest.fixture(autouse=True)
def _own_environment(monkeypatch, tmp_path):
    """No test sees the settings or the data of whoever runs it."""
    for name in [name for name in os.environ if name.startswith("TOUGHDB_")]:
        monkeypatch.delenv(name)
    monkeypatch.setenv("TOUGHDB_HOME", str(tmp_path / "home"))
    monkeypatch.setenv("TOUGHDB_USER", "tester")


@pytest.fixture
def url(server, template, monkeypatch):
    """A migrated, empty database, which is also the one that commands use."""
    with new_database(server, template) as url:
        monkeypatch.setenv("TOUGHDB_DATABASE_URL", url)
        yield url


@pytest.fixture
def blank(server):
    """The URL of a database that toughdb has never seen."""
    with new_database(server) as url:
        yield url


@pytest.fixture
def db(url):
    with toughdb.connect() as database:
        yield database


@pytest.fixture
def session(url):
    with Session(Settings()) as opened:
        yield opened


@pytest.fixture
def sql(url):
    """Plain SQL as the owner, in autocommit. Gives the rows by column name."""
    with psycopg.connect(url, autocommit=True, row_factory=psycopg.rows.dict_row) as connection:

        def run(statement, *parameters):
            cursor = connection.execute(statement, parameters or None)
            return cursor.fetchall() if cursor.description else None

        yield run


@pytest.fixture
def a508(db):
    db.ingest(A508)
    return db


@pytest.fixture
def write(tmp_path):
    """Write a file from indented lines, and give its path."""

    def write_file(text, name="table.csv"):
        path = tmp_path / name
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_text("".join(f"{line.strip()}\n" for line in text.strip().splitlines()), encoding="utf-8")
        return path

    return write_file


@dataclass
class Outcome:
    code: int
    out: str
    err: str

    def json(self):
        assert self.code == 0, self.err
        return json.loads(self.out)


@pytest.fixture
def cli(monkeypatch, capfd):
    """Run a command in this process."""

    def run(*arguments):
        capfd.readouterr()
        monkeypatch.setattr(sys, "argv", ["toughdb", *map(str, arguments)])
        monkeypatch.setenv("COLUMNS", "110")
        with pytest.raises(SystemExit) as stop:
            main()
        return Outcome(stop.value.code or 0, *capfd.readouterr())

    return run

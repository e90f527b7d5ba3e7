"""Comparing a database's results with those that its measurements give when computed afresh."""

import psycopg
from psycopg import sql

from tests.servers import eventually, new_database
from toughdb.db.backup import data_tables, identifier
from toughdb.db.connection import open_connection, scalar
from toughdb.recompute.drain import drain_fully
from toughdb.recompute.verify import queue_outdated
from toughdb.settings import Settings

_VIEWS_OF_RESULTS = """
    SELECT table_name::text, bool_or(column_name = 'current') FROM information_schema.columns
    WHERE table_schema = 'reports' GROUP BY 1 HAVING bool_or(column_name = 'stale')
"""


def results(connection):
    """Every view of results, without what depends on when, and how often, they were computed."""
    connection.execute("SET timezone = 'UTC'")
    found = {}
    for view, has_history in connection.execute(_VIEWS_OF_RESULTS).fetchall():
        query = sql.SQL("SELECT (to_jsonb(v) - 'computed_at')::text FROM {} v WHERE {}").format(
            sql.Identifier("reports", view), sql.SQL("current" if has_history else "true")
        )
        found[view] = sorted(row for (row,) in connection.execute(query))
    return found


def _copy_measurements(source, target):
    # The standard codes come over with the others.
    target.execute(
        "ALTER TABLE lab.fractography_codes DISABLE TRIGGER USER; DELETE FROM lab.fractography_codes"
    )
    for table in data_tables(source):
        if table.startswith(("lab.", "audit.")):
            name = identifier(table)
            target.execute(sql.SQL("ALTER TABLE {} DISABLE TRIGGER USER").format(name))
            with (
                source.cursor().copy(sql.SQL("COPY {} TO STDOUT").format(name)) as rows,
                target.cursor().copy(sql.SQL("COPY {} FROM STDIN").format(name)) as copy,
            ):
                for row in rows:
                    copy.write(row)


def settled(url):
    """Wait until nothing is queued."""
    with psycopg.connect(url, autocommit=True) as connection:
        eventually(lambda: not scalar(connection, "SELECT count(*) FROM derived.queue"))


def assert_as_if_computed_afresh(url, server, template):
    settled(url)
    with (
        new_database(server, template) as second,
        open_connection(url) as tested,
        open_connection(second) as clean,
    ):
        _copy_measurements(tested, clean)
        queue_outdated(clean)
        drain_fully(clean, Settings())
        expected = results(clean)
        assert expected["t0"]
        assert results(tested) == expected

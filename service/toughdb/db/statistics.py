"""Keeping the planner informed."""

from psycopg import sql

from toughdb.db.connection import Connection

_GROWN = """
    SELECT relnamespace::regnamespace::text, relname FROM pg_class
    WHERE relkind = 'r' AND relnamespace IN ('lab'::regnamespace, 'derived'::regnamespace)
      AND pg_has_role(relowner, 'USAGE')
      AND pg_relation_size(oid) / current_setting('block_size')::int > 2 * relpages + 16
"""


def analyze_grown_tables(connection: Connection) -> None:
    """Autovacuum comes a minute after a large load, and never on an embedded server that has stopped by then."""
    for schema, name in connection.execute(_GROWN).fetchall():
        with connection.transaction():
            # The columns that matter are ids, for which a small sample is as good as a large one.
            connection.execute("SET LOCAL default_statistics_target = 10")
            connection.execute(sql.SQL("ANALYZE (SKIP_LOCKED) {}").format(sql.Identifier(schema, name)))

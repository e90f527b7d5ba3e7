"""The tables as PostgreSQL has them."""

import psycopg
import sqlalchemy as sa

from toughdb.db import models

# Without the columns' positions: a revision appends a column, wherever its model lists it.
CATALOG = """
    WITH t AS (
        SELECT oid, oid::regclass::text AS name FROM pg_class
        WHERE relkind = 'r' AND relnamespace::regnamespace::text = ANY(%s) AND relname <> 'toughdb_version'
    )
    SELECT name, concat_ws(' ', attname, format_type(atttypid, atttypmod), attnotnull, attidentity,
        pg_get_expr(adbin, adrelid)) AS part
    FROM t JOIN pg_attribute ON attrelid = t.oid AND attnum > 0 AND NOT attisdropped
    LEFT JOIN pg_attrdef ON adrelid = t.oid AND adnum = attnum
    UNION ALL
    SELECT name, conname || ' ' || pg_get_constraintdef(c.oid)
    FROM t JOIN pg_constraint c ON conrelid = t.oid AND contype <> 'n'
    UNION ALL
    SELECT name, pg_get_indexdef(indexrelid) FROM t JOIN pg_index ON indrelid = t.oid
    ORDER BY 1, 2
"""

_COLUMNS = """
    SELECT table_schema || '.' || table_name AS name,
        array_agg(column_name || ' ' || udt_name ORDER BY ordinal_position) AS columns
    FROM information_schema.columns JOIN information_schema.tables USING (table_schema, table_name)
    WHERE table_schema IN ('lab', 'audit') AND table_type = 'BASE TABLE' GROUP BY 1
"""


def rebuild_from_models(url):
    engine = sa.create_engine(
        "postgresql+psycopg://", creator=lambda: psycopg.connect(url), poolclass=sa.NullPool
    )
    with engine.begin() as connection:
        connection.exec_driver_sql("DROP TABLE IF EXISTS " + ", ".join(models.metadata.tables) + " CASCADE")
        found = connection.exec_driver_sql(
            "SELECT tablename FROM pg_tables WHERE schemaname IN ('lab', 'audit', 'derived', 'admin')"
        )
        assert found.scalars().all() == ["toughdb_version"], "a revision makes a table that has no model"
        models.metadata.create_all(connection)


def twins_out_of_step(sql):
    """The history triggers copy each column of a row into its twin, which has six columns of its own."""
    columns = {row["name"]: row["columns"] for row in sql(_COLUMNS)}
    twins = [name.removeprefix("audit.") for name in columns if name.startswith("audit.")]
    own = {"change_id", "replaced_at", "replaced_by", "reason", "replaced_in", "removed"}
    copied = {name: [c for c in columns[f"audit.{name}"] if c.split()[0] not in own] for name in twins}
    return [name for name in twins if copied[name] != columns[f"lab.{name}"]]

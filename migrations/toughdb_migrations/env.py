"""Alembic's entry point. `toughdb db upgrade` supplies the connection and holds the lock."""

from alembic import context

context.configure(
    connection=context.config.attributes["connection"],
    version_table="toughdb_version",
    version_table_schema="admin",
)
context.run_migrations()

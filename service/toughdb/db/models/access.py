"""Secrets. The read-only role cannot see these tables."""

import sqlalchemy as sa

from toughdb.db.models.base import metadata

sql_logins = sa.Table(
    "sql_logins",
    metadata,
    sa.Column("name", sa.Text, primary_key=True),
    sa.Column("password", sa.Text, nullable=False),
    schema="admin",
)

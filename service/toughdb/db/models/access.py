"""Secrets. The read-only role cannot see these tables."""

import sqlalchemy as sa

from toughdb.db.models.base import choice, identity, label, moment, refers, table

sql_logins = table(
    "admin.sql_logins",
    sa.Column("name", sa.Text, primary_key=True),
    sa.Column("password", sa.Text, nullable=False),
)

tokens = table(
    "admin.tokens",
    identity(),
    label("name", required=True),
    choice("role", "reader", "writer"),
    sa.Column("sha256", sa.Text, nullable=False, unique=True),
    sa.Column("created_by", sa.Text, nullable=False, server_default=sa.text("lab.acting_user()")),
    moment("created_at"),
    sa.Column("revoked_at", sa.DateTime(timezone=True)),
    # A name is free again once its token is revoked, so that a person's token can be replaced.
    sa.Index(
        "uq_tokens_name",
        sa.text("lab.name_key(name)"),
        unique=True,
        postgresql_where=sa.text("revoked_at IS NULL"),
    ),
)

sign_ins = table(
    "admin.sign_ins",
    sa.Column("sha256", sa.Text, primary_key=True),
    refers("token_id", "admin.tokens.id"),
    sa.Column("expires_at", sa.DateTime(timezone=True), nullable=False),
)

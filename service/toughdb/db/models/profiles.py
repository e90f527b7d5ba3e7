"""Profiles. One that is replaced or removed stays, since sources point to it."""

import sqlalchemy as sa
from sqlalchemy.dialects.postgresql import JSONB

from toughdb.db.models.base import choice, identity, label, moment, table

profiles = table(
    "lab.profiles",
    identity(),
    label("name", required=True),
    sa.Column("formats", JSONB, nullable=False),
    sa.Column("saved_by", sa.Text, nullable=False, server_default=sa.text("lab.acting_user()")),
    moment("saved_at"),
    choice("ended", "replaced", "removed", required=False),
    sa.Column("ended_by", sa.Text),
    sa.Column("ended_at", sa.DateTime(timezone=True)),
    sa.CheckConstraint("num_nulls(ended, ended_by, ended_at) IN (0, 3)", name="ended_whole"),
    sa.Index(
        "uq_profiles_name",
        sa.text("lab.name_key(name)"),
        unique=True,
        postgresql_where=sa.text("ended IS NULL"),
    ),
)

"""The state of one installation. None of it is in a backup."""

import sqlalchemy as sa
from sqlalchemy.dialects.postgresql import ARRAY

from toughdb.db.models.base import moment, table

heartbeats = table(
    "derived.heartbeats",
    sa.Column("name", sa.Text, primary_key=True),
    moment("seen_at"),
    # How often the task is due, by the settings of the worker that ran it.
    sa.Column("every_s", sa.Double),
    # Of the inbox: the file that it is busy with, and what it cannot get past.
    sa.Column("loading", sa.Text),
    sa.Column("problems", ARRAY(sa.Text)),
)

view_definitions = table("admin.view_definitions", sa.Column("sha256", sa.Text, primary_key=True))

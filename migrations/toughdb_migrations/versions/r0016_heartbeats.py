"""Signs of life of the scheduled tasks, and a hash of the views' definitions."""

import sqlalchemy as sa
from alembic import op

revision = "0016"
down_revision = "0015"


def upgrade() -> None:
    op.create_table(
        "heartbeats",
        sa.Column("name", sa.Text, nullable=False),
        sa.Column("seen_at", sa.DateTime(timezone=True), nullable=False, server_default=sa.func.now()),
        sa.Column("every_s", sa.Double),
        sa.Column("loading", sa.Text),
        sa.Column("problems", sa.ARRAY(sa.Text)),
        sa.PrimaryKeyConstraint("name", name="pk_heartbeats"),
        schema="derived",
    )
    # A database that is new, or just restored, has not had time to hear from beat.
    op.execute("INSERT INTO derived.heartbeats (name) VALUES ('start')")
    op.create_table(
        "view_definitions",
        sa.Column("sha256", sa.Text, nullable=False),
        sa.PrimaryKeyConstraint("sha256", name="pk_view_definitions"),
        schema="admin",
    )

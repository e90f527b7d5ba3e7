"""Attachments, and one spelling of each orientation."""

from toughdb_migrations.runner import run_script

revision = "0014"
down_revision = "0013"


def upgrade() -> None:
    run_script("0014_attachments.sql")
    run_script("0014_orientations.sql")

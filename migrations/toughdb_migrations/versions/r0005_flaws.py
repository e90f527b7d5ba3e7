"""Flaw cases and their assessments."""

from toughdb_migrations.runner import run_script

revision = "0005"
down_revision = "0004"


def upgrade() -> None:
    run_script("0005_flaws.sql")

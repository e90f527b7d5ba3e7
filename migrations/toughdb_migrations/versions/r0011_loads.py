"""Loads, and a history from which each can be undone."""

from toughdb_migrations.runner import run_script

revision = "0011"
down_revision = "0010"


def upgrade() -> None:
    run_script("0011_loads.sql")
    run_script("0011_earlier_loads.sql")

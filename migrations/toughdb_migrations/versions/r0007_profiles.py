"""Profiles, which keep the options that a table is read with."""

from toughdb_migrations.runner import run_script

revision = "0007"
down_revision = "0006"


def upgrade() -> None:
    run_script("0007_profiles.sql")

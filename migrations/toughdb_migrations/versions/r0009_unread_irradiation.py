"""Warn of data sets whose unread columns show irradiation."""

from toughdb_migrations.runner import run_script

revision = "0009"
down_revision = "0008"


def upgrade() -> None:
    run_script("0009_unread_irradiation.sql")

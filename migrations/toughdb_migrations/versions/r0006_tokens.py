"""Tokens for the web service."""

from toughdb_migrations.runner import run_script

revision = "0006"
down_revision = "0005"


def upgrade() -> None:
    run_script("0006_tokens.sql")

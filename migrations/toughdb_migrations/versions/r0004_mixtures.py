"""The fits for inhomogeneous steel."""

from toughdb_migrations.runner import run_script

revision = "0004"
down_revision = "0003"


def upgrade() -> None:
    run_script("0004_mixtures.sql")

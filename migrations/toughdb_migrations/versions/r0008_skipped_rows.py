"""The faulty rows that a load skipped."""

from toughdb_migrations.runner import run_script

revision = "0008"
down_revision = "0007"


def upgrade() -> None:
    run_script("0008_skipped_rows.sql")

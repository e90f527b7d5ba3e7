"""Writer logins, and fractography codes of a laboratory."""

from toughdb_migrations.runner import run_script

revision = "0015"
down_revision = "0014"


def upgrade() -> None:
    run_script("0015_codes.sql")
    run_script("0015_writers.sql")

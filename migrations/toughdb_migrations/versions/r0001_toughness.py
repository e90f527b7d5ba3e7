"""Materials, toughness tests, fractography, the queue and the results."""

from toughdb_migrations.runner import run_script

revision = "0001"
down_revision = None


def upgrade() -> None:
    run_script("0001_foundations.sql")
    run_script("0001_tables.sql")
    run_script("0001_history.sql")
    run_script("0001_queue.sql")

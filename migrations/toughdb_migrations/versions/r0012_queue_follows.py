"""The queue follows rows that move or leave, at any isolation level."""

from toughdb_migrations.runner import run_script

revision = "0012"
down_revision = "0011"


def upgrade() -> None:
    run_script("0012_queue_follows.sql")

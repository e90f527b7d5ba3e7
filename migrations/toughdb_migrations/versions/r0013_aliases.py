"""Former names of materials and conditions."""

from toughdb_migrations.runner import run_script

revision = "0013"
down_revision = "0012"


def upgrade() -> None:
    run_script("0013_aliases.sql")
